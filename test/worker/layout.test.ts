import { field } from 'flexedge'
import { contentRenderer, grid, heading, table } from 'flexedge/uikit'
import { expect, it } from 'vitest'
import { block, blocksSite } from '../support/site.ts'

const settings = { renderer: contentRenderer, blocks: [grid, heading, table] }
const cells = (...texts) => texts.map((text) => block('heading', 1, { text }))

it('gives each cell of a grid its share, row after row, and none to a block that prints nothing', async () => {
  const fields = { columns: '2:1', classes: 'own uk-child-width-1-3@m', noWrap: true }
  expect(
    await blocksSite(settings).show([block('grid', 0, fields), ...cells('', 'a', 'b', 'c')]),
  ).toBe(
    '<div class="uk-grid own" data-uk-grid><div class="uk-width-2-3@s"><h2>a</h2></div><div class="uk-width-1-3@s"><h2>b</h2></div><div class="uk-width-2-3@s"><h2>c</h2></div></div>',
  )
})

it('prints a grid without columns by its classes alone', async () => {
  expect(
    await blocksSite(settings).show([
      block('grid', 0, { classes: 'uk-child-width-1-3@m' }),
      ...cells('a'),
    ]),
  ).toBe('<div class="uk-grid uk-child-width-1-3@m" data-uk-grid><div><h2>a</h2></div></div>')
})

it("prints a cell's line break", async () => {
  expect(
    await blocksSite(settings).show([block('table', 0, { rows: 'a\t"<b>\nc"', header: false })]),
  ).toContain('<tbody><tr><td>a</td><td>&lt;b&gt;<br>c</td></tr></tbody>')
})

it.each([
  [[], /"Two" has no blocks/],
  [[{ type: 'card' }], /"Two" has the block "card", which its blocks field lacks/],
  [[{ type: 'heading', fields: { title: 'a' } }], /"Two" sets "title" on "heading"/],
])('refuses the preset %j at start-up', (blocks, message) => {
  expect(() => field.blocks({ ...settings, presets: [{ title: 'Two', blocks }] })).toThrow(message)
})
