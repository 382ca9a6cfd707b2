import { expect, it } from 'vitest'
import { block, eventually, useEditor } from '../support/editor.ts'

const site = useEditor()
const countOf = async (selector) =>
  (await site.json('GET', `/outline?${new URLSearchParams({ selector, count: true })}`)).total

async function shelf(path, count, more = () => ({})) {
  const id = await site.page(path)
  const pages = Array.from({ length: count }, (_, index) => ({
    path: `${path}p${index}/`,
    template: 'product',
    title: `Item ${index}`,
    fields: { price: index },
    ...more(index),
  }))
  for (let at = 0; at < count; at += 1_000)
    await site.json('POST', '/import', { pages: pages.slice(at, at + 1_000) })
  return id
}

it('filters 300 of 5,000 products, changes them at once, and takes that back', async () => {
  const id = await shelf('/shop/', 5_000)
  const { tab, button, dialog, field, errors, countClicks } = await site.open(id)
  const count = await countClicks()
  await tab.getByRole('link', { name: 'Pages below as a table' }).click()
  await field('Price in euros from').fill('1000')
  await field('Price in euros to').fill('1299,5')
  await button('Select all 300').click()
  await button('Set a field…').click()
  await dialog.getByLabel('Price in euros').fill('0,5')
  await button('Change 300 pages').click()
  await dialog.getByRole('progressbar').waitFor()
  await tab.getByText('Changed 300 pages.').waitFor()
  expect([
    count.clicks,
    await countOf('price=0.5'),
    await countOf('parent=/shop/, price>=1000, price<1300'),
  ]).toEqual([4, 300, 0])
  await button('Undo').click()
  await tab.getByText('Undone for 300 pages.').waitFor()
  expect([
    await countOf('price=0.5'),
    (await site.json('GET', '/pages/shop/p1234/')).fields.price,
  ]).toEqual([0, 1234])

  for (const _ of ['up', 'down']) await button('Price in euros').click()
  await eventually(() => tab.locator('tbody a').first().textContent()).toBe('Item 1299')
  await button('Next').click()
  await eventually(() => tab.locator('tbody a').first().textContent()).toBe('Item 1249')
  expect(errors).toEqual([])
}, 300_000)

it('publishes, moves and trashes the selected pages, names the refused, and undoes each', async () => {
  const id = await shelf('/few/', 4, (index) => ({
    status: 'unpublished',
    ...(index === 1 && { title: '' }),
  }))
  await site.page('/elsewhere/', [], { title: 'Elsewhere' })
  await site.page('/elsewhere/p2/')
  const { tab, button, dialog, choose, field } = await site.open(`children/${id}`)
  const paths = async (parent) =>
    (await site.json('GET', `/outline?selector=parent=${parent},include=all`)).pages.map(
      ({ path }) => path.split('/')[2],
    )
  async function act(label, answer, outcome) {
    for (const name of ['Item 0', '/few/p1/', 'Item 2']) await field(`Select ${name}`).check()
    await button(label).click()
    await answer()
    await tab.getByText(outcome).waitFor()
  }
  const writes = []
  tab.on('request', (request) => {
    const { pathname } = new URL(request.url())
    if (/^\/api\/(bulk|move|pages\/@)/.test(pathname) && request.method() !== 'GET')
      writes.push(pathname)
  })
  async function undo(count) {
    await button('Undo').click()
    await tab.getByText(`Undone for ${count} pages.`).waitFor()
  }

  await act(
    'Publish…',
    () => button('Publish', dialog).click(),
    'Published 2 pages. 1 could not be changed.',
  )
  await tab.getByText('It has no title').waitFor()
  expect(await countOf('parent=/few/, status=published')).toBe(2)
  await undo(2)
  expect(await countOf('parent=/few/, status=published')).toBe(0)

  await act(
    'Move…',
    () =>
      dialog
        .getByRole('combobox')
        .fill('elsewhere')
        .then(() => choose('Elsewhere')),
    'Moved 2 pages. 1 could not be changed.',
  )
  expect(await paths('/few/')).toEqual(['p2', 'p3'])
  await undo(2)
  await act('Trash…', () => button('Move to the trash', dialog).click(), 'Trashed 3 pages.')
  expect(await paths('/few/')).toEqual(['p3'])
  // One request for each change and each undo so far, whatever the number of pages.
  expect(writes).toEqual(Array(5).fill('/api/bulk'))
  await undo(3)
  expect(await paths('/few/')).toEqual(['p0', 'p1', 'p2', 'p3'])
})

it('says how far a change came when the server fails, and can undo that part', async () => {
  const { tab, button, dialog } = await site.open(`children/${await shelf('/halted/', 60)}`)
  let steps = 0
  await tab.route('**/api/bulk', (route) => (++steps === 2 ? route.abort() : route.continue()))
  await button('Select all 60').click()
  await button('Unpublish…').click()
  await button('Unpublish', dialog).click()
  await tab
    .getByText('Unpublished 50 pages. It stopped with 10 to go. The server cannot be reached.')
    .waitFor()
  await button('Undo').click()
  await eventually(() => countOf('parent=/halted/, status=published')).toBe(60)
})

it('lists an unpublished page on the start screen, and finds it by words of its text', async () => {
  await site.page('/quiet/', [block('text', 0, { html: '<p>Larch weathers to silver</p>' })], {
    title: 'Quiet',
    status: 'unpublished',
  })
  const { tab, field } = await site.open('')
  await tab.getByRole('main').getByRole('link', { name: 'Quiet' }).waitFor()
  await field('Find a page').fill('silver lar')
  await eventually(() => tab.locator('.result small').allTextContents()).toEqual(['/quiet/'])
})

it('leads an editor, and nobody else, from a public page to its editor, which is the same page for both', async () => {
  const [editor, visitor] = [await site.open(''), await site.tab()]
  const asked = []
  visitor.tab.on(
    'request',
    (request) => /\/admin|\/api/.test(request.url()) && asked.push(request.url()),
  )
  const [theirs, ours] = [
    await (await visitor.tab.goto('/about/')).text(),
    await editor.tab.goto('/about/'),
  ]
  expect([await ours.text(), ours.headers()['cache-status']]).toEqual([theirs, 'Flexedge; hit'])
  await editor.tab.getByRole('link', { name: 'Edit this page' }).click()
  await editor.tab.locator('.toolbar .path', { hasText: '/about/' }).waitFor()
  expect(asked).toEqual([])

  await editor.tab.context().clearCookies()
  await editor.tab.goto('/about/')
  await eventually(() => editor.tab.evaluate(() => localStorage.getItem('flexedge editor'))).toBe(
    null,
  )
  expect(await editor.tab.getByText('Edit this page').count()).toBe(0)
})

it('shows where an image is used, sets its focal point, replaces it, and deletes the unused', async () => {
  const { media } = await site.json('GET', '/media?q=spindle')
  const { tab, button, dialog, field } = await site.open('media')
  await button('spindle-chair.jpg').click()
  await dialog
    .getByRole('list', { name: 'Used on' })
    .getByRole('link', { name: 'Every block' })
    .waitFor()
  await button('Focal point…').click()
  await field('From the left').fill('0.1')
  await button('Apply').click()
  await eventually(() => site.text('/gallery/')).toContain('object-position:10% 50%')

  await tab.getByText(/^Changed \d/).waitFor()
  await button('Replace everywhere…').click()
  await dialog.getByRole('button', { name: 'dome-pendant.jpg' }).click()
  await button('Replace').click()
  await tab.getByText('No page uses it').waitFor()
  await button('Close').click()
  await eventually(() => site.text('/gallery/')).not.toContain(media[0].id)

  for (const name of ['spindle-chair.jpg', 'dome-pendant.jpg'])
    await field(`Select ${name}`).check()
  await field('Only unused ones').check()
  await eventually(() => tab.locator('.library span').allTextContents()).toEqual([
    'spindle-chair.jpg',
  ])
  await field('Only unused ones').uncheck()
  await button('Delete 2 images…').click()
  await button('Delete', dialog).click()
  await dialog.getByText('still shows this image').waitFor()
  expect(
    (await site.json('GET', '/media?kind=image')).media.map(({ name }) => name).sort(),
  ).toEqual(['dome-pendant.jpg', 'milking-stool.jpg', 'trestle-table.jpg'])
})

it('renames a file on the pages that have it', async () => {
  const { button, field } = await site.open('files')
  await button(/care-sheet/).click()
  await field('Name').fill('Care of oak')
  await button('Save').click()
  await eventually(() => site.text('/gallery/')).toContain('/Care%20of%20oak.pdf')
})
