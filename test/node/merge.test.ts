import fc from 'fast-check'
import { expect, it } from 'vitest'
import { merge } from '../../src/admin/editing/merge.ts'

const markup = (...paragraphs) => paragraphs.map((text) => `<p>${text}</p>`).join('')
const items = (text) =>
  text.split(' ').map((each) => ({
    id: each.replace(/\W/g, ''),
    type: 'x',
    depth: each.lastIndexOf('>') + 1,
    fields: {},
  }))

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
  ['new blocks', items('a b'), items('a >m b'), items('a b t'), items('a >m b t')],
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
    { template: 'a', title: '' },
    { template: 'b', title: '' },
    { template: 'a', title: 'x' },
  ],
  ['an empty line', '', 'mine', 'theirs'],
  ['a block that would end up in another', items('a'), items('a >m'), items('a t')],
  ['a block that both have moved', items('a b c d'), items('b a c d'), items('b c d a')],
])('leaves changes to %s to a person', (_name, base, mine, theirs) => {
  expect(merge({ value: base }, { value: mine }, { value: theirs })).toBe(undefined)
})

it('lets one side win only where they clash', () => {
  const page = (title, ...paragraphs) => ({
    title,
    list: [{ id: 'a', type: 'x', depth: 0, html: markup(...paragraphs) }],
  })
  const sides = [
    page('t', 'a', 'b', 'c'),
    page('mine', 'a', 'mine', 'C'),
    page('theirs', 'A', 'theirs', 'c'),
  ]
  for (const side of ['mine', 'theirs'])
    expect(merge(...sides, side)).toEqual(page(side, 'A', side, 'C'))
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
