import { afterAll, beforeAll, expect, it } from 'vitest'
import { axeFindings, launchBrowser, openTab } from '../support/browser.ts'
import { startDevServer } from '../support/dev-server.ts'

let server
let browser
beforeAll(async () => {
  server = await startDevServer()
  browser = await launchBrowser()
})
afterAll(() => Promise.all([browser?.close(), server?.stop()]))

async function openGallery() {
  const opened = await openTab(browser, server.origin)
  await opened.tab.goto('/gallery/')
  return opened
}

it('passes axe, and its grid, accordion and slideshow work', async () => {
  const { tab, errors, foreign } = await openGallery()
  expect(await axeFindings(tab)).toEqual([])

  const boxes = await Promise.all(
    (await tab.locator('.uk-card').all()).map((card) => card.boundingBox()),
  )
  expect([new Set(boxes.map(({ y }) => y)).size, new Set(boxes.map(({ x }) => x)).size]).toEqual([
    1, 3,
  ])

  await tab.getByText('Do you deliver?').click()
  expect(await tab.getByText('we carry it upstairs').isVisible()).toBe(true)
  expect(await tab.getByText('Six to eight weeks').isVisible()).toBe(false)

  await tab.getByRole('button', { name: 'Next slide' }).click()
  const second = tab.locator('.uk-slideshow-items > .uk-active img[alt*="chair"]')
  await expect
    .poll(() => second.evaluate((img) => img.naturalWidth), { timeout: 30_000 })
    .toBeGreaterThan(0)
  expect([errors, foreign]).toEqual([[], []])
})

it('asks for map tiles only after a click', async () => {
  const { tab, errors, foreign } = await openGallery()
  await tab.getByText('Show the map').scrollIntoViewIfNeeded()
  expect(foreign).toEqual([])
  await tab.getByText('Show the map').click()
  await tab.getByAltText('The sawmill').waitFor()
  await expect.poll(() => foreign[0]).toMatch(/^https:\/\/tile\.openstreetmap\.org\//)
  expect(errors).toEqual([])
})

it('runs no script in an uploaded SVG', async () => {
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9"><script>document.documentElement.id = 'ran'</script></svg>`
  const { url } = await (await server.api('POST', '/media', svg)).json()
  const { tab } = await openTab(browser, server.origin)
  await tab.goto(url)
  expect(
    await tab.evaluate(() => [
      document.documentElement.tagName,
      document.documentElement.id,
      origin,
    ]),
  ).toEqual(['svg', '', 'null'])
})
