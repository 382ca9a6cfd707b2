import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { emptySite, folderWith } from '../support/cli.ts'
import { bundle } from '../support/runtime.ts'

const script = bundle('test/support/module-site.ts')
const TABLES = ['shop_lines', 'shop_orders', 'shop_keys', 'shop_log', 'shop_buyers', 'shop_words']

async function siteAt(VERSION, folder, more) {
  const site = await emptySite(script, { bindings: { VERSION, ...more }, folder })
  const sql = (text) => site.json('POST', '/sql', text)
  await site.text('/')
  return {
    ...site,
    sql,
    rows: () => Promise.all(TABLES.map((table) => sql(`SELECT * FROM ${table}`))),
  }
}

async function backedUp(count, folder) {
  const site = await siteAt(1, folder)
  const numbers = `WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${count})`
  await site.api('PUT', '/pages/', { template: 'page', title: 'Home' })
  await site.sql(
    `${numbers} INSERT INTO shop_orders SELECT i, 'b' || i || '@site.test', i / 4.0, NULL FROM n`,
  )
  await site.sql(
    `${numbers} INSERT INTO shop_keys SELECT i % 3, unhex(printf('%08x', i / 3)) FROM n`,
  )
  await site.sql(`INSERT INTO shop_lines (id, "order", "a ""b"" ?") VALUES (1, 1, '{"hex":"00"}'), (2, 1, x'00ff'), (3, 2, NULL), (4, 2, '007'),
    (5, 2, 'é' || char(8232, 10) || '"\\'), (6, 2, x''), (7, 2, -1.5e-7), (8, 2, printf('%.*c', 1500000, 'x')), (9, 2, printf('%.*c', 1500000, 'y'))`)
  await site.sql("INSERT INTO shop_orders (buyer) VALUES ('gone')")
  await site.sql("DELETE FROM shop_orders WHERE buyer = 'gone' AND id > 2")
  await site.json('POST', '/users', { email: 'buyer@site.test', roles: ['member'] })
  await site.sql("INSERT INTO keys VALUES ('SECRET')")
  const file = join(folderWith(), 'site.jsonl')
  return { site, file, exported: await site.result('export', file) }
}

it("brings a module's tables back whole, with blobs, odd names, references and triggers, at 5,000 rows", async () => {
  const { site, file, exported } = await backedUp(5_000)
  expect([exported.rows, exported.leftOut, readFileSync(file, 'utf8').includes('SECRET')]).toEqual([
    10_010,
    [expect.stringMatching(/"keys": --all adds/)],
    false,
  ])

  const lost = await siteAt(1)
  expect((await lost.result('import', file, '--dry-run')).notes).toEqual([
    'The tables of the module "shop" would be restored.',
  ])
  expect((await lost.result('import', file)).notes).toEqual([
    expect.stringContaining('Rows: 10010'),
  ])
  expect(await lost.rows()).toEqual(await site.rows())
  expect(await lost.sql('SELECT * FROM staged_rows')).toEqual([])
  // Its triggers are back, and no id is used twice.
  const growing = async (each) => [
    await each.sql("INSERT INTO shop_keys VALUES ('new', x'00')"),
    await each.sql(
      "INSERT INTO shop_orders (buyer) VALUES ('new') RETURNING id, (SELECT size FROM shop_orders WHERE id = 2) AS size",
    ),
  ]
  expect(await growing(lost)).toEqual(await growing(site))
})

it('takes an older backup through the later migrations, and says why a site cannot take one', async () => {
  const { file } = await backedUp(2)
  const later = await siteAt(2)
  await later.result('import', file)
  expect([
    await later.sql('SELECT email FROM shop_orders'),
    await later.sql('SELECT * FROM shop_history'),
  ]).toEqual([[{ email: 'B1@SITE.TEST' }, { email: 'B2@SITE.TEST' }], [{ text: 'b1@site.test' }]])

  await later.result('export', file)
  const importAt = async (version) => (await siteAt(version)).run('import', file)
  expect([await importAt(1), await importAt(0)]).toMatchObject([
    { code: 1, out: expect.stringContaining('deploy first') },
    { code: 1, out: expect.stringContaining('does not have this module') },
  ])
})

it("gives no member of the new site the id, and so the rows, of one of the backup's", async () => {
  const { file } = await backedUp(2)
  const invite = (site) =>
    site.json('POST', '/users', { email: 'stranger@site.test', roles: ['member'] })
  const [empty, other] = [await siteAt(1), await siteAt(1)]
  await empty.result('import', file)
  await invite(other)
  expect([
    (await invite(empty)).user.id,
    await other.run('import', file),
    await other.sql('SELECT * FROM shop_orders'),
  ]).toMatchObject([2, { code: 1, out: expect.stringContaining('members of its own') }, []])
})

it("overwrites no table whose rows would take another module's along", async () => {
  const { file } = await backedUp(2)
  const tied = await siteAt(1, undefined, { IS_TIED: true })
  await tied.result('import', file)
  await tied.sql('INSERT INTO keys_used VALUES (1)')
  expect([
    await tied.run('import', file, '--overwrite'),
    await tied.sql('SELECT * FROM keys_used'),
  ]).toMatchObject([
    { code: 1, out: expect.stringContaining('"keys_used" of another module') },
    [{ id: 1 }],
  ])
})

it('leaves tables that have rows, unless it is told to overwrite them, and then all or none', async () => {
  const { site, file } = await backedUp(2)
  const before = await site.rows()
  await site.sql('DELETE FROM shop_keys')
  const changed = await site.rows()
  expect([(await site.result('import', file)).notes.at(-1), await site.rows()]).toEqual([
    expect.stringContaining('--overwrite'),
    changed,
  ])

  const { id } = await site.json('POST', '/imports', { fingerprint: 'a', label: 'a' })
  const module = await site.json('GET', '/backup/modules/shop')
  const restore = (more) =>
    site.json('POST', '/backup/modules/shop', {
      ...module,
      overwrite: true,
      staged: { importId: id, rows: 1 },
      ...more,
    })
  expect((await restore()).detail).toContain('rows are missing')
  await site.api('POST', '/backup/modules/shop/rows', {
    import: id,
    start: 0,
    records: [{ module: 'shop', table: 'shop_orders', cells: [1, null, 1, null] }],
  })
  expect([
    (await restore()).detail,
    (await restore({ tables: { users: ['id'] } })).detail,
    await site.rows(),
  ]).toEqual([expect.stringContaining('NOT NULL'), expect.stringContaining('no "users"'), changed])

  await site.result('import', file, '--overwrite')
  expect(await site.rows()).toEqual(before)
})

it('includes modules that have excludeFromExport with --all, and names the tables that it leaves out', async () => {
  const folder = folderWith()
  const { site, file } = await backedUp(2, folder)
  const { secret } = await site.json('POST', '/tokens', { name: 'Nightly', scope: 'read' })
  expect((await site.result('export', file, '--token', secret)).leftOut).toContainEqual(
    expect.stringMatching(/"shop": they need an admin/),
  )
  expect((await site.api('GET', '/backup/modules/shop/rows?table=users')).status).toBe(404)

  const without = await siteAt(0, folder)
  expect((await without.result('export', file, '--all')).leftOut).toEqual([
    expect.stringMatching(/"shop": put the module back/),
  ])
  await site.result('export', file, '--all')
  const lost = await siteAt(1)
  await lost.result('import', file)
  expect([await lost.rows(), await lost.sql('SELECT * FROM keys')]).toEqual([
    await site.rows(),
    [{ secret: 'SECRET' }],
  ])
})

it('refuses to export a row that could not be restored, and to sync a site without the module', async () => {
  const site = await siteAt(1)
  await site.sql('INSERT INTO shop_log VALUES (zeroblob(1000000))')
  expect([await site.run('export', join(folderWith(), 'a')), await site.run('sync')]).toMatchObject(
    [
      { code: 1, errors: expect.stringContaining('"shop_log" is too large') },
      { code: 1, errors: expect.stringContaining('This site has no sync') },
    ],
  )
})
