import { expect, it } from 'vitest'
import { block, eventually, PASSWORD, useEditor } from '../support/editor.ts'

const site = useEditor()
const draftOf = async (id) => (await site.json('GET', `/drafts/${id}`)).draft?.content

it('writes nothing when a page and each of its blocks are only opened', async () => {
  const { id } = await site.json('GET', '/pages/gallery/')
  const { tab, state, errors } = await site.open(id)
  const writes = []
  tab.on(
    'request',
    (request) =>
      request.method() !== 'GET' &&
      !/\/(preview$|presence\?)/.test(request.url()) &&
      writes.push(request.url()),
  )
  for (const head of await tab.locator('.head').all()) await head.click()
  await tab.keyboard.press('Control+s')
  await state('No changes')
  expect([writes, await draftOf(id), errors]).toEqual([[], undefined, []])
})

it('saves fieldless and unknown items whole, and gives a duplicate new ids throughout', async () => {
  const id = await site.page('/odd/', [
    block('div'),
    block('ruler', 1),
    block('heading', 1, { text: 'x', level: 'h9', old: 1 }),
    block('retired', 0, { a: [1] }),
  ])
  const before = await site.content('/odd/')
  const { head, field, button, state } = await site.open(id)
  await field('Title').fill('New')
  await button('Publish').click()
  await state('Published')
  expect(await site.content('/odd/')).toEqual(before)

  await head('Box').press('Control+d')
  await state('Draft saved')
  const { content } = (await draftOf(id)).fields
  expect(content.map(({ type }) => type)).toEqual([
    'div',
    'ruler',
    'heading',
    'div',
    'ruler',
    'heading',
    'retired',
  ])
  expect(new Set(content.map((item) => item.id)).size).toBe(7)
})

it('keeps edits through a dropped connection and a reload', async () => {
  const id = await site.page('/offline/')
  const { tab, field, state } = await site.open(id)
  tab.on('dialog', (dialog) => dialog.accept())
  // In the page itself, since a save that is sent as the page unloads gets past the browser's routing.
  const dropSaves = () => {
    const send = window.fetch
    window.fetch = (url, init) =>
      localStorage.offline && init.method === 'PUT'
        ? Promise.reject(new TypeError('Failed to fetch'))
        : send(url, init)
  }
  await tab.addInitScript(dropSaves)
  await tab.evaluate(dropSaves)
  await tab.evaluate(() => localStorage.setItem('offline', 'yes'))
  await field('Summary').fill('Typed offline')
  await state('Not saved')
  await field('Title').fill('Just before the reload')
  await tab.reload()
  expect([await field('Summary').inputValue(), await field('Title').inputValue()]).toEqual([
    'Typed offline',
    'Just before the reload',
  ])
  expect(await draftOf(id)).toBe(undefined)

  await tab.evaluate(() => localStorage.removeItem('offline'))
  await state('Draft saved')
  expect((await draftOf(id)).fields.summary).toBe('Typed offline')
})

it('takes no save of its own for a conflict when its answer was lost', async () => {
  const id = await site.page('/lost/')
  const { tab, field, state } = await site.open(id)
  await tab.route('**/api/drafts/*', (route) => route.fetch().then(() => route.abort()), {
    times: 1,
  })
  await field('Title').fill('One')
  await state('Not saved')
  await field('Title').fill('Two')
  await state('Draft saved')
  expect((await draftOf(id)).title).toBe('Two')
})

it('keeps edits through an expired sign-in', async () => {
  const id = await site.page('/expired/')
  const { field, button, preview, state, user } = await site.open(id)
  // A first preview that is refused would open the sign-in dialog before anything is typed.
  await preview.locator('h1').waitFor()
  await site.server.api('DELETE', `/users/${user.id}/sessions`)
  await field('Summary').fill('Typed while signed out')
  await field('Password').fill(PASSWORD)
  await button('Sign in').click()
  await state('Draft saved')
  expect((await draftOf(id)).fields.summary).toBe('Typed while signed out')
})

it.each([
  ['Keep mine', 'Title', ['Second', undefined]],
  ['Take theirs', 'Title', ['First', undefined]],
])(
  'gives the second of two tabs a conflict, which "%s" resolves',
  async (choice, name, expected) => {
    const id = await site.page(`/${choice.replace(' ', '-').toLowerCase()}/`)
    const [first, second] = [await site.open(id), await site.open(id)]
    await first.field('Title').fill('First')
    await first.state('Draft saved')
    await second.field(name).fill('Second')
    await second.dialog.getByText('saved other changes').waitFor()
    expect(await second.button('Combine both').count()).toBe(0)
    await second.button(choice).click()
    await second.state('Draft saved')
    const { title, fields } = await draftOf(id)
    expect([title, fields.summary, await second.field('Title').inputValue()]).toEqual([
      ...expected,
      expected[0],
    ])
  },
)

it('does not publish over a change that came through the API, until it is resolved', async () => {
  const { field, button, state } = await site.open(await site.page('/overtaken/'))
  await field('Summary').fill('Mine')
  await state('Draft saved')
  await site.json('PATCH', '/pages/overtaken/', { title: 'Theirs' })
  await button('Publish').click()
  await button('Combine both').click()
  await button('Publish').click()
  await eventually(() => site.text('/overtaken/')).toMatch(/<h1>Theirs<\/h1>.*Mine/)
})

it('brings a discarded draft back by undo, and schedules it', async () => {
  const id = await site.page('/later/')
  const { tab, field, button, dialog, state, command } = await site.open(id)
  await field('Title').fill('Regretted')
  await command('Discard')
  await button('Discard', dialog).click()
  await state('No changes')
  expect([await draftOf(id), await field('Title').inputValue()]).toEqual([undefined, '/later/'])
  await button('Undo').click()
  await command('Publish later')
  await button('Schedule').click()
  await tab.getByText('It will be published on').waitFor()
  expect((await draftOf(id)).title).toBe('Regretted')
})
