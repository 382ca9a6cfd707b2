import { afterAll, beforeAll, expect, it } from 'vitest'
import { launchBrowser, openTab } from '../support/browser.ts'
import { startDevServer } from '../support/dev-server.ts'

let server
let browser
beforeAll(async () => {
  server = await startDevServer()
  browser = await launchBrowser()
})
afterAll(() => Promise.all([browser?.close(), server?.stop()]))

it('lays the composition out in two columns, and reaches a subpage through the menu', async () => {
  const { tab, errors, foreign } = await openTab(browser, server.origin)
  await tab.goto('/blocks/')
  const [left, right] = await Promise.all(
    [0, 1].map((n) => tab.locator('main .uk-grid > div').nth(n).boundingBox()),
  )
  expect([right.y, right.x > left.x]).toEqual([left.y, true])
  await tab.locator('main .uk-scrollspy-inview').first().waitFor()

  // UIkit opens a dropdown only for a pointer that has travelled there.
  await tab.mouse.move(300, 30, { steps: 4 })
  await tab.getByRole('navigation').getByText('About').first().hover()
  await tab.getByRole('link', { name: 'Materials' }).click()
  await tab.getByRole('heading', { name: 'Materials' }).waitFor()
  expect([errors, foreign]).toEqual([[], []])
})

it('fits a phone, where the menu folds away', async () => {
  const { tab, errors } = await openTab(browser, server.origin, {
    viewport: { width: 360, height: 740 },
  })
  for (const path of ['/', '/blocks/', '/sitemap.xml?human']) {
    await tab.goto(path)
    expect(await tab.evaluate(() => document.documentElement.scrollWidth), path).toBe(360)
  }
  await tab.getByText('Menu', { exact: true }).click()
  await tab.getByRole('navigation').getByRole('link', { name: 'Repairs' }).click()
  await tab.getByRole('heading', { name: 'Repairs' }).waitFor()
  expect(errors).toEqual([])
})
