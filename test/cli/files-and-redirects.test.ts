import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { emptySite, folderWith } from '../support/cli.ts'
import { longVideo, pdf } from '../support/files.ts'

const MB = 1024 * 1024
const page = (path, content = [], more = {}) => ({
  path,
  template: 'page',
  title: path,
  fields: { content },
  ...more,
})

it("backs up files in parts, and restores them with their restrictions and the editors' redirects", async () => {
  const [site, fresh] = [await emptySite(), await emptySite()]
  const movie = Buffer.from(await new Response(longVideo(7 * MB + 1)).arrayBuffer())
  const files = [
    await site.json('POST', '/media?name=Film.mp4', movie),
    await site.json('POST', '/media?name=Secret.pdf', pdf()),
    await site.json('POST', '/media?name=Former.pdf', pdf('Former')),
  ]
  const [video, secret, former] = files.map((file) => ({ type: 'download', fields: { file } }))
  await site.json('POST', '/import', {
    pages: [page('/', [video]), page('/club/', [secret, former], { access: ['member'] })],
  })
  await site.json('PATCH', '/pages/club/', { fields: { content: [secret] } })
  await site.json('POST', '/redirects/import', {
    redirects: [
      { from: '/a.php?id=1', to: '/club/' },
      { from: '/b/*', status: 410 },
    ],
  })
  await site.json('POST', '/move', { from: '/club/', to: '/members/' })

  const file = join(folderWith(), 'site.jsonl')
  expect(await site.result('export', file)).toMatchObject({ media: 3, parts: 5, rules: 2 })
  const lines = readFileSync(file, 'utf8').split('\n')
  expect(Math.max(...lines.map(({ length }) => length))).toBeLessThan(4.1 * MB)
  expect(await fresh.result('import', file)).toMatchObject({ created: 2, images: 3 })

  const responses = await Promise.all(files.map(({ url }) => fetch(fresh.origin + url)))
  expect([
    responses.map(({ status }) => status),
    Buffer.from(await responses[0].arrayBuffer()).equals(movie),
  ]).toEqual([[200, 403, 403], true])
  for (const path of ['/media', '/redirects'])
    expect(await fresh.json('GET', path)).toEqual(await site.json('GET', path))

  const part = lines.findIndex((line) => line.startsWith('{"parts"')) + 1
  writeFileSync(file, lines.with(part, lines[part].replace(/(base64":")..../, '$1////')).join('\n'))
  expect(await (await emptySite()).run('import', file)).toMatchObject({
    code: 1,
    errors: expect.stringContaining('damaged'),
  })
})

it('imports redirects from CSV, all or none, and names errors by line', async () => {
  const site = await emptySite()
  await site.json('POST', '/import', { pages: [page('/'), page('/über/')] })
  const folder = folderWith({
    'good.csv': Buffer.from(
      '\ufeffAlt;Neu;Status\r\n/Alte Seite.html;/über/;\r\n/weg;;410\r\n',
      'utf16le',
    ),
    'loop.csv': '/x,/über/\n\n/a,/b\n/b,/a\n',
    'latin.csv': Buffer.from('/käse,/', 'latin1'),
  })
  const run = (name, ...words) => site.run('redirects', join(folder, name), ...words)
  expect(await run('good.csv')).toMatchObject({ code: 0, out: 'Redirects saved: 2.\n' })
  expect(await run('loop.csv')).toMatchObject({
    code: 1,
    errors: expect.stringMatching(/Line 3, to: .*loop/),
  })
  expect([
    (await run('latin.csv')).errors,
    (await run('latin.csv', '--encoding', 'windows-1252')).code,
  ]).toEqual([expect.stringContaining('--encoding'), 0])
  expect((await site.run('redirects')).out).toBe(
    'from,to,status\n/Alte Seite.html,/%C3%BCber/,301\n/weg,,410\n/käse,/,301\n',
  )
})

it("backs up an image's focal point", async () => {
  const [site, fresh] = [await emptySite(), await emptySite()]
  const { id } = await site.json('POST', '/media', readFileSync('site/media/dome-pendant.jpg'))
  await site.json('PATCH', `/media/${id}`, { focus: { x: 0.25, y: 1 } })
  await site.json('POST', '/import', { pages: [page('/')] })
  const file = join(folderWith(), 'site.jsonl')
  await site.result('export', file)
  await fresh.result('import', file)
  expect((await fresh.json('GET', '/media')).media[0].focus).toEqual({ x: 0.25, y: 1 })
})
