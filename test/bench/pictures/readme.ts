// The README's two pictures.

import { openTab } from '../../support/browser.ts'
import { openEditor } from './session.ts'

const viewport = { width: 1440, height: 900 }
const JPEG = { type: 'jpeg', quality: 85 }

async function homePage(browser, site, colorScheme, height) {
  const { tab } = await openTab(browser, site.origin, {
    viewport: { width: 1280, height },
    colorScheme,
  })
  await tab.goto('/', { waitUntil: 'networkidle' })
  return `data:image/png;base64,${(await tab.screenshot()).toString('base64')}`
}

export const readmePictures = {
  async editor({ browser, starter }) {
    const { tab, open, preview } = await openEditor(browser, await starter('studio'), { viewport })
    await open('/')
    await preview.locator('h1').click()
    await preview.locator('[contenteditable]:focus').waitFor()
    await tab.waitForLoadState('networkidle')
    await tab.screenshot({ path: 'docs/editor.jpg', ...JPEG })
  },

  async starters({ browser, starter }) {
    const docs = await homePage(browser, await starter('docs'), 'dark', 798)
    const blog = await homePage(browser, await starter('blog'), 'light', 798)
    const studio = await homePage(browser, await starter('studio'), 'light', 1506)
    const sheet = await browser.newPage({ viewport })
    await sheet.setContent(`<style>
  body { margin: 0; background: #e4e1da }
  img { position: absolute; border-radius: 10px; box-shadow: 0 0 0 1px #0001, 0 16px 48px #0004 }
</style>
<img src="${docs}" style="width: 640px; right: 36px; bottom: 36px">
<img src="${blog}" style="width: 640px; right: 36px; top: 36px">
<img src="${studio}" style="width: 704px; left: 36px; top: 36px">`)
    await sheet.screenshot({ path: 'docs/starters.jpg', ...JPEG })
  },
}
