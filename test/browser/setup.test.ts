import { execFileSync } from 'node:child_process'
import { cpSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { convertV4MiniflareOptions } from 'miniflare'
import { expect, it, onTestFinished } from 'vitest'
import { axeFindings, launchBrowser, openTab } from '../support/browser.ts'
import { PASSWORD } from '../support/editor.ts'
import { split, startWorker, workerOptions } from '../support/runtime.ts'

const ADMIN_TOKEN = 'typed-into-the-deploy-button'

/** As the Deploy button leaves it: built, with no content and no address. */
async function deployedSite() {
  mkdirSync('dist/sites', { recursive: true })
  const folder = resolve(mkdtempSync('dist/sites/site-'))
  cpSync('test/fixtures/sample-site', join(folder, 'site'), { recursive: true })
  execFileSync(process.execPath, [resolve('src/cli/main.ts'), 'assets'], { cwd: folder })
  const alias = { 'flexedge/manifest': join(folder, 'dist/manifest.json') }
  const script = await split(join(folder, 'site/index.ts'), { alias })
  const optionsWith = (token) => ({
    assets: { directory: join(folder, 'dist/public'), routerConfig: { has_user_worker: true } },
    bindings: { ADMIN_TOKEN: token },
  })
  const { origin, runtime, stop } = await startWorker(script, optionsWith(''))
  onTestFinished(() => stop().then(() => rmSync(folder, { recursive: true })))
  const port = Number(new URL(origin).port)
  return {
    // Loopback too, but not taken for a developer's machine.
    origin: `http://my-site.localhost:${port}`,
    setToken: (token) =>
      runtime.setOptions(
        convertV4MiniflareOptions(workerOptions(script, { ...optionsWith(token), port })),
      ),
  }
}

it('sets a site up, goes on after a closed tab, and removes the samples', async () => {
  const [site, browser] = await Promise.all([deployedSite(), launchBrowser()])
  onTestFinished(() => browser.close())
  const { tab, foreign } = await openTab(browser, site.origin)
  const press = (name) => tab.getByRole('button', { name, exact: true }).click()
  async function see(text, picture) {
    await tab.getByText(text).first().waitFor()
    if (!picture) return
    expect(await axeFindings(tab)).toEqual([])
    for (const colorScheme of process.env.SCREENSHOTS ? ['dark', 'light'] : []) {
      await tab.emulateMedia({ colorScheme })
      await tab.screenshot({ path: join(process.env.SCREENSHOTS, `${picture}-${colorScheme}.png`) })
    }
  }
  async function createAdmin(token) {
    await tab.getByLabel('ADMIN_TOKEN').fill(token)
    await tab.getByLabel('Email').fill('owner@site.test')
    await tab.getByLabel('New password').fill(PASSWORD)
    await press('Create and sign in')
  }

  await tab.goto('/')
  await tab.getByRole('link', { name: 'set it up' }).click()
  await see('This site has no ADMIN_TOKEN', 'setup-closed')
  await site.setToken(ADMIN_TOKEN)
  await press('I have set it')
  await createAdmin('a guess')
  await see('That is not the ADMIN_TOKEN', 'setup-admin')
  await createAdmin(ADMIN_TOKEN)
  await see('With samples', 'setup-content')

  await tab.route('**/api/seed/samples', () => {}, { times: 1 })
  await press('Load the content')
  await see('5 of 6 files', 'setup-progress')
  await tab.goto('/admin/')
  await see('Loading stopped before the samples', 'setup-resume')
  await press('Finish loading')
  await see('Make this site yours', 'samples-offer')

  await tab.goto('/admin/#/setup')
  await see('One last step', 'setup-address')
  expect(await tab.getByLabel('Value').inputValue()).toBe(site.origin)
  await press('Open the editor')
  await tab.getByRole('link', { name: 'Set the name, logo' }).waitFor()
  await tab.evaluate(() =>
    fetch('/api/pages/work/chair/', { method: 'PATCH', body: '{"title":"My chair"}' }),
  )
  await press('Remove the samples…')
  await see('It loses its links to 1 deleted page', 'samples-question')
  expect(await tab.getByRole('dialog').innerText()).toMatch(/4 sample pages.*2 pages.*2 images/s)
  await press('Remove')
  await see('The samples are removed: 4 pages, 2 images')
  await tab.getByText('Make this site yours').waitFor({ state: 'detached' })

  await tab.getByRole('link', { name: 'Status' }).click()
  await see("The site's address", 'setup-status')
  expect(foreign).toEqual([])
})
