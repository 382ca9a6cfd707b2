import fc from 'fast-check'
import { dump } from 'js-yaml'
import { expect, it } from 'vitest'
import { ParseError } from '../../src/core/media/decode.ts'
import { parseYaml } from '../../src/importers/markdown/syntax/yaml.ts'

const options = { seed: 20261218, numRuns: 5_000 }

it.each([
  [
    'title: Tom & Jerry’s, part 2 # a comment\nurl: https://a.test/#top\ndate: 2026-01-31T09:30:00Z\n',
    { title: 'Tom & Jerry’s, part 2', url: 'https://a.test/#top', date: '2026-01-31T09:30:00Z' },
  ],
  [
    'title: "A: \\"b\\"" # c\nother: \'it\'\'s\'\nempty:\nprice: 5.50\ndraft: false\n',
    { title: 'A: "b"', other: "it's", empty: null, price: 5.5, draft: false },
  ],
  [
    'tags: [a, b c, "d, e", [1]]\npoint: { x: 1, y: two }\nlong: [\n  a,\n  b,\n  ]\n',
    { tags: ['a', 'b c', 'd, e', [1]], point: { x: 1, y: 'two' }, long: ['a', 'b'] },
  ],
  [
    'tags:\n- a\n- b\nfields:\n  content:\n    - type: text\n      fields:\n        html: <p>x</p>\n\n    # between\n    - type: ruler\n',
    {
      tags: ['a', 'b'],
      fields: { content: [{ type: 'text', fields: { html: '<p>x</p>' } }, { type: 'ruler' }] },
    },
  ],
  [
    'a: |\n  one\n\n   two # kept\nb: >-\n  one\n  two\n\n  three\nc: plain text\n  that goes on\n',
    { a: 'one\n\n two # kept\n', b: 'one two\nthree', c: 'plain text that goes on' },
  ],
  [
    'a: 0x1F\nb: .inf\nc: 1e999\nd: 0o7\ne: no\nf: -12\n',
    { a: '0x1F', b: '.inf', c: '1e999', d: '0o7', e: 'no', f: -12 },
  ],
  ['# only a comment\n', null],
])('reads %j', (yaml, expected) => expect(parseYaml(yaml)).toEqual(expected))

it.each([
  ['a: 1\ntitle: Part 1: the start\n', /line 3: put this value in quotes/],
  ['a: &x [1]\nb: *x\n', /line 3: aliases/],
  ['a:\n\tb: 1\n', /line 3: tab/],
  ['a: 1\na: 2\n', /line 3: duplicate/],
  ['a: !!js/function x\n', /line 2: unknown/],
  ['a: 1\n--- b\n', /line 3: a second document/],
  [`a: ${'['.repeat(5_000)}\n`, /line 2: nesting/],
])('refuses %j, naming the line', (yaml, message) => expect(() => parseYaml(yaml)).toThrow(message))

it('reads what a YAML writer writes', () => {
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
      expect(parseYaml(dump(given, { lineWidth: -1 }))).toEqual(given)
    }),
    { ...options, numRuns: 300 },
  )
})

it('gives a value that JSON can hold for any text, or refuses it by line', () => {
  const part = fc.constantFrom(
    ...['a', 'b c', '1', '-', '- ', ': ', ':', ' ', '\n', '\n ', '\n  ', '\nk: ', '\n- ', ' #'],
    ...['"', "'", '[', ']', '{', '}', ',', '|-\n  ', '>\n  ', '\\', '&a ', '*a', '~', '.nan', '!'],
  )
  let read = 0
  const property = fc.property(fc.array(part, { maxLength: 9 }), (parts) => {
    let value
    try {
      value = parseYaml(`x: ${parts.join('')}\n`)
    } catch (error) {
      expect(error).toBeInstanceOf(ParseError)
      return void expect(error.message).toMatch(/in line \d+: \w/)
    }
    read++
    expect(JSON.parse(JSON.stringify(value))).toEqual(value)
  })
  fc.assert(property, options)
  expect(read).toBeGreaterThan(1_000)
})
