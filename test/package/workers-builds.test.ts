import { existsSync, readFileSync, truncateSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { filesIn } from '../../src/cli/files.ts'
import { ADDRESS, setSetting, settingsOf, siteFromSource } from '../support/deployable-site.ts'

const FIXTURE = 'test/fixtures/sample-site'
const BUILDS = { env: { CI: 'true', WORKERS_CI: '1', WRANGLER_CI_OVERRIDE_NAME: 'site' } }

/** As the Deploy button leaves it: with the ids of the resources that it has made. */
const CONFIG = readFileSync('starters/minimal/wrangler.toml', 'utf8')
  .replace('npx flexedge', 'flexedge')
  .replace('binding = "DB"', '$&\ndatabase_name = "db"\ndatabase_id = "made-by-the-button"')

const sampleSite = () =>
  siteFromSource({
    'wrangler.toml': CONFIG,
    ...Object.fromEntries(
      filesIn(FIXTURE).map((name) => [`site/${name}`, readFileSync(join(FIXTURE, name), 'utf8')]),
    ),
  })
const seedOf = (site) => JSON.parse(site.read('dist/manifest.json')).seed

it('leaves the set-up to the editor in Workers Builds, unless the build has the token', async () => {
  const site = await sampleSite()
  const { account, cloudflare } = site
  Object.defineProperty(account, 'databases', { get: () => expect.unreachable('No D1 here') })

  const output = await site.deploy([], BUILDS)
  expect(output).toContain(`${ADDRESS}/admin/`)
  expect(output).toContain('closed until the worker has the secret ADMIN_TOKEN')
  const worker = account.workers.site
  expect(worker.script.chunks.length).toBeGreaterThan(10)
  expect(worker.bindings.filter(({ text }) => text)).toEqual([
    { name: 'SITE_URL', type: 'plain_text', text: ADDRESS },
  ])
  expect([cloudflare.visits, existsSync(join(site.folder, '.deploy.vars'))]).toEqual([[], false])
  expect(output).not.toContain(seedOf(site))
  expect(JSON.parse(site.read(`dist/public${seedOf(site)}index.json`)).media).toHaveLength(4)

  const settings = { ADMIN_TOKEN: 'from-the-button', SITE_URL: 'https://example.test' }
  setSetting(worker, 'ADMIN_TOKEN', settings.ADMIN_TOKEN)
  setSetting(worker, 'SITE_URL', settings.SITE_URL, 'plain_text')
  expect(await site.deploy([], BUILDS)).not.toContain('closed until')
  expect(settingsOf(worker)).toEqual(settings)

  const env = { ...BUILDS.env, ADMIN_TOKEN: settings.ADMIN_TOKEN }
  expect(await site.deploy([], { env })).toContain('Loaded site/samples.json')
  expect(await site.page(ADDRESS)).toContain('We make furniture')
  expect(seedOf(site)).toBeUndefined()
  expect(filesIn(join(site.folder, 'dist/public')).join()).not.toContain('seed/')
})

it('publishes a large file in parts, in a folder that changes with any file', async () => {
  const site = await sampleSite()
  const publish = () => site.run(['assets']).then(() => seedOf(site))
  const before = await publish()
  site.write('site/media/film.mp4', '')
  truncateSync(join(site.folder, 'site/media/film.mp4'), 26 * 2 ** 20)
  const after = await publish()
  expect(after).toMatch(/^\/admin\/seed\/[\da-f]{32}\/$/)
  expect(existsSync(join(site.folder, `dist/public${before}index.json`))).toBe(false)
  const { parts } = JSON.parse(site.read(`dist/public${after}index.json`))
  const sizes = parts['media/film.mp4'].map(
    (name) => site.read(`dist/public${after}${name}`).length,
  )
  expect(sizes).toEqual([20 * 2 ** 20, 6 * 2 ** 20])
})
