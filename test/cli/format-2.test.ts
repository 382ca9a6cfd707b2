import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { Response } from 'miniflare'
import { expect, it } from 'vitest'
import { emptySite, folderWith } from '../support/cli.ts'
import { bundle } from '../support/runtime.ts'
import { recordsIn, siteOn } from '../support/stored-database.ts'

const fixture = (name) => join('test/fixtures/format-2', name)
const jsonIn = (name) => JSON.parse(readFileSync(fixture(name)))

const { password, token, handout, pages, answers, rows } = jsonIn('expected.json')
const script = bundle('test/support/format-2-site.ts')

async function fillKvAndR2({ runtime }) {
  const { kv, r2 } = jsonIn('kv-and-r2.json')
  const documents = await runtime.getKVNamespace('DOCUMENTS')
  for (const { key, value, metadata } of kv) await documents.put(key, value, { metadata })
  const media = await runtime.getR2Bucket('MEDIA')
  for (const { key, base64, ...metadata } of r2)
    await media.put(key, Uint8Array.from(Buffer.from(base64, 'base64')), metadata)
}

async function openFixture(options) {
  const site = await siteOn(fixture('database.sqlite.gz'), script, options)
  await fillKvAndR2(site)
  return site
}

const signIn = (site, email) => site.api('POST', '/session', { email, password })

async function expectWhole(site) {
  for (const [path, text] of Object.entries(pages)) expect(await site.text(path), path).toBe(text)
  for (const [path, expected] of Object.entries(rows))
    expect((await site.json('GET', path)).rows, path).toMatchObject(expected)

  const file = join(folderWith(), 'again.jsonl')
  await site.result('export', file, '--all')
  const migrated = recordsIn(fixture('backup.jsonl')).map((line) =>
    line.modules?.name === 'members' ? { modules: { ...line.modules, version: 2 } } : line,
  )
  expect(recordsIn(file)).toMatchObject(migrated)

  const Cookie = (await signIn(site, 'friend@site.test')).headers.get('Set-Cookie').split(';')[0]
  const statusOf = async (path, headers) => (await fetch(site.origin + path, { headers })).status
  expect([
    await statusOf(handout),
    await statusOf(handout, { Cookie }),
    await statusOf('/course/inside/', { Cookie }),
    await statusOf('/api/schema', { Authorization: `Bearer ${token}` }),
  ]).toEqual([403, 200, 200, 200])
}

it("opens a database of format 2 whole, with the modules' tables, and goes on working with it", async () => {
  const site = await openFixture()
  for (const [path, answer] of Object.entries(answers))
    expect(await site.json('GET', path), path).toMatchObject(answer)
  await expectWhole(site)

  const writes = [
    await site.api('POST', '/drafts/2/publish', { version: 'later' }),
    await site.api('POST', '/trash/11/restore', {}),
    await site.api('POST', '/imports/1/undo'),
    await site.api('POST', '/screens/members/members/actions/grant', {
      steps: [{ addresses: 'new@site.test', products: ['page5'], mail: false }, {}],
    }),
  ]
  expect(writes.map(({ status }) => status)).toEqual([200, 200, 200, 200])
  expect((await site.json('PUT', '/pages/new/', { template: 'page', title: 'New' })).id).toBe(16)
})

it('does the job that a module had left in it', async () => {
  const sent = []
  const site = await openFixture({
    bindings: {
      MAILCHIMP_API_KEY: 'key-us19',
      MAILCHIMP_AUDIENCE_ID: 'list1',
      MAILCHIMP_API_URL: 'http://127.0.0.1:9',
    },
    async outboundService(request) {
      sent.push((await request.json()).email_address)
      return Response.json({ status: 'pending' })
    },
  })
  await (await site.runtime.getWorker()).scheduled({})
  expect(sent).toContain('eve@site.test')
})

it('gives it the schema of a new database, so that no step that has run can be changed unseen', async () => {
  const schemaOf = async (site) => {
    await site.json('GET', '/status')
    const db = await site.runtime.getD1Database('DB')
    const { results } = await db
      .prepare("SELECT name, sql FROM sqlite_schema WHERE name NOT GLOB '_cf_*' ORDER BY name")
      .all()
    return results.map(({ name, sql }) => [name, sql?.replace(/\s+/g, ' ')])
  }
  const stored = await schemaOf(await openFixture())
  expect(stored.map(([name]) => name)).toEqual(
    expect.arrayContaining(['pages', 'member_purchases']),
  )
  expect(stored).toEqual(await schemaOf(await emptySite(script)))
})

it('restores a backup of format 2 whole', async () => {
  const site = await emptySite(script)
  await site.result('import', fixture('backup.jsonl'))
  await expectWhole(site)
})

it('serves its copies in KV while D1 is out', async () => {
  const site = await emptySite(script, { d1Databases: [] })
  await fillKvAndR2(site)
  expect([
    await site.text('/über/'),
    (await fetch(`${site.origin}/course/inside/`)).status,
  ]).toEqual([pages['/über/'].replace('Wir', ''), 503])
})
