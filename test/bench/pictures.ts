// Takes the README's pictures: `npm run pictures`.

import { launchBrowser, openTab } from '../support/browser.ts'
import { setup } from '../support/build-assets.ts'
import { startBuiltSite } from '../support/built-site.ts'

const viewport = { width: 1440, height: 900 }
const JPEG = { type: 'jpeg', quality: 85 }

setup()
const browser = await launchBrowser()

async function homePage(site, colorScheme, height) {
  const { tab } = await openTab(browser, site.origin, {
    viewport: { width: 1280, height },
    colorScheme,
  })
  await tab.goto('/', { waitUntil: 'networkidle' })
  return `data:image/png;base64,${(await tab.screenshot()).toString('base64')}`
}

async function editor(site) {
  const json = async (...call) => (await site.api(...call)).json()
  const { link } = await json('POST', '/users?silent=true', {
    email: 'editor@example.com',
    roles: ['editor'],
  })
  const { tab } = await openTab(browser, site.origin, { viewport })
  await tab.request.post('/api/session/link', {
    data: { secret: link.secret, password: crypto.randomUUID() },
  })
  await tab.goto(`/admin/#/pages/${(await json('GET', '/pages/')).id}`)
  const preview = tab.frameLocator('iframe[title=Preview]').frameLocator('iframe:not([inert])')
  await preview.locator('h1').click()
  await preview.locator('[contenteditable]:focus').waitFor()
  await tab.waitForLoadState('networkidle')
  await tab.screenshot({ path: 'docs/editor.jpg', ...JPEG })
}

const homePages = {}
for (const name of ['docs', 'blog', 'studio']) {
  const site = await startBuiltSite(`starters/${name}/site`)
  homePages[name] = await homePage(
    site,
    name === 'docs' ? 'dark' : 'light',
    name === 'studio' ? 1506 : 798,
  )
  if (name === 'studio') await editor(site)
  await site.stop()
}

const sheet = await browser.newPage({ viewport })
await sheet.setContent(`<style>
  body { margin: 0; background: #e4e1da }
  img { position: absolute; border-radius: 10px; box-shadow: 0 0 0 1px #0001, 0 16px 48px #0004 }
</style>
<img src="${homePages.docs}" style="width: 640px; right: 36px; bottom: 36px">
<img src="${homePages.blog}" style="width: 640px; right: 36px; top: 36px">
<img src="${homePages.studio}" style="width: 704px; left: 36px; top: 36px">`)
await sheet.screenshot({ path: 'docs/starters.jpg', ...JPEG })
await browser.close()
