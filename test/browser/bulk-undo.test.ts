import { expect, it } from 'vitest'
import { eventually, useEditor } from '../support/editor.ts'

const site = useEditor()
const countOf = async (selector) =>
  (await site.json('GET', `/outline?${new URLSearchParams({ selector, count: true })}`)).total

async function openShelf(path, count) {
  const id = await site.page(path)
  const pages = Array.from({ length: count }, (_, index) => ({
    path: `${path}p${index}/`,
    template: 'product',
    title: `Item ${index}`,
    fields: { price: 1 },
  }))
  await site.json('POST', '/import', { pages })
  const opened = await site.open(`children/${id}`)
  const { tab, button, dialog } = opened
  return {
    ...opened,
    told: (text) => tab.getByText(text).waitFor(),
    async setPrice(price, pages = count) {
      await button(`Select all ${pages}`).click()
      await button('Set a field…').click()
      await dialog.getByLabel('Price in euros').fill(price)
      await button(`Change ${pages} pages`).click()
    },
    /** The next request takes effect, but its answer is lost. */
    loseAnswer: (url) =>
      tab.route(url, (route) => route.fetch().then(() => route.abort()), { times: 1 }),
  }
}

it('goes on with an undo after Escape, a failed request and a reload', async () => {
  const { tab, button, dialog, told, setPrice, loseAnswer } = await openShelf('/resumed/', 110)
  await setPrice('2')
  await told('Changed 110 pages.')
  const escapeFirst = async (route) => {
    await dialog.press('Escape')
    await eventually(() => tab.getByRole('dialog').count()).toBe(0)
    await route.continue()
  }
  await tab.route('**/api/bulk', escapeFirst, { times: 1 })
  await button('Undo').click()
  await told('Undone for 50 pages. It stopped with 60 to go.')
  await loseAnswer('**/api/bulk')
  await button('Undo').click()
  await told('It stopped with 60 to go. The server cannot be reached.')
  await site.json('PATCH', '/pages/resumed/p109/', { fields: { price: 3 } })
  await tab.reload()
  await button('Undo').click()
  await told(/^Undone for 109 pages. 1 could not be changed.$/)
  expect([await countOf('parent=/resumed/, price=1'), await button('Undo').count()]).toEqual([
    109, 0,
  ])
})

it('keeps an unfinished undo of the trash through a later change', async () => {
  const { tab, button, dialog, told, setPrice, loseAnswer } = await openShelf('/binned/', 3)
  for (const name of ['Item 0', 'Item 1']) await tab.getByLabel(`Select ${name}`).check()
  await button('Trash…').click()
  await button('Move to the trash', dialog).click()
  await told('Trashed 2 pages.')
  await tab.route('**/restore', (route) => route.abort(), { times: 1 })
  await loseAnswer('**/restore')
  await button('Undo').click()
  await told('Undone for 1 page. It stopped with 1 to go.')
  await setPrice('2', 2)
  await told('Changed 2 pages.')
  await tab.reload()
  await button('Undo').first().click()
  await told(/^Undone for 2 pages.$/)
  expect(await countOf('parent=/binned/')).toBe(3)
})

it('goes on with an undo of unpublishing, and of a move, whose answers were lost', async () => {
  await site.page('/target/', [], { title: 'Target' })
  const { button, dialog, choose, told, loseAnswer } = await openShelf('/lost/', 2)
  for (const [action, answer, url] of [
    ['Unpublish…', () => button('Unpublish', dialog).click(), '**/api/bulk'],
    [
      'Move…',
      () =>
        dialog
          .getByRole('combobox')
          .fill('target')
          .then(() => choose('Target')),
      '**/api/bulk',
    ],
  ]) {
    await button('Select all 2').click()
    await button(action).click()
    await answer()
    await told(/^(Unpublished|Moved) 2 pages/)
    await loseAnswer(url)
    await button('Undo').click()
    await told('It stopped with 2 to go.')
    await button('Undo').click()
    await told(/^Undone for 2 pages.$/)
    expect(await countOf('parent=/lost/, status=published')).toBe(2)
  }
})

it('sends no invalid value, and keeps the undo through a change that changes nothing', async () => {
  const { tab, button, dialog, told, setPrice } = await openShelf('/priced/', 2)
  await setPrice('2')
  await told('Changed 2 pages.')
  const sent = []
  tab.on('request', (request) => request.url().endsWith('/bulk') && sent.push(request))
  await setPrice('+10%')
  for (const [problem, next] of [
    ['This is not a number', '-1'],
    ['It has to be at least 0', '2'],
  ]) {
    await dialog.getByText(problem).waitFor()
    await dialog.getByLabel('Price in euros').fill(next)
    await button('Change 2 pages').click()
  }
  await told('2 needed no change.')
  expect(sent.length).toBe(1)
  await button('Undo').click()
  await eventually(() => countOf('parent=/priced/, price=1')).toBe(2)
})
