import { isDelimited, translatePcre } from './pcre.ts'
import { compileWildcard } from './wildcard.ts'

/** Gives the wanted part of a text, and '' when the text does not match. */
export type Matcher = (text: string) => string

export interface Pattern {
  match: Matcher
  /** What a match answers: the matched part, its position, or the segment next to it. */
  gives: 'part' | 'position' | 'next' | 'previous'
}

/** Runs `compile`, and names the pattern in the error if it fails. */
export function explaining<T>(pattern: string, compile: () => T): T {
  try {
    return compile()
  } catch (cause) {
    throw new SyntaxError(`Invalid segment pattern ${pattern}: ${(cause as Error).message}`, {
      cause,
    })
  }
}

/** A copy without `g` and `y`, with which a RegExp remembers where it last matched. */
export const stateless = (regexp: RegExp): RegExp =>
  regexp.global || regexp.sticky
    ? new RegExp(
        regexp.sticky ? `^(?:${regexp.source})` : regexp,
        regexp.flags.replace(/[gy]/g, ''),
      )
    : regexp

function regexpMatcher(regexp: RegExp, groups?: number[]): Matcher {
  const first = groups ? (groups[0] ?? -1) : 1
  return (text) => {
    const match = regexp.exec(text)
    if (!match) return ''
    const captured = match[first]
    if (captured !== undefined) return captured
    // As in PHP, a skipped group counts as empty only when a later group matched.
    const captures = groups ? groups.map((index) => match[index]) : match.slice(1)
    return captures.some((capture) => capture !== undefined) ? '' : text
  }
}

const isExact = (source: string): boolean => !isDelimited(source) && !source.includes('*')

/** Compiles exact text, a wildcard or a delimited regular expression. */
export function compileMatcher(source: string): Matcher {
  if (isExact(source)) return (text) => (text === source ? text : '')
  if (!isDelimited(source)) return compileWildcard(source)
  const { regexp, groups } = translatePcre(source)
  return regexpMatcher(regexp, groups)
}

function compile(source: string): Pattern {
  const bare = source.replace(/^=+|(?<!=)=+$/g, '')
  const match = compileMatcher(bare)
  if (source.startsWith('=')) return { match, gives: 'previous' }
  if (source.endsWith('=')) return { match, gives: 'next' }
  return { match, gives: isExact(source) ? 'position' : 'part' }
}

const KEPT_PATTERNS = 1_000
const compiled = new Map<string, Pattern>()

export function patternFor(source: string | RegExp): Pattern {
  if (typeof source !== 'string') return { match: regexpMatcher(stateless(source)), gives: 'part' }
  let pattern = compiled.get(source)
  if (!pattern) {
    pattern = explaining(source, () => compile(source.normalize()))
    // Patterns built from visitors' input must not fill the isolate.
    if (compiled.size >= KEPT_PATTERNS) compiled.clear()
    compiled.set(source, pattern)
  }
  return pattern
}
