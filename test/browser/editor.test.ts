import { gzipSync } from 'node:zlib'
import { expect, it } from 'vitest'
import { startDevServer } from '../support/dev-server.ts'
import { block, eventually, useEditor } from '../support/editor.ts'

// Through `npm start`, whose link signs the first test in.
const site = useEditor(startDevServer)

async function drag(tab, from, to, sideways) {
  const [start, end] = [await from.boundingBox(), await to.boundingBox()]
  await tab.mouse.move(start.x + 40, start.y + start.height / 2)
  await tab.mouse.down()
  await tab.mouse.move(start.x + 40 + sideways, end.y + end.height - 4, { steps: 5 })
  await tab.mouse.up()
}

it('signs in, builds a page by mouse and keyboard, publishes it and restores a revision', async () => {
  const {
    tab,
    errors,
    button,
    dialog,
    row,
    head,
    field,
    state,
    preview,
    outline,
    command,
    choose,
  } = await site.tab()
  await tab.goto(/Editor +(\S+)/.exec(site.server.output())[1])
  await button('Create a page').click()
  await field('Title').fill('Größe 音楽')
  await button('Create', dialog).click()
  await tab.getByRole('heading', { name: 'Größe 音楽' }).waitFor()

  const add = async (type, inside) => {
    await (inside ? button('Add inside', inside) : button('Add a block')).click()
    await choose(new RegExp(`^${type}$`))
  }
  await add('Grid')
  await tab.getByRole('radio', { name: 'Wide, narrow', exact: true }).check()
  await add('Card', row('Grid'))
  await row('Card').getByLabel('Title', { exact: true }).fill('First')
  await add('Text', row('First'))
  await tab.locator('.tiptap:focus').waitFor()
  await tab.keyboard.type('Hello there')
  await add('Card')
  await row('Card').last().getByLabel('Title', { exact: true }).fill('Second')
  await add('Image', row('Second'))
  await row('Image').locator('input[type=file]').setInputFiles('site/media/milking-stool.jpg')
  await field('Alt text of image 1').fill('A stool')
  await head('Image').click()
  const columns = ['0 Grid', '1 Column', '2 Card', '3 Text', '1 Column']
  expect(await outline()).toEqual([...columns, '0 Card', '1 Image'])

  await drag(tab, head('Second'), head('Column').last(), 48)
  expect(await outline()).toEqual([...columns, '2 Card', '3 Image'])
  await head('Image').press('Alt+ArrowLeft')
  await eventually(outline).toEqual([...columns, '2 Card', '2 Image'])
  await tab.keyboard.press('Alt+ArrowRight')
  await eventually(outline).toEqual([...columns, '2 Card', '3 Image'])

  await preview.locator('.uk-grid > div:nth-child(2) .uk-card img[alt="A stool"]').waitFor()
  await preview.getByText('Hello there').click()
  await row('Hello').locator('.tiptap').waitFor()
  const url = encodeURI('/größe-音楽/')
  expect((await site.server.fetch(url)).status).toBe(404)

  await button('Publish').click()
  await state('The site is up to date')
  expect(await site.text(url)).toMatch(
    /uk-grid.*First.*<p>Hello there<\/p>.*Second.*alt="A stool"/s,
  )
  expect(await site.text('/sitemap.xml')).toContain(url)

  await row('Hello').locator('.tiptap').fill('Goodbye there')
  await button('Publish').click()
  await eventually(() => site.text(url)).toContain('Goodbye')
  await command('History')
  await dialog.getByRole('button', { name: /^Revision 2/ }).click()
  await dialog.locator('ins', { hasText: 'Hello' }).waitFor()
  await button('Restore revision 2').click()
  await state('Draft saved')
  await button('Publish').click()
  await eventually(() => site.text(url)).toContain('Hello there')
  expect(errors).toEqual([])
})

it('hides, retypes, copies between pages and undoes by keyboard', async () => {
  const other = await site.page('/paste/')
  const id = await site.page('/keys/', [
    block('card', 0, { title: 'Shared', style: 'primary' }),
    block('ruler', 1),
  ])
  const { tab, head, row, button, outline, state, choose } = await site.open(id)
  await head('Ruler').press('Alt+h')
  await row('Ruler').getByText('Hidden').waitFor()
  await head('Shared').press('Alt+t')
  await choose('Accordion')
  await tab.getByRole('dialog').getByText('Coloured').waitFor()
  await button('Change').click()
  await head('Accordion panel').press('ArrowLeft')
  await eventually(outline).toEqual(['0 Accordion panel'])
  await tab.keyboard.press('Control+c')
  await tab.keyboard.press('Alt+Delete')
  await eventually(outline).toEqual([])
  await tab.keyboard.press('Control+z')
  await eventually(outline).toEqual(['0 Accordion panel'])
  await tab.keyboard.press('Control+Shift+z')
  await eventually(outline).toEqual([])

  await tab.goto(`/admin/#/pages/${other}`)
  await tab.getByRole('heading', { name: '/paste/' }).waitFor()
  await button('Paste at the end').click()
  await button('Publish').click()
  await state('Published')
  expect(await site.content('/paste/')).toEqual([
    { id: expect.any(String), type: 'accordion', depth: 0, fields: { title: 'Shared' } },
    { id: expect.any(String), type: 'ruler', depth: 1, hidden: true, fields: {} },
  ])
})

it('shows a refusal at its field', async () => {
  const { button, head, row, field } = await site.open(
    await site.page('/faults/', [block('ruler'), block('button')]),
  )
  await head('Button').click()
  await field('Or an address').fill('javascript:alert(1)')
  await head('Button').click()
  await button('Publish').click()
  await row('Button').getByText('Expected a relative URL').waitFor()
  expect(await field('Or an address').getAttribute('aria-invalid')).toBe('true')
})

it('links rich text to a page for good, toggles classes on its images, and keeps what it has no tool for', async () => {
  const rest =
    '<table><tbody><tr><th scope="row">a</th><td><kbd>b</kbd></td></tr></tbody></table><dl><dt>c</dt><dd class="x">d</dd></dl>'
  await site.page('/target/', [], { title: 'Moving target' })
  const id = await site.page('/rich/', [block('text', 0, { html: `<p>See </p>${rest}` })])
  const { tab, head, button, dialog, choose, state, errors } = await site.open(id)
  await head('See').click()
  await tab.locator('.tiptap > p').click()
  await button('Link').click()
  await dialog.getByRole('combobox').fill('moving')
  await choose('Moving target')
  await button('Insert an image').click()
  await dialog.getByRole('button', { name: 'dome-pendant.jpg' }).click()
  for (const name of ['Left', 'Rounded', 'Left']) await button(name).click()
  await eventually(() => tab.locator('.image-tools [aria-pressed=true]').allTextContents()).toEqual(
    ['Rounded'],
  )
  await button('Publish').click()
  await state('Published')

  await site.json('POST', '/move', { from: '/target/', to: '/moved/' })
  const page = await site.text('/rich/')
  expect(page).toMatch(/<a href="\/moved\/">Moving target/)
  expect(page).toMatch(/<img class="uk-border-rounded" src="\/media\//)
  expect(page).toContain(rest)
  expect(errors).toEqual([])
})

it('offers only the pages that a field takes, and creates one in place', async () => {
  const { id } = await site.json('GET', '/pages/catalogue/wall-light/')
  const { tab, button, dialog, choose, state } = await site.open(id)
  await button('Add a page', tab.getByRole('group', { name: 'Categories' })).click()
  await eventually(() => dialog.locator('[role=option] > span').allTextContents()).toEqual([
    'Lighting',
    'Seating',
    'Tables',
    'Leuchten',
    'Sitzmöbel',
    'Tische',
  ])
  await dialog.getByRole('combobox').fill('Outdoor')
  await choose('Create')
  await state('Draft saved')
  await button('Publish').click()
  await eventually(() => site.text('/categories/outdoor/')).toContain('Wall light')
})

it('reorders, renames, trashes and restores in the tree, and warns of references', async () => {
  // So tall that the tree need not scroll during a drag.
  const { tab, button, dialog, command } = await site.open('', 'editor', {
    viewport: { width: 1440, height: 1200 },
  })
  const entry = (name) => tab.getByRole('treeitem', { name, exact: true })
  const children = async () =>
    (await site.json('GET', '/outline?selector=parent=/services/')).pages.map(({ path }) => path)
  await entry('Services').press('ArrowRight')
  await entry('Repairs').press('Alt+ArrowUp')
  await eventually(children).toEqual(['/services/repairs/', '/services/commissions/'])
  await entry('Imprint').dragTo(entry('Services'))
  await entry('Repairs').hover()
  await command('Rename', button('Actions', entry('Repairs')))
  await dialog.getByRole('textbox').fill('Mending')
  await button('Rename', dialog).click()
  await dialog.waitFor({ state: 'detached' })
  await eventually(children).toEqual(['/services/mending/', '/services/commissions/'])
  expect((await site.json('GET', '/pages/services/imprint/')).title).toBe('Imprint')

  await entry('Repairs').press('Delete')
  await dialog.getByText('/_menu/').waitFor()
  await button('Move to the trash', dialog).click()
  await eventually(children).toEqual(['/services/commissions/'])
  await tab.getByRole('link', { name: 'Trash' }).click()
  await button('Restore').click()
  await eventually(children).toHaveLength(2)
})

const longContent = Array.from({ length: 500 }, (_, index) =>
  block('heading', index % 3, { text: `Row ${index}.` }),
)

it('on a page of 500 blocks, paints only rows near the view, and reaches the rest', async () => {
  const { tab, head } = await site.open(await site.page('/tall/', longContent))
  const painted = () =>
    tab
      .locator('.block .head')
      .evaluateAll(
        (heads) =>
          heads.filter((each) => each.checkVisibility({ contentVisibilityAuto: true })).length,
      )
  const height = () => tab.locator('.blocks > ol').evaluate((list) => list.offsetHeight)
  await head('Row 0.').focus()
  await eventually(painted).toBeGreaterThan(10)
  expect(await painted()).toBeLessThan(100)
  const estimated = await height()

  await tab.keyboard.press('End')
  expect(await tab.locator(':focus').textContent()).toContain('Row 499.')
  const { y } = await head('Row 499.').boundingBox()
  expect(y).toBeGreaterThan(0)
  expect(y).toBeLessThan(tab.viewportSize().height)
  // A wrong estimate would make the list jump as rows come into view.
  await eventually(() =>
    head('Row 490.').evaluate((each) => each.checkVisibility({ contentVisibilityAuto: true })),
  ).toBe(true)
  expect(await height()).toBe(estimated)
})

it('on a page of 500 blocks, redraws only the row that is typed in', async () => {
  const { tab, head, field } = await site.open(await site.page('/long/', longContent))
  await head('Row 250.').click()
  await field('Text').focus()
  // A row cuts its label to 200 characters each time it renders.
  await tab.evaluate(() => {
    const { slice } = String.prototype
    window.drawn = 0
    String.prototype.slice = function (...range) {
      if (range[1] === 200 && this.includes('Row')) window.drawn++
      return slice.apply(this, range)
    }
  })
  await tab.keyboard.type('abcde')
  await head('abcde').waitFor()
  expect(await tab.evaluate(() => window.drawn)).toBe(5)
})

it('loads under 260 KB gzipped, the text editor included, under a strict policy', async () => {
  const { tab, head } = await site.open(
    await site.page('/light/', [block('text', 0, { html: 'Hi' })]),
  )
  await head('Hi').click()
  await tab.locator('.tiptap').waitFor()
  const urls = await tab.evaluate(() => [
    location.href,
    ...performance.getEntriesByType('resource').map(({ name }) => name),
  ])
  const bodies = await Promise.all(
    [...new Set(urls)]
      .filter((url) => /\/admin\/|schema/.test(url))
      .map(async (url) => (await tab.request.get(url)).body()),
  )
  const total = bodies.reduce((sum, body) => sum + gzipSync(body).length, 0)
  expect([total > 100_000, total < 260_000]).toEqual([true, true])
  expect(new Set(urls.filter((url) => url.endsWith('.js'))).size).toBeLessThan(15)
  const policy = (await site.server.fetch('/admin/')).headers.get('Content-Security-Policy')
  expect(policy).toMatch(
    /^default-src 'none'; script-src 'self'; style-src 'self';.*frame-ancestors 'none'$/,
  )
})
