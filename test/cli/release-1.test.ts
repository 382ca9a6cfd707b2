// test/fixtures/release-1/ has the two sites of the first release, its routes, and what its example answered.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { gunzipSync } from 'node:zlib'
import { expect, it } from 'vitest'
import { filesIn } from '../../src/cli/files.ts'
import { compiled } from '../support/cli.ts'
import { bundle } from '../support/runtime.ts'
import { siteOn } from '../support/stored-database.ts'

const RELEASE = 'test/fixtures/release-1'
const fixture = (name) => readFileSync(join(RELEASE, name))

const releasedExample = () =>
  siteOn('test/fixtures/format-1/example.sqlite.gz', bundle(`${RELEASE}/example/index.ts`), {
    bindings: { SITE_URL: 'https://site.test' },
  })

it('passes the type check with both sites, unchanged', () => {
  const sources = filesIn(RELEASE).filter((file) => file.endsWith('.ts'))
  expect(sources).toEqual(expect.arrayContaining(['example/index.ts', 'starter/index.ts']))
  compiled(Object.fromEntries(sources.map((file) => [file, fixture(file)])))
})

it('serves the example from its database of format 1 byte for byte, but for two corrections', async () => {
  const site = await releasedExample()
  const served = JSON.parse(gunzipSync(fixture('pages.json.gz')))
  const correct = (path, wrong, right) => {
    expect(served[path].body).toContain(wrong)
    served[path].body = served[path].body.replace(wrong, right)
  }
  // Only a text's first link followed its page, and what was under a private item was printed.
  correct('/links/', '<a>two</a> <a href="/c/">', '<a href="/b/">two</a> <a href="/moved/">')
  correct('/paid/', '<p>swordfish</p>', '')

  const expectAll = async () => {
    for (const [path, answer] of Object.entries(served)) {
      const response = await fetch(site.origin + path, { redirect: 'manual' })
      const location = response.headers.get('Location') ?? undefined
      expect({ status: response.status, location, body: await response.text() }, path).toEqual(
        answer,
      )
    }
  }
  expect(Object.keys(served)).toHaveLength(65)
  await expectAll()
  await expect
    .poll(async () => (await site.json('GET', '/status')).pending, { timeout: 60_000 })
    .toBe(0)
  await site.result('purge', '--everything')
  await expectAll()
})

it('has each route that the release had', async () => {
  const { paths } = await (await releasedExample()).json('GET', '/openapi.json')
  const unnamed = (route) => route.replace(/\{\w+\}/g, '{}')
  const routes = Object.entries(paths).flatMap(([path, methods]) =>
    Object.keys(methods).map((method) => unnamed(`${method.toUpperCase()} ${path}`)),
  )
  const released = String(fixture('routes.txt')).trim().split('\n').map(unnamed)
  expect([released.length, released.filter((route) => !routes.includes(route))]).toEqual([73, []])
})
