import { expect, it } from 'vitest'
import { block, eventually, useEditor } from '../support/editor.ts'
import { startExample } from '../support/example-server.ts'

const WORKER = `
  import { createWorker, defineBlock, defineTemplate, field, html } from 'flexedge'
  import { contentRenderer, grid, heading, text } from 'flexedge/uikit'
  import { site } from './site/site.ts'

  const item = (name, render) => defineBlock({ name, fields: { a: field.text(), b: field.text() }, render })
  const box = (name, more) => defineBlock({ name, container: true, ...more, render(_, ctx) {
    ctx.setCloseTag('</div>')
    return html\`<div class="\${name}">\`
  } })
  const types = [
    item('figure', ({ a }, ctx) => {
      ctx.setCloseTag(html\`<figcaption>\${a}</figcaption></figure>\`)
      return html\`<figure>\`
    }),
    item('swapped', ({ a, b }) => html\`<h3>\${b}</h3><p>\${a}</p>\`),
    item('joined', ({ a, b }) => html\`<p>\${a}, \${b}</p>\`),
    item('loud', ({ a }) => html\`<p>\${a.toUpperCase()}</p>\`),
    item('spoken', ({ a }) => html\`<i style="position:absolute;width:1px;overflow:hidden">\${a}</i><p>\${a}</p>\`),
    item('labelled', ({ a }) => html\`<b>Note</b> <p>\${a}</p>\`),
    { ...grid, palette: { fields: { columns: '1:1' }, children: [{ type: 'cell' }, { type: 'cell' }] } },
    box('cell', { within: 'grid' }),
    box('team', { fields: { name: field.text({ required: true }), accent: field.color({ default: '#1e87f0' }) } }),
    defineBlock({ name: 'member', within: 'team', fields: { a: field.text() }, render: ({ a }) => a }),
  ]
  const own = defineTemplate({
    name: 'own',
    fields: { content: field.blocks({ renderer: contentRenderer, blocks: [heading, text, ...types] }) },
    render: ({ fields }) => html\`<main>\${fields.content.render()}</main>\`,
  })
  const event = defineTemplate({
    name: 'event',
    fields: { starts: field.date({ columnWidth: 50 }), ends: field.date({ columnWidth: 50 }), doors: field.datetime() },
    validate: ({ title, fields: { starts, ends } }) =>
      title === 'Closed' ? 'No events are taken now' : { ends: ends < starts && 'The end must not be before the start' },
    render: ({ title }) => html\`<h1>\${title}</h1>\`,
  })
  export default createWorker({ ...site, templates: [...site.templates, own, event] })`

const site = useEditor(() => startExample({ source: WORKER }))

let pages = 0
async function open(...content) {
  const id = await site.page(`/own-${++pages}/`, content, { template: 'own' })
  return {
    ...(await site.open(id)),
    saved: () => eventually(async () => (await site.draft(id))?.map(([, fields]) => fields)),
  }
}

it.each([
  [
    'after its children',
    [block('figure', 0, { a: 'Oak' }), block('heading', 1, { text: 'Ash' })],
    'figcaption',
    [{ a: 'Oak!' }, { text: 'Ash' }],
  ],
  [
    'beside an equal one, in another order',
    [block('swapped', 0, { a: 'Oak', b: 'Oak' })],
    'h3',
    [{ a: 'Oak', b: 'Oak!' }],
  ],
  [
    'in one text with another',
    [block('joined', 0, { a: 'Ash', b: 'Oak '.repeat(30).trim() })],
    'p',
    [{ a: 'Ash', b: `${'Oak '.repeat(30).trim()}!` }],
  ],
  ['after a copy for screen readers', [block('spoken', 0, { a: 'Oak' })], 'p', [{ a: 'Oak!' }]],
])(
  "types into the value that a site's own block prints %s",
  async (_name, content, element, expected) => {
    const { tab, preview, clickInto, saved } = await open(...content)
    await clickInto(preview.locator(element))
    await preview.locator(`${element} [contenteditable]:focus`).waitFor()
    await tab.keyboard.press('Control+End')
    await tab.keyboard.type('!')
    await saved().toEqual(expected)
  },
)

it('keeps the caret where the block type goes on to print the value in another way', async () => {
  const { tab, preview, clickInto, saved, state } = await open(block('loud', 0, { a: 'OAK' }))
  await clickInto(preview.locator('p'))
  const rendered = tab.waitForResponse(/preview$/)
  await tab.keyboard.press('ArrowLeft')
  await tab.keyboard.type('a')
  await rendered
  await tab.keyboard.type('b')
  await state('Draft saved')
  await tab.keyboard.type('c')
  await saved().toEqual([{ a: 'OAabcK' }])
  await tab.keyboard.press('Escape')
  await preview.getByText('OAABCK', { exact: true }).waitFor()
})

it("leads to the form where the value cannot be told from the block type's own words, and there Enter goes on in a text", async () => {
  const { tab, preview, saved } = await open(block('labelled', 0, { a: 'Note' }))
  await preview.locator('b').click()
  await tab.locator('.block-form input:focus').waitFor()
  await tab.keyboard.type('s\n')
  await tab.locator('.tiptap:focus').waitFor()
  await tab.keyboard.type('More')
  await saved().toEqual([{ a: 'Notes' }, { html: '<p>More</p>' }])
})

it('keeps writing in the column that was clicked, and undoes a choice of columns in one step', async () => {
  const { tab, preview, outline, head, button } = await open()
  const rows = () => eventually(async () => (await outline()).join(', ').toLowerCase())
  await preview.getByText('Write here').click()
  await tab.keyboard.type('/grid\n')
  await tab.getByRole('radio', { name: 'Three columns' }).check()
  await rows().toBe('0 grid, 1 cell, 1 cell, 1 cell, 0 text')
  await button('Undo').click()
  await rows().toBe('0 grid, 1 cell, 1 cell, 0 text')
  await button('Redo').click()
  await preview.locator('[data-fx-empty]').nth(2).waitFor()
  await preview.locator('.cell').nth(1).click()
  await tab.keyboard.type('/heading\nOak\nAsh /member\n')
  // A member needs a team, and that needs a name.
  await tab.locator('[data-field-path$=".name"] input:focus').waitFor()
  await head('Grid').click()
  await tab.getByRole('radio', { name: 'Two columns' }).check()
  await rows().toBe('0 grid, 1 cell, 1 cell, 2 heading, 2 text, 2 team, 3 member, 0 text')
})

it('takes a colour from the well or as text, and falls back to the default', async () => {
  const { tab, head, field, saved } = await open(block('team', 0, { name: 'A' }))
  await head('team').click()
  const [well, text] = [field('Accent: pick a colour'), field('Accent')]
  await well.fill('#112233')
  await tab.keyboard.press('Tab')
  await tab.keyboard.type('F0A8')
  await text.blur()
  await tab.getByText('This is not a hex colour').waitFor()
  await text.fill('F0A')
  await saved().toEqual([{ name: 'A', accent: '#ff00aa' }])
  await text.fill('')
  await saved().toEqual([{ name: 'A', accent: null }])
  expect(await well.inputValue()).toBe('#1e87f0')
})

it("shows the errors of a template's validate at their fields, and publishes once they are fixed", async () => {
  const fields = { starts: '2027-03-02', ends: '2027-03-03' }
  const { tab, field, button, state } = await site.open(
    await site.page('/fair/', [], { template: 'event', title: 'Fair', fields }),
  )
  await field('Starts').fill('2027-03-04')
  await button('Publish').click()
  await tab
    .locator('[data-field-path="ends"]')
    .getByText('The end must not be before the start')
    .waitFor()
  await eventually(() => field('Ends').evaluate((input) => input === document.activeElement)).toBe(
    true,
  )

  // The other field fixes it too.
  await field('Starts').fill('2027-03-03')
  await tab
    .locator('[data-field-path="ends"]')
    .getByText('The end must')
    .waitFor({ state: 'detached' })
  await field('Starts').fill('2027-03-04')
  await field('Ends').fill('2027-03-05')
  await field('Title').fill('Closed')
  await button('Publish').click()
  await eventually(() => tab.getByLabel('Needs attention').textContent()).toBe(
    'Page No events are taken now',
  )

  await field('Title').fill('Spring fair')
  await button('Publish').click()
  await state('Published')
  expect((await site.json('GET', '/pages/fair/')).fields).toEqual({
    starts: '2027-03-04',
    ends: '2027-03-05',
  })
})

it("lists a time that has no zone as one in the site's", async () => {
  const id = await site.page('/events/')
  await site.page('/events/talk/', [], { template: 'event', fields: { doors: '2027-03-02T10:00' } })
  const { tab } = await site.open(`children/${id}`, 'editor', { timezoneId: 'Asia/Tokyo' })
  await eventually(() => tab.locator('tbody tr').textContent()).toMatch(/Mar 2, 2027, 10:00\sAM/)
})
