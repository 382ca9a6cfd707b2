import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { emptySite, folderWith } from '../support/cli.ts'

const put = (site, path, title, more) =>
  site.json('PUT', `/pages${path}`, { template: 'page', title, ...more })

async function backUp(site) {
  const file = join(folderWith(), 'site.jsonl')
  await site.result('export', file, '--all')
  return file
}

/** Two sites that began as one. Each has made a page since, and so given the same id to another page. */
async function forked(stagedPath = '/staged/') {
  const [production, staging] = [await emptySite(), await emptySite()]
  await put(production, '/', 'Home')
  await staging.result('import', await backUp(production))
  const [live, staged] = [
    await put(production, '/live/', 'Live'),
    await put(staging, stagedPath, 'Staged'),
  ]
  expect(staged.id).toBe(live.id)
  return { production, staging }
}

async function expectRefused(production, file, other) {
  const before = await production.json('GET', '/export')
  for (const words of [['--dry-run'], []]) {
    const { code, errors } = await production.run('import', file, ...words)
    expect([code, errors]).toEqual([
      1,
      expect.stringContaining(
        `The id 2 belongs to another page, ${other}. This site and the backup's began as one`,
      ),
    ])
  }
  expect(await production.json('GET', '/export')).toEqual(before)
}

it.each(['/staged/', '/live/'])(
  "refuses staging's backup, whose page %s has the id of another in production",
  async (path) => {
    const { production, staging } = await forked(path)
    await expectRefused(production, await backUp(staging), '/live/')
  },
)

it('refuses it also where one of the two is in the trash or deleted, and takes it once the site is empty', async () => {
  const { production, staging } = await forked()
  const file = await backUp(staging)
  await staging.api('DELETE', '/pages/staged/?trash=true')
  await expectRefused(production, await backUp(staging), '/live/')
  await production.api('DELETE', '/pages/live/?trash=true')
  await expectRefused(production, file, 'in the trash')
  await production.api('DELETE', '/trash/2')
  await expectRefused(production, file, 'which was deleted')
  await production.api('DELETE', '/pages/')
  await production.result('import', file, '--batch', '1')
  expect((await production.page('/staged/')).id).toBe(2)
})

it('refuses a backup of version 2 in the same way, which has no uids', async () => {
  const { production, staging } = await forked()
  const file = await backUp(staging)
  writeFileSync(
    file,
    readFileSync(file, 'utf8')
      .replace('"version":3', '"version":2')
      .replace(/,"uid":"\w+"/g, ''),
  )
  await expectRefused(production, file, '/live/')
})

it('takes the pages that only staging has added, again and again, whatever has happened to them since', async () => {
  const [production, staging] = [await emptySite(), await emptySite()]
  await put(production, '/', 'Home')
  await staging.result('import', await backUp(production))
  await put(staging, '/staged/', 'Staged')
  const file = await backUp(staging)
  await production.result('import', file)
  await production.json('POST', '/move', { from: '/staged/', to: '/moved/' })
  await put(production, '/moved/', 'Moved', { created: '2020-01-01T00:00:00Z' })
  await put(production, '/staged/', 'Another')
  await production.result('import', file)
  expect(await production.page('/staged/')).toMatchObject({ id: 2, title: 'Staged' })
})

it('prints what an import and its undo open and close', async () => {
  const site = await emptySite()
  await put(site, '/', 'Home')
  await put(site, '/club/', 'Club', { access: ['member'] })
  await put(site, '/club/notes/', 'Notes')
  const pages = [{ path: '/club/', template: 'page', title: 'Club', access: [] }]
  const file = join(folderWith({ 'pages.json': JSON.stringify({ pages }) }), 'pages.json')
  for (const words of [['--dry-run'], []])
    expect((await site.run('import', file, ...words)).out).toContain(
      '  2 pages are no longer restricted to member\n    /club/; /club/notes/',
    )
  expect((await site.run('undo', '1')).out).toContain('2 pages become restricted to member')
})

it('conceals a page by its front matter, and keeps that in a backup, also in the trash', async () => {
  const [site, copy] = [await emptySite(), await emptySite()]
  const files = {
    'index.md': '# Home',
    'staff/index.md': '---\naccess: editor\nconcealed: true\n---\n# Staff',
    'staff/pay.md': '# Pay',
  }
  await site.result('import', folderWith(files))
  const { id } = await site.page('/staff/pay/')
  await site.api('DELETE', '/pages/staff/pay/?trash=true')
  await copy.result('import', await backUp(site))
  await copy.json('POST', `/trash/${id}/restore`, { parent: '/' })
  for (const path of ['/staff/', '/pay/'])
    expect((await fetch(copy.origin + path)).status, path).toBe(404)
  expect((await copy.page('/pay/')).concealed).toBe(true)
})
