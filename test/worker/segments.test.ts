import fc from 'fast-check'
import { UrlSegments } from 'flexedge'
import { describe, expect, it } from 'vitest'
import { patternFor } from '../../src/core/url/pattern.ts'
import vectors from '../fixtures/url-segments.json'

function ask({ segments, get, focus }) {
  const subject = new UrlSegments(segments)
  return focus === null ? subject.get(get ?? undefined) : subject.at(focus, get ?? undefined)
}
const match = (text, pattern) => new UrlSegments([text]).get(pattern)

describe("ProcessWire's answers", () => {
  const refused = (vector) =>
    /\(\?\|/.test(vector.get) || (vector.tag === 'undocumented' && vector.get.includes('['))

  it.each(vectors.cases.filter((vector) => !refused(vector)))(
    '$segments, $get at $focus',
    (vector) => {
      expect(ask(vector)).toBe(vector.expect)
    },
  )

  it.each(vectors.cases.filter(refused))('names the construct in $get', (vector) => {
    expect(() => ask(vector)).toThrow(/branch reset|cannot hold "\["/)
  })

  it.each(vectors.disputed)('follows the manual for $segments, $get at $focus', (vector) => {
    if (vector.kind === 'invalid-pattern')
      expect(() => ask(vector)).toThrow(`Invalid segment pattern ${vector.get}: `)
    else expect(ask(vector)).toBe(vector.documented)
  })
})

describe('regular expressions', () => {
  it.each([
    ['/^(\\w+)$/u', 'größe', 'größe'],
    ['/^(\\w+)$/', 'größe', ''],
    ['/\\bber/u', 'über', ''],
    ['/^(\\p{Han}+)/u', '音楽-1', '音楽'],
    ['/^(\\P{^Lu})/', 'Ab', 'A'],
    ['/^([\\w-.]+)$/', 'a-b.c', 'a-b.c'],
    ['/^([]a-c-]+)/', 'ab-d', 'ab-'],
    ['/^([^\\W_]+)/', 'ab_c', 'ab'],
    ['/^(?>a+)(b)/', 'aab', 'b'],
    ['/^(a)++(b)\\2/', 'aabb', 'a'],
    ['/^(?:a(?i)b|c)$/', 'C', 'C'],
    ['/^a(?-i)b/i', 'AB', ''],
    ['/^\\Qa.\\E+$/', 'a...', 'a...'],
    ['/^(a)(b)\\g{-1}$/', 'abb', 'a'],
    ['/^(a)(?<x>b)/n', 'ab', 'b'],
    ['/a{x}/', 'a{x}', 'a{x}'],
    ['/^a # note\n b/x', 'ab', 'ab'],
    ['/(\\d+?)/U', '123', '123'],
    ['/^\\x{e9}/u', 'é', 'é'],
    ['#a\\#b#', 'a#b', 'a#b'],
  ])('%s on %s gives "%s"', (pattern, text, expected) => {
    expect(match(text, pattern)).toBe(expected)
  })

  it.each([
    ['/(a)(?(1)b|c)/', 'conditional'],
    ['/a(?R)?/', 'recursion'],
    ['/a(*SKIP)b/', 'verb'],
    ['/\\X/', '\\X'],
    ['/(a)?\\1b/', 'may not have matched'],
    ['/(?:(a)|b)+/', 'optional capture'],
  ])('refuses %s, which would answer differently', (pattern, construct) => {
    expect(() => match('ab', pattern)).toThrow(construct)
  })

  it('takes RegExp objects, and no flag makes them remember', () => {
    const segments = new UrlSegments(['a', 'p12'])
    const global = /p(\d+)/g
    expect([segments.get(global), segments.get(global), segments.at(1, global)]).toEqual([
      '12',
      '12',
      '',
    ])
    expect([segments.get(/\d/y), segments.get(/^(?<name>a)$/), segments.at(-1, /^p/)]).toEqual([
      '',
      'a',
      'p12',
    ])
  })
})

describe('wildcards', () => {
  it('agree with a greedy regular expression', () => {
    const run = fc.stringMatching(/^[ab*-]{0,4}$/)
    fc.assert(
      fc.property(
        run,
        run,
        run,
        fc.stringMatching(/^[ab-]{1,8}$/),
        (before, inside, after, text) => {
          const pattern = `${before}(${inside})${after}`
          fc.pre(pattern.includes('*'))
          const expected = new RegExp(`^${pattern.replaceAll('*', '.*')}$`).exec(text)?.[1] ?? ''
          expect(match(text, pattern)).toBe(expected)
        },
      ),
      { numRuns: 3000 },
    )
  })

  it('finish on input where backtracking never would', () => {
    expect(match(`${'a'.repeat(100_000)}c`, `*b${'*a'.repeat(200)}*c`)).toBe('')
  })
})

it('compiles a pattern once', () => {
  expect(patternFor('/^sort-(.+)$/')).toBe(patternFor('/^sort-(.+)$/'))
})

it('can be counted, iterated and printed', () => {
  const segments = new UrlSegments(['a', 'b'])
  expect([segments.length, [...segments], String(segments)]).toEqual([2, ['a', 'b'], 'a/b'])
})
