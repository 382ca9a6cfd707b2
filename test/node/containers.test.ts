import { describe, expect, it } from 'vitest'
import { blockTypeFor, newBranch } from '../../src/admin/editing/blocks.ts'
import { fitCells } from '../../src/admin/editing/columns.ts'
import { place } from '../../src/admin/editing/place.ts'
import { withOffered, withTaken } from '../../src/admin/preview/offered-blocks.ts'
import { Content } from '../../src/importers/wordpress/content.ts'

const type = (name, fields = [], more = {}) => ({
  name,
  fields,
  mappings: fields.map(({ name }) => ({ name, storedAs: name })),
  ...more,
})
const COLUMNS = { name: 'value', type: 'options', input: 'columns' }
const TITLE = { name: 'value', type: 'text' }
const holding = (...children) => ({ container: true, palette: { children } })
const items = [
  type('text', [{ name: 'value', type: 'markup' }]),
  type('rule'),
  type('grid', [COLUMNS], holding({ type: 'col' }, { type: 'col' })),
  type('col', [], { container: true, within: 'grid' }),
  type('tiles', [COLUMNS], holding({ type: 'tile' })),
  type('tile', [TITLE], { within: 'tiles', palette: { fields: { value: 'Sample' } } }),
  type(
    'prices',
    [],
    holding(
      { type: 'plan' },
      { type: 'perk', depth: 2 },
      { type: 'plan', fields: { value: 'Pro' } },
      { type: 'rule' },
    ),
  ),
  type('plan', [TITLE], {
    container: true,
    within: 'prices',
    palette: { fields: { value: 'Free' } },
  }),
  type('perk', [], { within: 'plan' }),
]
const field = { items }
const without = (name) => ({ items: items.filter((each) => each.name !== name) })

/** `-text=Oak` is a text at depth 1, and a `?` after it hides it. */
const parse = (text) =>
  text.split(' ').map((word, index) => {
    const [, dashes, type, value, hidden] = /^(-*)(\w+)(?:=([^?]*))?(\?)?$/.exec(word)
    const fields = value ? { value } : {}
    return { id: `${text}/${index}`, type, depth: dashes.length, fields, hidden: Boolean(hidden) }
  })
const print = (blocks) =>
  blocks
    .map(
      ({ type, depth, fields: { value }, hidden }) =>
        '-'.repeat(depth) + type + (value ? `=${value}` : '') + (hidden ? '?' : ''),
    )
    .join(' ')

describe('a new block', () => {
  const prices = blockTypeFor(field, { type: 'prices' })
  it('starts with the children of its palette entry', () => {
    expect(print(newBranch(field, prices))).toBe('prices -plan=Free --perk -plan=Pro -rule')
  })
  it('lacks a child of an unknown type, and its descendants', () => {
    expect(print(newBranch(without('plan'), prices))).toBe('prices -rule')
  })
})

it.each([
  ['fills the row', 2, 'grid=1:1:1 -col -col rule', 'grid=1:1:1 -col -col -col rule'],
  [
    'fills the last row',
    1,
    'grid=1:1 -col -col -col --rule',
    'grid=1:1 -col -col -col --rule -col',
  ],
  ['drops empty ones at the end', 4, 'grid=1:1 -col -col -col --text -col', 'grid=1:1 -col -col'],
  ['keeps a text', 3, 'grid=1:1 -col -col -col --text=Oak', undefined],
  ['keeps a block without fields', 3, 'grid=1:1 -col -col -col --rule', undefined],
  ['keeps a block whose type is gone', 3, 'grid=1:1 -col -col -col --gone', undefined],
  ['counts no hidden column', 1, 'grid=1:1 -col? -col', 'grid=1:1 -col? -col -col'],
  ['ignores proportions', 2, 'grid=2:1 -col -col -col -col', undefined],
  ['ignores the choice of none', 2, 'grid -col -col', undefined],
  ['leaves a grid of other blocks', 2, 'grid=1:1:1 -col -text', undefined],
  ['drops an untouched sample', 3, 'tiles=1:1 -tile -tile -tile=Sample', 'tiles=1:1 -tile -tile'],
  ['keeps a changed one', 3, 'tiles=1:1 -tile -tile -tile=Oak', undefined],
])('choosing columns %s', (_name, before, blocks, expected = blocks) => {
  expect(print(fitCells(field, parse(blocks), 0, before))).toBe(expected)
})

it.each([
  ['rule', 'inside', 0, 'grid -col --rule -col -col', 'grid -col --rule -col --rule -col'],
  ['rule', 'inside', 0, 'grid -col --rule', 'grid -col --rule -col --rule'],
  ['rule', 'inside', 0, 'grid -text', 'grid -text -rule'],
  ['rule', 'after', 1, 'grid -col --text -col', 'grid -col --text --rule -col'],
  ['rule', 'after', 2, 'grid -col --text -col', 'grid -col --text --rule -col'],
  ['rule', 'after', 0, 'grid -col', 'grid -col rule'],
  ['rule', 'after', 1, 'tiles -tile -tile', 'tiles -tile -tile rule'],
  ['col', 'after', 2, 'grid -col --text --rule', 'grid -col --text --rule -col'],
  ['col', 'inside', 0, 'grid -col', 'grid -col -col'],
  ['tile', 'after', -1, 'tiles -tile', 'tiles -tile -tile'],
  ['tile', 'after', -1, 'tiles -tile rule', 'tiles -tile rule tiles -tile'],
  ['tile', 'inside', 0, 'grid -col', 'grid -col --tiles ---tile'],
  ['perk', 'after', 0, 'text', 'text prices -plan=Free --perk'],
  ['perk', 'inside', 0, 'prices', 'prices -plan=Free --perk'],
])('adds a %s %s block %i of "%s"', (added, where, index, blocks, expected) => {
  expect(print(place(field, parse(blocks), index, where, parse(added)))).toBe(expected)
})

describe('the preview', () => {
  it.each([
    ['grid=1:1:1 -col --rule -col', 'grid=1:1:1 -col --rule -col --text -col --text'],
    ['grid=1:1 -col --rule? -rule', 'grid=1:1 -col --rule? --text -rule'],
    ['grid=1:1 -rule', 'grid=1:1 -rule -text'],
    ['tiles=1:1 -tile', 'tiles=1:1 -tile'],
  ])('shows "%s" as "%s"', (blocks, expected) => {
    expect(print(withOffered(field, parse(blocks), true))).toBe(expected)
  })
  it('offers texts as cells where the field has no columns', () => {
    expect(print(withOffered(without('col'), parse('grid=1:1'), true))).toBe('grid=1:1 -text -text')
  })
  it('makes a clicked text, its column and the columns before it', () => {
    const blocks = parse('grid=1:1:1 -col rule')
    expect(print(withTaken(blocks, withOffered(field, blocks, true), 6))).toBe(
      'grid=1:1:1 -col -col -col --text rule',
    )
  })
})

it.each([
  ['grid column div', 'grid=1:1:1 -column --text -column -column --text'],
  ['grid div', 'grid=1:1:1 -div --text -div --text'],
  ['column div', 'div -text div -text'],
])('imports WordPress columns into a site with "%s"', async (types, expected) => {
  const wp = (name, inner) => `<!-- wp:${name} -->${inner}<!-- /wp:${name} -->`
  const text = wp('paragraph', '<p>Oak</p>')
  const columns = [text, '', text].map((inner) => wp('column', `<div>${inner}</div>`))
  const { blocks } = await new Content({
    types: new Set(types.split(' ')),
    warn() {},
    links: {},
  }).read(wp('columns', columns.join('')))
  expect(
    print(blocks.map((block) => ({ ...block, fields: { value: block.fields.columns } }))),
  ).toBe(expected)
})
