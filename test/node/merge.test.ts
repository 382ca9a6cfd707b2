import fc from 'fast-check'
import { expect, it } from 'vitest'
import { merge } from '../../src/admin/editing/merge.ts'

const markup = (...paragraphs) => paragraphs.map((text) => `<p>${text}</p>`).join('')
const blocks = (text) =>
  text.split(' ').map((each) => ({
    id: each.replace(/\W/g, ''),
    type: 'x',
    depth: each.lastIndexOf('>') + 1,
    fields: {},
  }))
const text = (name, ...paragraphs) => ({
  ...blocks(name)[0],
  type: 'text',
  fields: { html: markup(...paragraphs) },
})
const card = (name, title) => ({ ...blocks(name)[0], type: 'card', fields: { title } })
const table = (...rows) =>
  `<table><tbody>${rows.map((row) => `<tr><td>${row.join('</td><td>')}</td></tr>`).join('')}</tbody></table>`

it.each([
  [
    'neighbouring paragraphs',
    markup('a', 'b'),
    markup('A', 'b'),
    markup('a', 'B'),
    markup('A', 'B'),
  ],
  [
    'a new paragraph beside a changed one',
    markup('a', 'b'),
    markup('a', 'n', 'b'),
    markup('a', 'B'),
    markup('a', 'n', 'B'),
  ],
  [
    'two new last paragraphs',
    markup('a'),
    markup('a', 'm'),
    markup('a', 't'),
    markup('a', 't', 'm'),
  ],
  [
    'the same change, beside another',
    markup('a', 'b', 'c'),
    markup('A', 'b', 'C'),
    markup('A', 'b', 'c'),
    markup('A', 'b', 'C'),
  ],
  [
    'the items of a list',
    ...['a b', 'A b', 'a B', 'A B'].map(
      (text) => `<ul>${text.replace(/(\w) ?/g, '<li>$1</li>')}</ul>`,
    ),
  ],
  ['lines of plain text', 'a\nb', 'A\nb', 'a\nb\nc', 'A\nb\nc'],
  ['lines that mention a tag', '<p> a\nb', '<p> A\nb', '<p> a\nB', '<p> A\nB'],
  ['a text that was empty', undefined, markup('m'), markup('t'), markup('t', 'm')],
  ['the first line, and a new one above it', 'a\nb', 'n\na\nb', 'A\nb', 'n\nA\nb'],
  [
    'the empty cells of a row',
    ...[',,', 'a,,c', ',b,', 'a,b,c'].map((cells) => table(cells.split(','))),
  ],
  [
    'the kind of a list, and an item',
    '<ul><li>a</li></ul>',
    '<ol><li>a</li></ol>',
    '<ul><li>A</li></ul>',
    '<ol><li>A</li></ol>',
  ],
  [
    'a paragraph, and its position',
    markup('a', 'b', 'c'),
    markup('b', 'c', 'a'),
    markup('A', 'b', 'c'),
    markup('b', 'c', 'A'),
  ],
  ['new blocks', blocks('a b'), blocks('a >m b'), blocks('a b t'), blocks('a >m b t')],
  [
    'a new block in one, and after it',
    blocks('a'),
    blocks('a >m'),
    blocks('a t'),
    blocks('a >m t'),
  ],
  [
    'blocks that pass each other',
    ...['a b c d e', 'b c a d e', 'a e b c d', 'e b c a d'].map(blocks),
  ],
  ['the neighbours of a removed block', ...['a b c', 'a m c', 'a b t c', 'a m t c'].map(blocks)],
  [
    'a new block, and the order of the next',
    ...['a b c', 'a m b c', 'a c b', 'a m c b'].map(blocks),
  ],
  ['a block, and one that it has passed', ...['a b c', 'b a c', 'a c', 'a c'].map(blocks)],
  [
    'the template and the title',
    { template: 'a', title: '' },
    { template: 'b', title: '' },
    { template: 'a', title: 'x' },
    { template: 'b', title: 'x' },
  ],
  [
    'a page from which one has removed a block that they had added',
    [{ ...text('a', 'A'), version: undefined }, text('b', 'B')],
    [text('b', 'Mine')],
    [text('a', 'A'), text('b', 'B'), text('c', 'C')],
    [text('b', 'Mine'), text('c', 'C')],
  ],
  [
    'a text that the other has split',
    [text('a', 'One', 'Two', 'Three')],
    [text('a', 'One', 'Two', 'Three more', 'Four')],
    [text('a', 'One'), ...blocks('image'), text('b', 'Two', 'Three')],
    [text('a', 'One'), ...blocks('image'), text('b', 'Two', 'Three more', 'Four')],
  ],
  [
    'a text that the other has split and put in a box',
    [...blocks('box'), text('a', 'One', 'Two')],
    [...blocks('box'), text('a', 'One'), ...blocks('image'), text('b', 'Two')],
    [...blocks('box'), text('>a', 'One', 'Two')],
    [...blocks('box'), text('>a', 'One'), ...blocks('>image'), text('>b', 'Two')],
  ],
  [
    'a column of a grid that both have split',
    [text('a', 'One', 'Two', 'Three')],
    [text('a', 'One'), ...blocks('>m'), text('>b', 'Two', 'Three')],
    [text('a', 'One', 'Two'), ...blocks('>t'), text('>c', 'Three')],
    [text('a', 'One'), ...blocks('>m'), text('>b', 'Two'), ...blocks('>t'), text('>c', 'Three')],
  ],
  [
    'a text that the other has duplicated and edited',
    [text('a', 'Oak is strong', 'Ash bends')],
    [text('a', 'Oak is strong', 'Ash bends well')],
    [text('a', 'Oak is strong too', 'Ash bends'), text('copy', 'Oak is strong', 'Ash bends')],
    [text('a', 'Oak is strong too', 'Ash bends well'), text('copy', 'Oak is strong', 'Ash bends')],
  ],
  [
    'a block that the other has cut and pasted',
    [card('a', 'Oak'), ...blocks('b')],
    [card('a', 'Ash'), ...blocks('b')],
    [...blocks('b'), card('copy', 'Oak')],
    [...blocks('b'), card('copy', 'Ash')],
  ],
])('merges changes to %s', (_name, base, mine, theirs, expected) => {
  expect(merge({ value: base }, { value: mine }, { value: theirs })).toEqual({ value: expected })
})

it.each([
  ['one paragraph', markup('a b', 'c'), markup('A b', 'c'), markup('a B', 'c')],
  ['a paragraph that the other has removed', markup('a', 'b'), markup('a', 'B'), markup('a')],
  ['the rows and the columns of a table', 'a\tb\nc\td', 'a\tx\tb\nc\ty\td', 'a\tb\nc\td\ne\tf'],
  [
    'a block whose type the other has changed',
    { type: 'a', fields: {} },
    { type: 'b', fields: {} },
    { type: 'a', fields: { text: 'x' } },
  ],
  [
    'a page whose template the other has changed',
    { template: 'a', fields: {} },
    { template: 'b', fields: {} },
    { template: 'a', fields: { text: 'x' } },
  ],
  ['an empty line', '', 'mine', 'theirs'],
  ['a block that both have moved', blocks('a b c d'), blocks('b a c d'), blocks('b c d a')],
])('leaves changes to %s to a person', (_name, base, mine, theirs) => {
  expect(merge({ value: base }, { value: mine }, { value: theirs })).toBe(undefined)
})

it('lets one side win only where they clash', () => {
  const page = (title, ...paragraphs) => ({
    title,
    list: [text('a', ...paragraphs)],
  })
  const sides = [
    page('t', 'a', 'b', 'c'),
    page('mine', 'a', 'mine', 'C'),
    page('theirs', 'A', 'theirs', 'c'),
  ]
  for (const side of ['mine', 'theirs'])
    expect(merge(...sides, side)).toEqual(page(side, 'A', side, 'C'))
})

it.each([
  {
    name: 'a block that one has removed',
    base: [text('a', 'A'), text('b', 'B')],
    mine: [text('a', 'Mine'), text('b', 'B')],
    theirs: [text('b', 'Theirs')],
    kept: [text('a', 'Mine'), text('b', 'Theirs')],
    taken: [text('b', 'Theirs')],
  },
  {
    name: 'a block in a box that one has removed',
    base: [...blocks('box >x'), text('>a', 'A'), ...blocks('b')],
    mine: [...blocks('box >x'), text('>a', 'Mine'), ...blocks('b')],
    theirs: blocks('b t'),
    kept: [...blocks('box'), text('>a', 'Mine'), ...blocks('b t')],
    taken: blocks('b t'),
  },
  {
    name: 'blocks put in a box that one has removed',
    base: blocks('box a b'),
    mine: blocks('box >a >new b m'),
    theirs: blocks('a b t'),
    kept: blocks('box >a >new b t m'),
    taken: blocks('a b t m'),
  },
  {
    name: 'two blocks that each has put in the other',
    base: blocks('a b c'),
    mine: blocks('a >b c m'),
    theirs: blocks('b >a c t'),
    kept: blocks('a >b c t m'),
    taken: blocks('b >a c t m'),
  },
  {
    name: 'a block that one has moved up and the other down',
    base: blocks('a b c d'),
    mine: blocks('b a c d'),
    theirs: blocks('a c d b'),
    kept: blocks('b a c d'),
    taken: blocks('a c d b'),
  },
  {
    name: 'a paragraph that both have moved',
    base: markup(...'abcde'),
    mine: markup(...'bcade'),
    theirs: markup(...'bcdea'),
    kept: markup(...'bcade'),
    taken: markup(...'bcdea'),
  },
  {
    name: 'a paragraph that one has taken out of a text that the other has removed',
    base: [text('a', 'Oak', 'Ash'), text('b', 'Elm')],
    mine: [text('a', 'Oak'), text('b', 'Elm', 'Ash')],
    theirs: [text('b', 'Elms')],
    kept: [text('b', 'Elms', 'Ash')],
    taken: [text('b', 'Elms')],
  },
  {
    name: 'a paragraph in which one has split the text',
    base: [text('a', 'Oak is strong. Ash bends well.', 'Elm')],
    mine: [text('a', 'Oak is strong. Ash bends very well.', 'Elm too')],
    theirs: [text('a', 'Oak is strong.'), ...blocks('image'), text('b', 'Ash bends well.', 'Elm')],
    kept: [
      text('a', 'Oak is strong. Ash bends very well.'),
      ...blocks('image'),
      text('b', 'Elm too'),
    ],
    taken: [
      text('a', 'Oak is strong.'),
      ...blocks('image'),
      text('b', 'Ash bends well.', 'Elm too'),
    ],
  },
  {
    name: 'two paragraphs that one has joined',
    base: markup('Oak is strong.', 'Ash bends well.'),
    mine: markup('Oak is strong.', 'Ash bends very well.'),
    theirs: markup('Oak is strong. Ash bends well.', 'Elm'),
    kept: markup('Oak is strong.', 'Ash bends very well.', 'Elm'),
    taken: markup('Oak is strong. Ash bends well.', 'Elm'),
  },
  {
    name: 'a text that one has made a title and a text',
    base: [text('a', 'Oak', 'Ash bends well.')],
    mine: [text('a', 'Oaks', 'Ash bends well.')],
    theirs: [card('a', 'Oak'), text('b', 'Ash bends well.')],
    kept: [text('a', 'Oaks', 'Ash bends well.')],
    taken: [card('a', 'Oak'), text('b', 'Ash bends well.')],
  },
  {
    name: 'an item of a list that one has removed',
    base: `<ul><li>a</li></ul>${markup('b')}`,
    mine: `<ul><li>a</li><li>m</li></ul>${markup('b', 'c')}`,
    theirs: markup('b'),
    kept: `<ul><li>a</li><li>m</li></ul>${markup('b', 'c')}`,
    taken: markup('b', 'c'),
  },
  {
    name: 'a table with a new row and a new column',
    base: table(['a']) + markup('b', 'c'),
    mine: table(['a'], ['row']) + markup('B', 'c'),
    theirs: table(['a', 'column']) + markup('b', 'C'),
    kept: table(['a'], ['row']) + markup('B', 'C'),
    taken: table(['a', 'column']) + markup('B', 'C'),
  },
  {
    name: 'a field that the new template lacks',
    base: { template: 'a', fields: { lead: 'A', content: blocks('a') } },
    mine: { template: 'a', fields: { lead: 'Mine', content: blocks('a m') } },
    theirs: { template: 'b', fields: { content: blocks('a') } },
    kept: { template: 'a', fields: { lead: 'Mine', content: blocks('a m') } },
    taken: { template: 'b', fields: { content: blocks('a m') } },
  },
])('asks about $name, and about that alone', ({ base, mine, theirs, kept, taken }) => {
  expect([undefined, 'mine', 'theirs'].map((side) => merge(base, mine, theirs, side))).toEqual([
    undefined,
    kept,
    taken,
  ])
})

it('has every paragraph that either has written, once, and none that either has taken out', () => {
  const edits = fc.array(fc.constantFrom('keep', 'keep', 'keep', 'change', 'remove', 'add'), {
    minLength: 6,
    maxLength: 6,
  })
  const base = [...'abcdef']
  let merges = 0
  fc.assert(
    fc.property(edits, edits, (...sides) => {
      const [mine, theirs] = sides.map((side, who) =>
        base.flatMap(
          (text, at) =>
            ({ keep: text, change: text + who, remove: [], add: [text, `${text}+${who}`] })[
              side[at]
            ],
        ),
      )
      const merged = merge(...[base, mine, theirs].map((side) => markup('first', ...side)))
      if (merged === undefined) return
      merges++
      const expected = [...new Set([...mine, ...theirs])].filter(
        (text) => !base.includes(text) || (mine.includes(text) && theirs.includes(text)),
      )
      expect(merged.match(/(?<=<p>)[^<]+/g).sort()).toEqual(['first', ...expected].sort())
    }),
    { seed: 15, numRuns: 500 },
  )
  expect(merges).toBeGreaterThan(100)
})
