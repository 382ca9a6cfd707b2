import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { dirname, join } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { expect, it, onTestFinished } from 'vitest'
import { emptySite, folderWith, spawnCli } from '../support/cli.ts'
import { pdf } from '../support/files.ts'
import { bundle } from '../support/runtime.ts'
import { recordsIn } from '../support/stored-database.ts'

const withModule = bundle('test/support/module-site.ts')

/** Exports through a proxy, which calls `before` ahead of each request. That may give the answer itself. */
async function exportThrough(site, before, ...words) {
  const proxy = createServer(async (request, response) => {
    const { url, method, headers } = request
    const body = method === 'GET' ? undefined : await buffer(request)
    const { authorization, range = '' } = headers
    const answer =
      (await before(url, method)) ??
      (await fetch(site.origin + url, {
        method,
        body,
        headers: { authorization, ...(range && { range }) },
      }))
    response.writeHead(answer.status).end(await answer.bytes())
  })
  await new Promise((listening) => proxy.listen(0, '127.0.0.1', listening))
  onTestFinished(() => proxy.close())
  const file = join(folderWith(), 'busy.jsonl')
  const result = await spawnCli(
    ['export', file, ...words],
    `http://127.0.0.1:${proxy.address().port}`,
  ).done
  return { ...result, file }
}

/** Runs `write` once, before the first request whose URL has this. */
function onceAt(part, write) {
  let isDone = false
  return async (url) => {
    if (isDone || !url.includes(part)) return
    isDone = true
    await write()
  }
}

/** The backup must be just what a quiet export gives now. */
async function expectCurrent(site, { code, errors, file }, ...words) {
  expect([code, errors.replace(/^Exporting.*\n/gm, '')]).toEqual([0, ''])
  const quiet = join(folderWith(), 'quiet.jsonl')
  await site.result('export', quiet, ...words)
  const sorted = (each) =>
    readFileSync(each, 'utf8')
      .trim()
      .split('\n')
      .map((line) =>
        line.startsWith('{"end"')
          ? JSON.stringify(Object.entries(JSON.parse(line).end).sort())
          : line,
      )
      .sort()
  expect(sorted(file)).toEqual(sorted(quiet))
}

const page = (path, more) => ({ path, template: 'page', title: path, ...more })
const succeed = async (site, ...call) => {
  const response = await site.api(...call)
  const text = await response.text()
  expect(response.ok, text).toBe(true)
  return text && JSON.parse(text)
}
const schemaOf = async (site) =>
  (await (await site.runtime.getD1Database('DB')).prepare('SELECT name FROM sqlite_schema').all())
    .results

async function shop() {
  const site = await emptySite(withModule, { bindings: { VERSION: 1 } })
  await succeed(site, 'PUT', '/pages/', page('/'))
  return { ...site, sql: (text) => succeed(site, 'POST', '/sql', text) }
}

it('has a branch that is renamed between two steps, from after the cursor to before it', async () => {
  const site = await shop()
  // Two steps' worth, with the branch in the second.
  for (const start of [0, 5]) {
    const pages = Array.from({ length: 5 }, (_, index) =>
      page(`/m${start + index}/`, { fields: { body: 'x'.repeat(950_000) } }),
    )
    await succeed(site, 'POST', '/import', { pages, lenient: true })
  }
  await succeed(site, 'POST', '/import', { pages: [page('/zz/'), page('/zz/child/')] })
  const rename = () => succeed(site, 'POST', '/move', { from: '/zz/', to: '/aa/' })
  const { code, file } = await exportThrough(
    site,
    onceAt('/backup/pages?trash=false&after=%2Fm', rename),
  )
  const paths = recordsIn(file).flatMap(({ pages }) => pages?.path ?? [])
  expect([code, paths.length, paths.slice(0, 3)]).toEqual([0, 13, ['/', '/aa/', '/aa/child/']])
})

it.each([[[]], [['--all']]])(
  'is as of its end after writes of each kind, with the options %j',
  async (words) => {
    const site = await emptySite()
    const call = (...each) => succeed(site, ...each)
    const pages = ['/', '/a/', '/b/', '/back/', '/gone/'].map((path) => page(path))
    const link = { type: 'text', fields: { html: '<a data-page="/back/">Back</a>' } }
    await call('POST', '/import', {
      pages: [...pages, page('/links/', { fields: { content: [link] } })],
    })
    const [a, back, gone] = await Promise.all(['/a/', '/back/', '/gone/'].map(site.page))
    const draft = ({ id, rev }, title) =>
      call('PUT', `/drafts/${id}`, {
        version: 'v',
        replaces: [null, 'v'],
        baseRev: rev,
        content: { template: 'page', title, fields: {} },
      })
    for (const each of [a, back, gone]) await draft(each, 'Draft')
    await call('DELETE', '/pages/back/?trash=true')
    for (const from of ['/old', '/replaced']) await call('POST', '/redirects', { from, to: '/b/' })
    const [early, late] = [
      await call('POST', '/media?name=early.pdf', pdf('early')),
      await call('POST', '/media?name=late.pdf', pdf('late')),
    ]
    const token = await call('POST', '/tokens', { name: 'Old', scope: 'read' })
    const { user } = await call('POST', '/users?silent=true', { email: 'old@site.test', roles: [] })

    const writes = onceAt('/original', async () => {
      await call('POST', '/move', { from: '/b/', to: '/a/b/' })
      await call('POST', `/trash/${back.id}/restore`, {})
      await call('DELETE', '/pages/gone/?trash=true')
      await call('POST', `/drafts/${a.id}/publish`, { version: 'v', at: '2099-01-01T00:00:00Z' })
      await call('POST', '/redirects', { from: '/replaced', to: '/a/' })
      await call('DELETE', `/media/${late.id}`)
      await call('PATCH', `/media/${early.id}`, { name: 'renamed.pdf' })
      await call('POST', '/media?name=new.pdf', pdf('new'))
      await call('DELETE', `/tokens/${token.id}`)
      await call('POST', '/tokens', { name: 'New', scope: 'read' })
      await call('PATCH', `/users/${user.id}`, { name: 'Renamed' })
    })
    const schema = await schemaOf(site)
    const result = await exportThrough(site, writes, ...words)
    expect([await schemaOf(site), readdirSync(dirname(result.file))]).toEqual([
      schema,
      ['busy.jsonl'],
    ])
    await expectCurrent(site, result, ...words)
  },
)

it("finishes on a site that is written to before each request, with a module's tables as of one point in time", async () => {
  const site = await shop()
  await site.sql(
    "WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 2500) INSERT INTO shop_keys SELECT i % 3, unhex(printf('%08x', i)) FROM n",
  )
  let count = 0
  const result = await exportThrough(site, async (_url, method) => {
    if (method === 'DELETE') return
    count++
    await site.sql(`INSERT INTO shop_orders (buyer, size) VALUES ('b${count}@site.test', ${count})`)
    await site.sql(`INSERT INTO shop_lines ("order") SELECT max(id) FROM shop_orders`)
    // More than one answer holds, once.
    await site.sql(
      count === 12
        ? 'UPDATE shop_keys SET kind = kind + 3'
        : `DELETE FROM shop_keys WHERE hash = unhex(printf('%08x', ${count}))`,
    )
    await succeed(
      site,
      'PUT',
      `/pages/p${count % 3}/`,
      page(`/p${count % 3}/`, { title: `Title ${count}` }),
    )
  })
  expect(count).toBeGreaterThan(15)
  await expectCurrent(site, result)
})

it('fails, says why and leaves no file where it was ended, or a file has lost its bytes', async () => {
  const site = await shop()
  await site.sql("INSERT INTO shop_orders (buyer) VALUES ('a@site.test')")
  const backup = join(folderWith(), 'site.jsonl')
  await site.result('export', backup)
  const restored = await exportThrough(
    site,
    onceAt('/changes', () => site.result('import', backup, '--overwrite')),
  )
  expect([restored.code, restored.errors, existsSync(restored.file)]).toEqual([
    1,
    expect.stringContaining('migrated or restored'),
    false,
  ])

  const { id } = await succeed(site, 'POST', '/media?name=lost.pdf', pdf())
  await (await site.runtime.getR2Bucket('MEDIA')).delete(id)
  const lost = await exportThrough(site, () => {})
  expect([lost.code, lost.errors, existsSync(lost.file)]).toEqual([
    1,
    expect.stringContaining(id),
    false,
  ])
})

it('reads a worker of format 2 twice, and fails if the two differ', async () => {
  const site = await shop()
  const older = (url) =>
    url.includes('/backup/exports/')
      ? Response.json({ detail: 'There is no route' }, { status: 404 })
      : undefined
  const quiet = await exportThrough(site, older)
  expect([quiet.code, readFileSync(quiet.file, 'utf8').split('\n')[0]]).toEqual([
    0,
    '{"format":"flexedge","version":2}',
  ])
  const write = onceAt('/backup/drafts', () => succeed(site, 'PUT', '/pages/new/', page('/new/')))
  const busy = await exportThrough(site, async (url) => older(url) ?? write(url))
  expect([busy.code, busy.errors]).toEqual([
    1,
    expect.stringContaining('was changed during the export'),
  ])
})

it('is ended by a migration of a module, which its triggers must not hinder', async () => {
  const folder = folderWith()
  const old = await emptySite(withModule, { bindings: { VERSION: 1 }, folder })
  const path = `/backup/exports/${'a'.repeat(32)}`
  await succeed(old, 'PUT', path, { modules: ['shop'] })
  await old.stop()
  const site = await emptySite(withModule, { bindings: { VERSION: 2 }, folder })
  expect((await site.api('PATCH', path)).status).toBe(409)
  expect(JSON.stringify(await schemaOf(site))).not.toContain('flexedge_export')
})
