import fc from 'fast-check'
import { tableRows } from 'flexedge'
import { describe, expect, it } from 'vitest'
import { parseNumber, showNumber } from '../../src/admin/fields/parse-number.ts'
import { meaningOf } from '../../src/admin/paste/text.ts'
import { parseTable, printTable } from '../../src/core/markup/table-text.ts'

describe('a typed number', () => {
  it.each([
    ['19,90', 19.9],
    ['19.90', 19.9],
    ['1.234,5', 1234.5],
    ['1,234.5', 1234.5],
    ['1 234,5', 1234.5],
    ["1'234.50", 1234.5],
    ['1.234.567', 1234567],
    ['12,34,567', 1234567],
    ['0,125', 0.125],
    ['1234,567', 1234.567],
    [',5', 0.5],
    ['−3,', -3],
    ['١٩٫٩', 19.9],
    ['1,2,3', Number.NaN],
    ['19 90', Number.NaN],
    ['€19', Number.NaN],
    ['1.2.3,4', Number.NaN],
    ['0x10', Number.NaN],
    ['10³', Number.NaN],
  ])('%s is %d in any language', (typed, expected) => {
    expect(['en', 'de'].map((locale) => parseNumber(typed, locale))).toEqual([expected, expected])
  })

  it('goes by the language where a sign can be read both ways', () => {
    const read = (locale) => ['1,234', '1.234'].map((typed) => parseNumber(typed, locale))
    expect([read('en'), read('de')]).toEqual([
      [1234, 1.234],
      [1.234, 1234],
    ])
  })

  it('is read back as it is shown', () => {
    fc.assert(
      fc.property(
        fc.integer(),
        fc.constantFrom(1, 100, 1_000, 1e12),
        fc.constantFrom('en', 'de', 'fr', 'ar'),
        (whole, divisor, locale) => {
          expect(parseNumber(showNumber(whole / divisor, locale), locale)).toBe(whole / divisor)
        },
      ),
      {
        seed: 15,
        examples: [
          [1234, 1_000, 'de'],
          [1234, 1_000, 'en'],
        ],
      },
    )
  })
})

describe('a table as text', () => {
  it.each([
    [
      'a\t"b\r\nc ""d"""\r\n1\t2\r\n',
      [
        ['a', 'b\nc "d"'],
        ['1', '2'],
      ],
    ],
    [
      '"Oak"\t5" wide\n"Ash\t6"',
      [
        ['"Oak"', '5" wide'],
        ['"Ash', '6"'],
      ],
    ],
    [
      'Ash|"|9\nElm|"|7',
      [
        ['Ash', '"', '9'],
        ['Elm', '"', '7'],
      ],
    ],
    [
      'a\t"\n"\tb',
      [
        ['a', '"'],
        ['"', 'b'],
      ],
    ],
    [
      'a | b\n\n | \nc',
      [
        ['a', 'b'],
        ['', ''],
        ['c', ''],
      ],
    ],
  ])('reads %j', (text, rows) => {
    expect(tableRows(text)).toEqual(rows)
  })

  it('gives back any cells', () => {
    const cell = fc
      .string({ unit: fc.constantFrom(...'a "|\n'), maxLength: 5 })
      .filter((text) => text.trim() || !text.includes('\n'))
    const tables = fc.integer({ min: 1, max: 3 }).chain((width) =>
      fc.array(fc.array(cell, { minLength: width, maxLength: width }), {
        minLength: 1,
        maxLength: 4,
      }),
    )
    fc.assert(
      fc.property(tables, (rows) => void expect(parseTable(printTable(rows))).toEqual(rows)),
      { seed: 15, numRuns: 2_000 },
    )
  })
})

it.each([
  ['## Title', 'markdown'],
  ['- a\r\n- b', 'markdown'],
  ['See [this](https://a.test).', 'markdown'],
  ['A **bold** word', 'markdown'],
  ['a\tb\r\n1\t2\r\n', 'table'],
  ['\tQ1\nOak\t2', 'table'],
  ['2 * 3 * 4 and a_b_c', undefined],
  ['#1 in town', undefined],
  ['- only one', undefined],
  ['\tIndented.\n\tAnother.', undefined],
])('takes the pasted text %j for %s', (text, meaning) => {
  expect(meaningOf(text, '')).toBe(meaning)
  expect(meaningOf(text, '<p>Its own markup</p>')).toBe(undefined)
})
