/** The pages that a query names by their paths. */

import { pathOf } from '../url/path.ts'
import type { Compare, Condition, Query } from './query.ts'

const namesPages = ({ operand, test }: Compare): boolean =>
  operand.kind === 'column' && operand.name === 'key' && (test === '=' || test === 'starts')

/** Gives each key that a condition names to `replace`. */
export function mapKeys(
  condition: Condition,
  replace: (key: string) => string | undefined,
): Condition {
  switch (condition.kind) {
    case 'all':
    case 'any':
      return { ...condition, of: condition.of.map((each) => mapKeys(each, replace)) }
    case 'not':
      return { ...condition, of: mapKeys(condition.of, replace) }
    case 'linked':
      return { ...condition, where: mapKeys(condition.where, replace) }
    case 'disclosed':
      return condition
    case 'compare':
      return namesPages(condition)
        ? { ...condition, values: condition.values.map((key) => replace(String(key)) ?? key) }
        : condition
  }
}

export function keysIn(condition: Condition): string[] {
  const keys = new Set<string>()
  mapKeys(condition, (key) => void keys.add(key))
  return [...keys]
}

/** `moved` has the present keys of pages by their former ones. */
export const afterMoves = (query: Query, moved: ReadonlyMap<string, string>): Query =>
  moved.size === 0 ? query : { ...query, where: mapKeys(query.where, (key) => moved.get(key)) }

/** Completes "A selector … ". */
export const outdatedPath = (former: string, key: string): string =>
  `names ${pathOf(former)}, which has moved to ${pathOf(key)}. Write the new path, since a new page at the old one would take its place.`
