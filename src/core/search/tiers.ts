/**
 * The order of a search's hits, as queries for FTS5. Sorting by anything but its own score would read every
 * match, so each tier is a query of its own, and runs only if those before it have too few hits.
 */

import type { Phrase } from './query.ts'
import { type Closeness, toMatch } from './tokens.ts'

export interface Tier {
  /** For the entries that may be shown with their text. */
  match: string
  /** For a tier of titles: the same for the entries whose text must not count. */
  titleMatch?: string
  /** For the teasers of those entries, where their titles do not match. */
  teaserMatch?: string
}

/** FTS5 scores by nothing that follows a NOT, so this narrows a query and leaves its order as it is. */
export const narrow = (match: string, filter: string): string =>
  `${match} NOT (${match} NOT (${filter}))`

export const except = (match: string, ...others: (string | undefined)[]): string =>
  [match, ...others.flatMap((other) => (other ? `(${other})` : []))].join(' NOT ')

export const inTitle = (match: string): string => `title: (${match})`

/** Closest are the words as they were typed, then their other forms, then compounds. Within each, titles come first. */
export function tiersOf(phrases: readonly Phrase[]): Tier[] {
  const matchFor = (closeness: Closeness): string => `(${toMatch(phrases, closeness)})`
  const [stemmed, any] = [matchFor('stemmed'), matchFor('compounded')]
  const groups = [
    phrases.some(({ stem }) => stem) ? [...new Set([matchFor('whole'), matchFor('typed')])] : [],
    [stemmed],
    any === stemmed ? [] : [any],
  ]
  const levels = groups.flat()
  return groups.flatMap((group) =>
    [true, false].flatMap((isTitle) =>
      group.map((level): Tier => {
        const closer = levels[levels.indexOf(level) - 1]
        const scored = level === any ? any : stemmed
        const own = level === scored ? scored : narrow(scored, level)
        const inText = except(own, closer, inTitle(any))
        return isTitle
          ? {
              match: except(narrow(scored, `${level} AND ${inTitle(any)}`), closer),
              titleMatch: except(inTitle(level), closer && inTitle(closer)),
            }
          : { match: inText, teaserMatch: inText }
      }),
    ),
  )
}

/** The same pages in no order, for what asks only whether a page matches. */
export const unranked = (match: string): Tier[] => [
  { match, titleMatch: inTitle(match), teaserMatch: except(`(${match})`, inTitle(match)) },
]
