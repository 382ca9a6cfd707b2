import { expect, it } from 'vitest'
import { axeFindings } from '../support/browser.ts'
import { block, eventually, useEditor } from '../support/editor.ts'
import { startExample } from '../support/example-server.ts'

const WORKER = `
  import { createWorker } from 'flexedge'
  import { site } from './site/site.ts'
  export default createWorker({ ...site, languages: { ...site.languages, fa: '/fa/' } })`

const site = useEditor(() => startExample({ source: WORKER }))

it('translates a page beside its original, and sees it marked once that has changed', async () => {
  const id = await site.page(
    '/about/tools/',
    [block('heading', 0, { text: 'Sharp chisels' }), block('button', 0, { page: '/contact/' })],
    { title: 'Tools' },
  )
  const { tab, button, command, dialog, field, head, state, errors } = await site.open(id)
  await command('Translate into German…', button('English'))
  await field('Title in German').fill('Werkzeug')
  await button('Translate', dialog).click()
  const original = tab.getByRole('complementary', { name: 'Original' })
  await original.getByText('Sharp chisels').waitFor()
  await head('Sharp chisels').click()
  await original.locator('[aria-current]', { hasText: 'Sharp chisels' }).waitFor()
  await field('Text').fill('Scharfe Beitel')
  await button('Publish').click()
  await state('Published')
  expect(await site.text('/de/wer-wir-sind/werkzeug/')).toMatch(
    /Scharfe Beitel.*href="\/de\/kontakt\/"/s,
  )
  expect(await axeFindings(tab)).toEqual([])

  await command('English: Tools', button('German'))
  await button('English').waitFor()
  await head('Sharp chisels').click()
  await field('Text').fill('Sharp planes')
  await button('Publish').click()
  await state('Published')

  await tab.getByRole('link', { name: 'Translations' }).click()
  await tab.getByLabel('State').selectOption('outdated')
  await eventually(() => tab.locator('tbody tr').allInnerTexts()).toEqual([
    expect.stringMatching(/Tools\s+Outdated/),
  ])
  expect(await axeFindings(tab)).toEqual([])
  await command('Open the translation', button('Actions for Tools'))
  await tab.getByText('The English original has changed since this was translated.').waitFor()
  await eventually(() => original.locator('del, ins').allInnerTexts()).toEqual([
    'chisels',
    'planes',
  ])
  await eventually(() => button('Mark as up to date').isEnabled()).toBe(true)

  await site.json('PATCH', '/pages/about/tools/', { title: 'Hand tools' })
  await button('Mark as up to date').click()
  await tab.getByText('has changed once more').waitFor()
  await eventually(() => original.locator('del, ins').allInnerTexts()).toEqual([
    'Tools',
    'Hand tools',
  ])
  await field('Title').fill('Handwerkzeug')
  await button('Publish and mark as up to date').click()
  await tab.getByText('This is translated from English.').waitFor()
  expect(await site.text('/de/wer-wir-sind/werkzeug/')).toContain('Handwerkzeug')
  expect([
    (await site.json('GET', '/translations?language=de&state=outdated')).records,
    errors.filter((error) => !error.includes('409')),
  ]).toEqual([[], []])
})

it('edits a right-to-left page', async () => {
  await site.page('/fa/', [], { translationOf: '/' })
  const id = await site.page(
    '/fa/درباره/',
    [block('text', 0, { html: '<p>Flexedge یک ابزار است</p>' })],
    { title: 'درباره' },
  )
  const { tab, button, field, head, preview, state } = await site.open(id)
  const direction = (element) =>
    element.evaluate((node) => `${node.lang} ${getComputedStyle(node).direction}`)
  await head('Flexedge').click()
  const text = tab.locator('.tiptap')
  expect([await direction(field('Summary')), await direction(text)]).toEqual(['fa rtl', 'fa rtl'])
  await text.click()
  await tab.keyboard.press('Control+End')
  await tab.keyboard.type(' و می\u200cخواهم')
  await field('Summary').fill('خلاصه ۱۲')
  await preview.getByText('خلاصه ۱۲').waitFor()
  expect(await direction(preview.locator('html'))).toBe('fa rtl')
  await button('Publish').click()
  await state('Published')
  expect(await site.text('/fa/درباره/')).toContain('<p>Flexedge یک ابزار است و می\u200cخواهم</p>')
})

it('links an existing page after naming the value that it gives up, shares that field, and unlinks it', async () => {
  const id = await site.page('/de/katalog/bank/', [], {
    template: 'product',
    title: 'Bank',
    fields: { price: 1 },
  })
  const { price } = (await site.json('GET', '/pages/catalogue/plank-bench/')).fields
  const { tab, button, command, choose, dialog, field, state } = await site.open(id)
  await command('Link an existing page…', button('German'))
  await dialog.getByRole('combobox').fill('Plank')
  await choose('Plank bench')
  await dialog.getByText(`changes from 1 to ${price}`).waitFor()
  await button('Link', dialog).click()
  await eventually(() => field('Price in euros').inputValue()).toBe(String(price))

  await field('Price in euros').fill('77')
  await button('Add a page', tab.getByRole('group', { name: 'Categories' })).click()
  await dialog.getByRole('combobox').fill('Bänke')
  await choose('Create “Bänke”')
  await tab.getByRole('group', { name: 'Categories' }).getByText('Bänke').waitFor()
  await button('Publish').click()
  await state('Published')
  expect([
    (await site.json('GET', '/pages/catalogue/plank-bench/')).fields.price,
    (await site.json('GET', '/pages/de/kategorien/bänke/')).title,
  ]).toEqual([77, 'Bänke'])

  await command('Unlink this page…', button('German'))
  await button('Unlink', dialog).click()
  await eventually(async () => (await site.json('GET', `/translations/${id}`)).pages.length).toBe(1)
})

it("translates a region, and shows a block's default in the page's language", async () => {
  const { tab, button, command, dialog, field, head, state } = await site.open(
    (await site.json('GET', '/pages/_settings/')).id,
  )
  await command('Translate into German…', button('English'))
  await button('Translate', dialog).click()
  await button('German').waitFor()
  await field('Name of the site').fill('Nordlicht')
  await button('Publish').click()
  await state('Published')
  expect([await site.text('/de/blog/'), await site.text('/blog/')]).toEqual([
    expect.stringContaining('Blog · Nordlicht'),
    expect.stringContaining('Blog · Northlight'),
  ])

  await tab.goto(`/admin/#/pages/${(await site.json('GET', '/pages/de/kontakt/')).id}`)
  await head('Kontakt').click()
  expect(await field('Button').inputValue()).toBe('Senden')
})

it('keeps a price from another language through a merge and through an old revision', async () => {
  const { id } = await site.json('GET', '/pages/de/katalog/bocktisch/')
  const setPrice = (price) =>
    site.json('PATCH', '/pages/catalogue/trestle-table/', { fields: { price } })
  const priceOf = async () =>
    (await site.json('GET', '/pages/catalogue/trestle-table/')).fields.price
  const { tab, button, command, dialog, field, state } = await site.open(id)
  await field('Summary').waitFor()
  await setPrice(2000)
  await field('Summary').fill('Neu')
  await tab.getByText('were merged in').waitFor()
  await button('Publish').click()
  await state('Published')
  expect(await priceOf()).toBe(2000)

  await command('History…')
  await dialog.getByRole('button', { name: /^Revision 1\b/ }).click()
  await button('Restore revision 1', dialog).click()
  await tab.getByText('Restored as a draft').waitFor()
  expect([await field('Price in euros').inputValue(), await field('Summary').inputValue()]).toEqual(
    ['2000', expect.stringContaining('sechs')],
  )
})

it("offers pages in the page's own language first", async () => {
  const id = await site.page('/stool/', [], { template: 'product', title: 'Stool' })
  await site.page('/trestle/', [], { template: 'product', title: 'Trestle' })
  const german = await site.page('/de/hocker/', [], { template: 'product', title: 'Hocker' })
  for (const [page, order] of [
    [id, /^e+d+$/],
    [german, /^d+e+$/],
  ]) {
    const { tab, button, dialog } = await site.open(page)
    await button('Add a page', tab.getByRole('group', { name: 'Goes well with' })).click()
    await eventually(async () =>
      (await dialog.getByRole('option').allTextContents())
        .map((text) => (text.includes('/de/') ? 'd' : 'e'))
        .join(''),
    ).toMatch(order)
  }
})
