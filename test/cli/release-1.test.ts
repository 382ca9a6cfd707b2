// test/fixtures/release-1/ has the two sites of the first release, its routes, and what its example answered.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { gunzipSync } from 'node:zlib'
import { expect, it } from 'vitest'
import {
  BUILDS,
  expectAnswers,
  expectToCompile,
  finishUpgrade,
  lostRoutes,
} from '../support/released.ts'
import { bundle } from '../support/runtime.ts'
import { siteOn } from '../support/stored-database.ts'

const RELEASE = 'test/fixtures/release-1'
const fixture = (name) => readFileSync(join(RELEASE, name))

const releasedExample = async (build = bundle) =>
  siteOn('test/fixtures/format-1/example.sqlite.gz', await build(`${RELEASE}/example/index.ts`), {
    bindings: { SITE_URL: 'https://site.test' },
  })

it('passes the type check with both sites, unchanged', () => expectToCompile(RELEASE))

it.each(BUILDS)(
  'serves the example, %s, from its database of format 1 byte for byte, but for two corrections',
  async (_name, build) => {
    const site = await releasedExample(build)
    const served = JSON.parse(gunzipSync(fixture('pages.json.gz')))
    const correct = (path, wrong, right) => {
      expect(served[path].body).toContain(wrong)
      served[path].body = served[path].body.replace(wrong, right)
    }
    // Only a text's first link followed its page, and what was under a private item was printed.
    correct('/links/', '<a>two</a> <a href="/c/">', '<a href="/b/">two</a> <a href="/moved/">')
    correct('/paid/', '<p>swordfish</p>', '')

    expect(Object.keys(served)).toHaveLength(65)
    await expectAnswers(site, served)
    await finishUpgrade(site)
    await expectAnswers(site, served)
  },
)

it('has each route that the release had', async () => {
  expect(await lostRoutes(await releasedExample(), RELEASE)).toEqual([73, []])
})
