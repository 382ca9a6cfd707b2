/**
 * The order of a search's hits, as queries for FTS5. Sorting by anything but its own score would read every
 * match, so each tier is a query of its own, and runs only if those before it have too few hits.
 */

import { marks } from './marks.ts'
import type { Phrase } from './query.ts'
import { type Closeness, toMatch } from './tokens.ts'

export interface Tier {
  /** Which of the whole texts are in it. */
  match: string
  /** The same for the public fields, which stand in for restricted pages. */
  publicMatch?: string
  /** And for restricted pages that are found by their titles alone. */
  titleMatch?: string
  /** What the first two are scored by. Without it, they come in no order. */
  score?: string
  /** Whether some word is found only as the end of another. */
  isCompound?: boolean
}

export const except = (match: string, ...others: (string | undefined)[]): string =>
  [match, ...others].flatMap((each) => (each ? `(${each})` : [])).join(' NOT ')

const inTitle = (match: string): string => `title: (${match})`

/** The entry of a page's public fields has its title too, and finds the compounds in that. */
const compoundTitles = (any: string, closer: string): string =>
  except(inTitle(any), inTitle(closer), marks.hasPublicText)

/** Closest are the words as they were typed, then their other forms, then compounds. Within each, titles come first. */
export function tiersOf(phrases: readonly Phrase[]): Tier[] {
  const matchFor = (closeness: Closeness): string => toMatch(phrases, closeness)
  const [score, any] = [matchFor('stemmed'), matchFor('compounded')]
  const typed = phrases.some(({ stem }) => stem)
    ? [...new Set([matchFor('whole'), matchFor('typed')])]
    : []
  const levels = [...typed, score]
  const closerThan = (level: string): string | undefined => levels[levels.indexOf(level) - 1]

  function titles(level: string): Tier {
    const closer = closerThan(level)
    return {
      match: except(`(${level}) AND ${inTitle(score)}`, closer),
      titleMatch: except(inTitle(level), closer && inTitle(closer)),
      score,
    }
  }
  function texts(level: string): Tier {
    const match = except(level, closerThan(level), inTitle(score))
    return { match, publicMatch: match, score }
  }
  const tiers = [...typed.map(titles), ...typed.map(texts), titles(score), texts(score)]
  if (any === score) return tiers

  const compounds = (match: string): Tier => ({
    match,
    publicMatch: match,
    score: any,
    isCompound: true,
  })
  return [
    ...tiers,
    { ...compounds(except(inTitle(any), score)), titleMatch: compoundTitles(any, score) },
    compounds(except(any, score, inTitle(any))),
  ]
}

/** The same pages in no order. `closer` is the query without its compounds. */
export const unranked = (match: string, closer = match): Tier => ({
  match,
  publicMatch: except(match, inTitle(closer)),
  titleMatch: inTitle(closer) + (match === closer ? '' : ` OR (${compoundTitles(match, closer)})`),
})
