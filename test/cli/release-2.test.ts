import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { gunzipSync } from 'node:zlib'
import { describe, expect, it } from 'vitest'
import { emptySite, folderWith } from '../support/cli.ts'
import {
  BUILDS,
  expectAnswers,
  expectToCompile,
  finishUpgrade,
  lostRoutes,
} from '../support/released.ts'
import { split } from '../support/runtime.ts'
import { siteOn } from '../support/stored-database.ts'

// test/fixtures/release-2/ has the two sites of the second release and its routes. For each site it
// has a database of format 2, a backup, and what strangers and signed-in users were answered.
const RELEASE = 'test/fixtures/release-2'
const OPTIONS = { bindings: { SITE_URL: 'https://site.test' } }
const PASSWORD = 'correct horse battery'

const unzipped = (name) => gunzipSync(readFileSync(join(RELEASE, name)))

const built = {}
function codeOf(name, build = split) {
  const key = `${build.name} ${name}`
  built[key] ??= build(`${RELEASE}/${name}/index.ts`)
  return built[key]
}

const releasedSite = async (name, build) =>
  siteOn(`${RELEASE}/${name}.sqlite.gz`, await codeOf(name, build), OPTIONS)

it('passes the type check with both sites, unchanged', () => expectToCompile(RELEASE))

it('has each route that the release had', async () => {
  expect(await lostRoutes(await releasedSite('example'), RELEASE)).toEqual([191, []])
})

describe.each([
  ['example', [89, 6, 6]],
  ['starter', [18, 1]],
])('the %s', (name, counts) => {
  const backup = () => join(folderWith({ backup: unzipped(`${name}.backup.jsonl.gz`) }), 'backup')

  async function expectAsReleased(site) {
    const { stranger, ...users } = JSON.parse(unzipped(`${name}.answers.json.gz`))
    expect([stranger, ...Object.values(users)].map((each) => Object.keys(each).length)).toEqual(
      counts,
    )
    await expectAnswers(site, stranger)
    for (const [email, answers] of Object.entries(users)) {
      const { headers } = await site.api('POST', '/session', { email, password: PASSWORD })
      await expectAnswers(site, answers, { Cookie: headers.get('Set-Cookie').split(';')[0] })
    }
  }

  it.each(BUILDS)(
    'answers, %s, from its database of format 2 byte for byte, during the upgrade and after it',
    async (_name, build) => {
      const site = await releasedSite(name, build)
      await expectAsReleased(site)
      await finishUpgrade(site)
      await expectAsReleased(site)
    },
  )

  it('answers the same once its backup is restored into an empty site', async () => {
    const site = await emptySite(await codeOf(name), OPTIONS)
    await site.result('import', backup())
    await expectAsReleased(site)
  })

  it('takes its own backup after the upgrade, and after later changes', async () => {
    const site = await releasedSite(name)
    await site.json('POST', '/move', { from: '/renamed/', to: '/elsewhere/' })
    await site.api('DELETE', '/pages/contact/?trash=true')
    await site.result('import', backup())
    await finishUpgrade(site)
    const { stranger } = JSON.parse(unzipped(`${name}.answers.json.gz`))
    await expectAnswers(site, stranger)
  })
})
