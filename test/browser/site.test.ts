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
  for (const path of ['/', '/blocks/', '/catalogue/', '/sitemap.xml?human']) {
    await tab.goto(path)
    expect(await tab.evaluate(() => document.documentElement.scrollWidth), path).toBe(360)
  }
  await tab.getByText('Menu', { exact: true }).click()
  await tab.getByRole('navigation').getByRole('link', { name: 'Repairs' }).click()
  await tab.getByRole('heading', { name: 'Repairs' }).waitFor()
  expect(errors).toEqual([])
})

const texts = (tab, selector) => tab.locator(selector).allInnerTexts()

it('filters the catalogue by its facets, without JavaScript', async () => {
  const { tab } = await openTab(browser, server.origin, { javaScriptEnabled: false })
  await tab.goto('/catalogue/')
  await tab.getByLabel('Oak').check()
  await tab.getByLabel('In stock').check()
  await tab.getByRole('button', { name: 'Filter' }).click()
  await tab.waitForURL('/catalogue/?wood%5B%5D=oak&stock=1')
  expect(await texts(tab, '.teaser-title')).toEqual(['Café table', 'Milking stool'])
  expect((await texts(tab, '.filters label')).map((text) => text.replace(/\s/g, ' '))).toEqual([
    'Ash 2',
    'Elm 2',
    'Oak 2',
    'In stock 2',
  ])

  await tab.getByRole('link', { name: 'Seating 1' }).click()
  await tab.waitForURL('/catalogue/category/seating/?stock=1&wood%5B%5D=oak')
  expect(await texts(tab, '.teaser-title')).toEqual(['Milking stool'])
  await tab.getByRole('link', { name: 'Clear' }).click()
  await tab.waitForURL('/catalogue/category/seating/')
  expect(await texts(tab, '.teaser-title')).toHaveLength(3)
})

it('offers a correction and suggestions, without JavaScript', async () => {
  const { tab } = await openTab(browser, server.origin, { javaScriptEnabled: false })
  await tab.goto('/search/')
  await tab.getByRole('searchbox').fill('tresle')
  await tab.keyboard.press('Enter')
  await tab.getByLabel('Suggestions').getByText('Trestle table').waitFor()
  await tab.getByText('Did you mean').getByRole('link').click()
  await tab.waitForURL(/q=trestle/i)
  expect((await texts(tab, '.hits a'))[0]).toBe('Trestle table')
})

it('suggests pages while one types, for the keyboard and the mouse', async () => {
  const { tab, errors } = await openTab(browser, server.origin)
  await tab.goto('/catalogue/?wood[]=oak')
  expect(await axeFindings(tab)).toEqual([])
  await tab.goto('/search/')
  await tab.getByRole('combobox').pressSequentially('spind')
  await tab.getByRole('option', { name: 'Spindle chair' }).waitFor()
  await tab.keyboard.press('ArrowDown')
  expect(await axeFindings(tab)).toEqual([])
  await tab.keyboard.press('Enter')
  await tab.waitForURL('/catalogue/spindle-chair/')

  await tab.goto('/de/suche/')
  await tab.getByRole('combobox').fill('Stuhl')
  await tab.getByRole('option', { name: 'Sprossenstuhl' }).waitFor()
  await tab.keyboard.press('Escape')
  expect(await tab.getByRole('listbox').isVisible()).toBe(false)
  await tab.getByRole('combobox').fill('Fruehl')
  await tab.getByRole('option', { name: /Frühling/ }).click()
  await tab.getByRole('heading', { name: /Frühling/ }).waitFor()
  expect(errors).toEqual([])
})

async function openGallery() {
  const opened = await openTab(browser, server.origin)
  await opened.tab.goto('/gallery/')
  return opened
}

it('passes axe, and its grid, accordion and slideshow work', async () => {
  const { tab, errors, foreign } = await openGallery()
  expect(await axeFindings(tab)).toEqual([])

  const boxes = await Promise.all(
    (await tab.locator('.uk-card:has(img)').all()).map((card) => card.boundingBox()),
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
