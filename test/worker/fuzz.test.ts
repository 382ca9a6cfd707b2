import fc from 'fast-check'
import { UrlSegments } from 'flexedge'
import { expect, it } from 'vitest'
import { formatSummary } from '../../src/core/schema/summary.ts'
import { exampleSite } from '../support/site.ts'

const soup = (parts, maxLength = 12) =>
  fc
    .array(
      fc.oneof(
        { arbitrary: fc.constantFrom(...parts), weight: 12 },
        fc.string({ unit: 'binary', maxLength: 2 }),
      ),
      { maxLength },
    )
    .map((each) => each.join(''))

it('answers any selector with pages, or with a 400 that points at a place', async () => {
  const site = await exampleSite()
  const name = fc.constantFrom(
    'title',
    'price',
    'id',
    'parent',
    'categories',
    'related.title',
    'categories.count',
    'created',
    'sort',
    'limit',
    'status',
    'content',
    'title|summary',
    '!path',
    '',
  )
  const operator = fc.constantFrom('=', '=', '!=', '<', '>=', '*=', '~=', '%=', '^=', '%$=', '==')
  const value = soup(
    [
      'a',
      '1',
      '-1',
      '1e999',
      '/about/',
      '|',
      '"',
      "'",
      '\\',
      '[',
      ']',
      '(',
      ')',
      '[id>1]',
      '(price>1)',
      '%',
      '_',
      '?',
      '\0',
      '2026-01-01',
      ' ',
    ],
    3,
  )
  const statuses = new Set()
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(name, operator, value), { minLength: 1, maxLength: 2 }),
      async (clauses) => {
        const response = await site.api(
          'GET',
          `/pages?${new URLSearchParams({ selector: clauses.map((clause) => clause.join('')).join() })}`,
        )
        const body = await response.json()
        statuses.add(response.status)
        expect(
          response.ok ? Array.isArray(body.pages) : / at character \d+/.test(body.detail),
          body.detail,
        ).toBe(true)
      },
    ),
    { numRuns: 1_000 },
  )
  expect(statuses).toEqual(new Set([200, 400]))
})

it('gives, for any segment pattern, a part of a segment, a position, or a SyntaxError that names it', () => {
  const names = ['sort', 'a-b', 'é1']
  const segments = new UrlSegments(names)
  const body = soup(
    [
      'a',
      'sort',
      '*',
      '(',
      ')',
      '=',
      '.',
      '+',
      '?',
      '[',
      ']',
      '{2}',
      '{',
      '\\',
      '\\d',
      '\\p{L}',
      '\\1',
      '\\K',
      '(?',
      '(?<n>',
      '(?i)',
      '(?>',
      '[:alpha:]',
      '|',
      '^',
      '$',
      '-',
    ],
    7,
  )
  const outcomes = new Set()
  fc.assert(
    fc.property(
      body,
      fc.constantFrom('', '', '/', '!', '#'),
      fc.constantFrom('', 'i', 'xU', 'z'),
      (text, delimiter, flags) => {
        try {
          const found = segments.get(delimiter + text + (delimiter && delimiter + flags))
          outcomes.add(typeof found)
          expect(
            typeof found === 'number'
              ? found <= names.length
              : names.some((name) => name.includes(found)),
          ).toBe(true)
        } catch (error) {
          outcomes.add('error')
          expect([error.name, error.message]).toEqual([
            'SyntaxError',
            expect.stringMatching(/^Invalid segment pattern/),
          ])
        }
      },
    ),
    { numRuns: 10_000 },
  )
  expect(outcomes.size).toBe(3)
})

it('formats any block summary, and never reads a value as a pattern', () => {
  const value = '[{x}$&]'
  fc.assert(
    fc.property(
      soup(['{', '}', '[', ']', '{a}', '{a.b}', '{a*b|c}', '{label}', '.', '*', ' ', 'a']),
      (pattern) => {
        const asked = []
        const { text, detail } = formatSummary(pattern, 'L', (path) => asked.push(path) && value)
        expect(`${text} ${detail}`.split(value).length - 1).toBe(asked.length)
      },
    ),
    { numRuns: 5_000 },
  )
})
