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

it('saves fieldless and unknown blocks whole, and gives a duplicate new ids throughout', async () => {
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
  expect(new Set(content.map((each) => each.id)).size).toBe(7)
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
  ['Keep mine', 'Title', ['Second', 'Kept']],
  ['Take theirs', 'Title', ['First', 'Kept']],
])(
  'gives the second of two tabs a conflict, which "%s" resolves',
  async (choice, name, expected) => {
    const id = await site.page(`/${choice.replace(' ', '-').toLowerCase()}/`)
    const [first, second] = [await site.open(id), await site.open(id)]
    await second.tab.route('**/presence*', (route) => route.abort())
    await first.field('Summary').fill('Kept')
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

it('carries a text through other types and a template, names what goes, and has it in the history after a reload', async () => {
  const html = '<p>Oak is <strong>strong</strong>.</p><p>Ash bends.</p>'
  const id = await site.page('/retyped/', [block('text')])
  const { tab, head, button, dialog, choose, command, state } = await site.open(id)
  await head('Text').click()
  await tab.locator('.tiptap:focus').waitFor()
  await tab.keyboard.type('Oak is **strong**.\nAsh bends.')
  await head('Oak').press('Alt+t')
  await choose('Markdown')
  await eventually(() => site.draft(id)).toEqual([
    ['markdown', { source: 'Oak is **strong**.\n\nAsh bends.' }],
  ])
  await head('Oak').press('Alt+t')
  await choose('Heading')
  await dialog.getByText('not its formatting').waitFor()
  await button('Change', dialog).click()
  await eventually(() => site.draft(id)).toEqual([
    ['heading', { text: 'Oak is strong.' }],
    ['text', { html: '<p>Ash bends.</p>' }],
  ])

  await command('Change the template')
  await dialog.getByLabel('Template').selectOption('category')
  await button('Change', dialog).click()
  await dialog.locator('dd', { hasText: 'Ash bends.' }).waitFor()
  await button('Change', dialog).click()
  await eventually(async () => (await draftOf(id)).fields).toEqual({})

  await tab.reload()
  await command('History')
  await dialog
    .getByRole('button', { name: /^Draft, before a larger change/ })
    .nth(1)
    .click()
  await dialog.locator('ins', { hasText: '**strong**' }).waitFor()
  await button('Restore this draft').click()
  await state('Draft saved')
  await head('Oak').press('Alt+t')
  await choose(/^Text$/)
  await eventually(async () => (await site.draft(id))[0][1].html?.replace('\n', '')).toBe(html)
})

it('loses nothing by a change of type while the draft cannot be saved', async () => {
  const id = await site.page('/unsaved-type/', [block('heading', 0, { anchor: 'a' })])
  const { tab, head, button, dialog, choose, outline } = await site.open(id)
  await tab.route(`**/api/drafts/${id}`, (route) => route.abort())
  await head('Heading').click()
  await tab.keyboard.type('New')
  await head('New').press('Alt+t')
  await choose('Quote')
  await button('Change', dialog).click()
  await dialog.getByText('has to be saved first').waitFor()
  expect(await outline()).toEqual(['0 Heading'])
})

it('types into a row that was clicked, and takes no letter or Backspace on a row for a command', async () => {
  const id = await site.page('/clicked/', [block('heading', 0, { text: 'Oak' }), block('ruler')])
  const { tab, head } = await site.open(id)
  await head('Ruler').click()
  for (const key of ['h', 't', 'a', 'Backspace', 'Delete']) await tab.keyboard.press(key)
  await head('Oak').click()
  await tab.keyboard.type(' h')
  await eventually(async () =>
    (await draftOf(id))?.fields.content.map(({ fields, hidden }) => [fields, hidden]),
  ).toEqual([
    [{ text: 'Oak h' }, undefined],
    [{}, undefined],
  ])
})

it('reads a decimal comma, and publishes neither a number that is none nor an empty title', async () => {
  const id = await site.page(
    '/priced/',
    [block('ruler'), block('accordion', 0, { title: 'Care' })],
    { template: 'product' },
  )
  const { tab, head, field, button, state } = await site.open(id)
  const faults = tab.getByRole('list', { name: 'Needs attention' })
  const title = field('Title').first()
  await title.fill(' ')
  await button('Publish').click()
  await faults.getByText('A page needs a title').waitFor()
  await tab.keyboard.type('Lamp')
  await field('Price in euros').pressSequentially('19 euros')
  await head('Care').click()
  await tab.keyboard.press('Control+a')
  await tab.keyboard.press('Backspace')
  await head('Ruler').click()
  await button('Publish').click()
  await faults.getByRole('button', { name: 'Block 2, Accordion panel: Title' }).click()
  expect(await tab.locator('body').innerText()).not.toContain('fields.')
  await tab.keyboard.type('Mended')
  await button('Price in euros', faults).click()
  await tab.keyboard.press('Control+a')
  await tab.keyboard.type('19,90')
  await button('Publish').click()
  await state('Published')
  expect(await site.json('GET', '/pages/priced/')).toMatchObject({
    title: ' Lamp',
    fields: { price: 19.9, content: [{}, { fields: { title: 'Mended' } }] },
  })
})

it("shows two people each other, merges their paragraphs, and keeps the other's through an undo", async () => {
  const id = await site.page('/together/', [
    block('text', 0, { html: '<p>One</p><p>Two</p><p>Three</p>' }),
  ])
  const saved = () =>
    eventually(async () =>
      (await site.draft(id))?.[0][1].html
        .replace(/<\/?p>/g, ' ')
        .trim()
        .split(/ +/),
    )
  async function write({ tab, preview, clickInto }, paragraph, words) {
    await clickInto(preview.getByText(paragraph))
    await tab.keyboard.press('End')
    await tab.keyboard.insertText(words)
  }
  const first = await site.open(id)
  await first.preview.getByText('One').waitFor()
  const second = await site.open(id)
  await second.tab.getByText(`${first.user.email} has this page open too`).waitFor()
  // Their changes arrive only as its own are saved.
  await second.tab.route('**/presence*', (route) => route.abort())
  await write(first, 'One', '1')
  await write(first, 'Three', '3')
  await saved().toEqual(['One1', 'Two', 'Three3'])
  await write(second, 'Two', '2')
  await saved().toEqual(['One1', 'Two2', 'Three3'])
  await second.tab.keyboard.insertText('!')
  await saved().toEqual(['One1', 'Two2!', 'Three3'])
  await first.tab.evaluate(() => document.dispatchEvent(new Event('visibilitychange')))
  await first.preview.getByText('Two2!').waitFor()
  for (const _ of [1, 2]) await second.tab.keyboard.press('Control+z')
  await saved().toEqual(['One1', 'Two', 'Three3'])
})

it('does not publish changes that were merged in unseen', async () => {
  const id = await site.page('/unseen/')
  const [first, second] = [await site.open(id), await site.open(id)]
  await second.tab.route('**/presence*', (route) => route.abort())
  await second.field('Summary').fill('Mine')
  await second.state('Draft saved')
  await first.tab.reload()
  await first.field('Title').fill('Not ready')
  await first.state('Draft saved')
  await second.button('Publish').click()
  await second.tab.getByText('Not published yet').waitFor()
  expect([
    await second.field('Title').inputValue(),
    (await site.json('GET', '/pages/unseen/')).rev,
  ]).toEqual(['Not ready', 1])
})

it('writes no new page over the home page, while the tree is unknown or once it is out of date', async () => {
  const home = await site.json('GET', '/pages/')
  const { tab, button, dialog, field } = await site.open('')
  async function create(title, answerOutline) {
    await tab.goto('about:blank')
    await tab.route('**/api/outline?*', answerOutline)
    await tab.goto('/admin/')
    await button('Create a page').or(button('Create the home page')).click()
    await field('Title').fill(title)
    await button('Create', dialog).click()
  }
  let requests = 0
  await create('Early', (route) => ++requests > 1 && route.continue())
  await eventually(() => site.json('GET', '/pages/early/')).toMatchObject({ title: 'Early' })

  await create('Late', (route) => route.fulfill({ json: { pages: [] } }))
  await dialog.getByText('If-None-Match').waitFor()
  expect(await site.json('GET', '/pages/')).toMatchObject({ title: home.title, rev: home.rev })
})
