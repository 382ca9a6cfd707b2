import fc from 'fast-check'
import { dump, loadAll } from 'js-yaml'
import { expect, it } from 'vitest'
import { Unreadable } from '../../src/import/decode.ts'
import { parseFrontMatter } from '../../src/import/front-matter.ts'

const options = { seed: 20261218, numRuns: 5_000 }
const byLibrary = (yaml) => loadAll(yaml)[0] ?? null

it.each([
  'title: Tom & Jerry’s, part 2 # a comment\nurl: https://a.test/#top\ndate: 2026-01-31T09:30:00Z\n',
  'title: "A: \\"b\\"" # c\nother: \'it\'\'s\'\nempty:\nprice: 5.50\ndraft: false\n',
  'tags: [a, b c, "d, e", [1]]\npoint: { x: 1, y: two }\nlong: [\n  a,\n  b,\n  ]\n',
  'tags:\n- a\n- b\nfields:\n  content:\n    - type: text\n      fields:\n        html: <p>x</p>\n\n    # between\n    - type: ruler\n',
  'a: |\n  one\n\n   two # kept\nb: >-\n  one\n  two\n\n  three\nc: plain text\n  that goes on\n',
])('reads %j as a full parser does', (yaml) =>
  expect(parseFrontMatter(yaml)).toEqual(byLibrary(yaml)),
)

it.each([
  ['a: 1\ntitle: Part 1: the start\n', /line 3: put this value in quotes/],
  ['a: &x 1\n', /line 2/],
  ['a:\n\tb: 1\n', /line 3: indent with blanks/],
  ['a: 1\na: 2\n', /given twice/],
])('refuses %j, naming the line', (yaml, message) =>
  expect(() => parseFrontMatter(yaml)).toThrow(message),
)

it('reads what a full parser writes', () => {
  const text = fc.stringMatching(/^[a-zé\d][\w é:#,'"[-]{0,90}$/)
  const value = fc.oneof(
    text,
    fc.integer(),
    fc.boolean(),
    fc.array(text),
    fc.array(fc.record({ a: text, b: fc.array(fc.nat()) })),
  )
  const matter = fc.dictionary(fc.stringMatching(/^[a-z]{1,6}$/), value, { noNullPrototype: true })
  fc.assert(
    fc.property(matter, (given) => {
      expect(parseFrontMatter(dump(given, { lineWidth: -1 }))).toEqual(given)
    }),
    { ...options, numRuns: 300 },
  )
})

it('either agrees with a full parser on any text, or refuses it', () => {
  const part = fc.constantFrom(
    ...[
      'a',
      'b c',
      '1',
      '-',
      '- ',
      ': ',
      ':',
      ' ',
      '\n',
      '\n',
      '\n ',
      '\n  ',
      '\nk: ',
      '\n- ',
      '#',
      ' #',
      '"',
      "'",
      '"q"',
      '[',
      ']',
      '{',
      '}',
      ',',
      '|',
      '>',
      '|-\n  ',
      '>\n  ',
      '\\',
      '&',
      '~',
      '.',
    ],
  )
  let agreed = 0
  const property = fc.property(fc.array(part, { maxLength: 9 }), (parts) => {
    const yaml = `x: ${parts.join('')}\n`
    let [mine, theirs] = []
    try {
      mine = parseFrontMatter(yaml)
    } catch (error) {
      return void expect(error).toBeInstanceOf(Unreadable)
    }
    try {
      theirs = byLibrary(yaml)
    } catch {
      return
    }
    agreed++
    expect(mine, JSON.stringify(yaml)).toEqual(theirs)
  })
  fc.assert(property, options)
  expect(agreed).toBeGreaterThan(1_000)
})
