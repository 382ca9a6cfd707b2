import { readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { gunzipSync } from 'node:zlib'
import { expect, it, onTestFinished } from 'vitest'
import { emptySite, folderWith } from '../support/cli.ts'
import { startDevServer } from '../support/dev-server.ts'
import { bundle } from '../support/runtime.ts'
import { databaseIn, recordsIn, siteOn } from '../support/stored-database.ts'

const script = bundle('test/support/format-1-site.ts')
const fixture = (name) => readFileSync(join('test/fixtures/format-1', name))

it('opens a database of format 1 whole, and goes on working with it', async () => {
  const site = await siteOn('test/fixtures/format-1/database.sqlite.gz', script)
  const { answers, pages, password, token } = JSON.parse(fixture('expected.json'))
  for (const [path, answer] of Object.entries(answers)) {
    // The release ended a backup's steps with an empty one.
    const whole = answer.records ? { ...answer, next: null } : answer
    expect(await (await site.api('GET', path)).json(), path).toMatchObject(whole)
  }
  for (const [path, text] of Object.entries(pages)) expect(await site.text(path), path).toBe(text)

  const signedIn = await site.api('POST', '/session', { email: 'editor@site.test', password })
  const withToken = await fetch(`${site.origin}/api/schema`, {
    headers: { Authorization: `Bearer ${token}` },
  })
  const writes = [
    await site.api('POST', '/drafts/2/publish', { version: 'later' }),
    await site.api('POST', '/trash/5/restore', {}),
    await site.api('POST', '/imports/1/undo'),
  ]
  expect([signedIn, withToken, ...writes].map(({ status }) => status)).toEqual([
    200, 200, 200, 200, 200,
  ])
  expect(
    (await (await site.api('PUT', '/pages/new/', { template: 'page', title: 'New' })).json()).id,
  ).toBe(7)
})

it('serves the example site from its database of format 1, and fixes what was derived wrongly', async () => {
  const state = folderWith()
  await (await startDevServer({ state })).stop()
  const file = join(state, databaseIn(state))
  for (const journal of ['-wal', '-shm']) rmSync(file + journal, { force: true })
  writeFileSync(file, gunzipSync(fixture('example.sqlite.gz')))
  const site = await startDevServer({ state })
  onTestFinished(site.stop)
  const text = async (path) => (await site.fetch(path)).text()
  const json = async (path) => (await site.api('GET', path)).json()

  const [links, secret, open] = await Promise.all(
    ['/links/', '/search/?q=swordfish', '/search/?q=trestle'].map(text),
  )
  expect(links).toContain('<a href="/a/">one</a> <a href="/b/">two</a> <a href="/moved/">three</a>')
  expect([secret, open]).toEqual([
    expect.stringContaining('0 pages found'),
    expect.stringContaining('<mark>'),
  ])
  const byDate = await json(
    '/pages?selector=published<2022-01-01|2100-01-01, name=late|withdrawn|never, include=all',
  )
  expect(byDate.pages.map(({ path }) => path)).toEqual(['/late/'])
  const dates = await Promise.all(
    ['late', 'withdrawn', 'never'].map(async (name) => (await json(`/pages/${name}/`)).published),
  )
  expect(dates).toEqual([expect.stringMatching(/^2026-12-19/), '2021-01-01T00:00:00Z', null])

  await expect.poll(async () => (await json('/status')).pending, { timeout: 60_000 }).toBe(0)
  expect([(await json('/references/b/')).total, await text('/search/?q=pike')]).toEqual([
    1,
    expect.stringContaining('1 page found'),
  ])

  const { pages } = await json('/export')
  const fresh = await emptySite()
  await fresh.api('POST', '/import', { pages, lenient: true })
  const bodyOf = (markup) =>
    markup.replace(/http:\/\/[^/]+|(?<=\/media\/)[^"]+|<(img|a href="\/media)[^>]*>/g, '')
  expect(pages.length).toBeGreaterThan(40)
  for (const { path } of pages)
    expect(bodyOf(await text(path)), path).toBe(bodyOf(await fresh.text(path)))
})

it('restores a backup of format 1 whole, with images that would now be measured otherwise or refused', async () => {
  const site = await emptySite(script)
  await site.result('import', 'test/fixtures/format-1/backup.jsonl')
  const file = join(folderWith(), 'again.jsonl')
  await site.result('export', file)
  expect(recordsIn(file)).toMatchObject(recordsIn('test/fixtures/format-1/backup.jsonl'))
  // Its draft references the deleted page 3.
  expect((await site.json('PUT', '/pages/new/', { template: 'page', title: 'New' })).id).toBe(4)
})

it('knows a backup whose keys were put in another order', async () => {
  const site = await emptySite(script)
  const reordered = String(fixture('backup.jsonl')).replace(
    /.*/,
    '{"version":1,"format":"flexedge"}',
  )
  const file = join(folderWith({ 'site.jsonl': reordered }), 'site.jsonl')
  expect(await site.result('import', file)).toMatchObject({ created: 2 })
})
