/**
 * How many of a list's pages have each combination of values. The usual filters are tested against this
 * table, so that one reading of the pages answers every choice of them.
 */

import type { CountedValue, FacetCounts } from '../content/source.ts'
import { fold, wordsOf } from '../search/words.ts'
import { nameOf } from '../url/path.ts'
import { holds } from './evaluate.ts'
import { type Facet, optionsOf } from './facets.ts'
import type { Compare, Condition, Scalar } from './query.ts'
import { keyWord, type Term } from './terms.ts'

/** As selectors compare it, and as it is written. A reference has its target's id, title and key. */
type Value = [term: Scalar | null, written?: unknown, key?: string]

/** What a page has for one facet: whether it passes the filters that only SQL can test, and its values unless they are withheld. */
type Cell = [passes: number, values: Value[] | null]

export interface FacetTable {
  /** For each facet, its different cells. */
  cells: Cell[][]
  /** The place of a cell for each facet, and then the number of pages. */
  rows: number[][]
}

export function toTable(
  facets: readonly Facet[],
  rows: readonly { combination: string; count: number }[],
): FacetTable {
  const places = facets.map(() => new Map<string, number>())
  const placeOf = (cell: Cell, index: number): number => {
    const [known, json] = [places[index] as Map<string, number>, JSON.stringify(cell)]
    if (!known.has(json)) known.set(json, known.size)
    return known.get(json) as number
  }
  return {
    rows: rows.map(({ combination, count }) => [...JSON.parse(combination).map(placeOf), count]),
    cells: places.map((known) => Array.from(known.keys(), (json) => JSON.parse(json))),
  }
}

const identifiesTarget = ({ operand, test }: Compare): boolean =>
  test === '=' && ['id', 'key', 'name'].includes(operand.name) && operand.kind !== 'count'

/** Whether a facet's own filter can be tested on its values alone. */
export function isTestable(condition: Condition, isOnTarget = false): boolean {
  switch (condition.kind) {
    case 'all':
    case 'any':
      return condition.of.every((each) => isTestable(each, isOnTarget))
    case 'not':
      return isTestable(condition.of, isOnTarget)
    case 'linked':
      return !isOnTarget && !('anyStatus' in condition.link) && isTestable(condition.where, true)
    case 'compare':
      return isOnTarget ? identifiesTarget(condition) : condition.operand.kind === 'term'
    case 'disclosed':
      return false
  }
}

function termOf({ fields: [field] }: Facet, { operand }: Compare, [value, , key]: Value): Term {
  if (key !== undefined && operand.name !== 'id')
    return { value: operand.name === 'key' ? key : fold(nameOf(key)), words: null }
  const words = field.selectable === 'text' ? wordsOf(String(value)).join(' ') : value
  return { value, words: ` ${words} ` }
}

function passes(facet: Facet, condition: Condition, values: readonly Value[]): boolean {
  switch (condition.kind) {
    case 'all':
      return condition.of.every((each) => passes(facet, each, values))
    case 'any':
      return condition.of.some((each) => passes(facet, each, values))
    case 'not':
      return !passes(facet, condition.of, values)
    case 'linked':
      return values.some((target) => passes(facet, condition.where, [target]))
    case 'compare':
      return values.some((value) => holds(condition, termOf(facet, condition, value)))
    case 'disclosed':
      return false
  }
}

/** The keys of a multiple choice are one term. */
const singleValues = ({ fields: [field] }: Facet, values: readonly Value[]): Value[] =>
  values.flatMap((value): Value[] => {
    if (value[0] === null) return []
    return field.selectable === 'keys'
      ? [...new Set(String(value[0]).split(' '))].map((key) => [key])
      : [value]
  })

function declaredValues(facet: Facet): Value[] {
  if (facet.fields[0].type === 'checkbox') return [[0], [1]]
  return optionsOf(facet).map(({ key }) => [keyWord(key)])
}

/** `filters` has each facet's own, as far as it is testable. `total` is of the pages that pass all. */
export function tally(
  { cells, rows }: FacetTable,
  facets: readonly Facet[],
  filters: readonly Condition[],
): { counts: FacetCounts; total: number } {
  const isIn = facets.map((facet, index) =>
    (cells[index] as Cell[]).map(
      ([passesRest, values]) =>
        Boolean(passesRest) && passes(facet, filters[index] as Condition, values ?? []),
    ),
  )
  const sums = cells.map((own) => own.map(() => 0))
  let total = 0
  for (const row of rows) {
    const count = row.at(-1) as number
    const failed = isIn.filter((own, index) => !own[row[index] as number])
    if (failed.length === 0) total += count
    sums.forEach((own, index) => {
      const place = row[index] as number
      if (failed.every((each) => each === isIn[index])) own[place] = (own[place] as number) + count
    })
  }

  const counts = facets.map((facet, index) => {
    const filter = filters[index] as Condition
    const byTerm = new Map<Scalar, CountedValue>()
    // A value that is asked for stays with a count of 0, so that it can be unticked.
    const add = (value: Value, count: number): void => {
      const [key, written] = value as [Scalar, unknown]
      if (count === 0 && (passes(facet, filter, []) || !passes(facet, filter, [value]))) return
      const counted = byTerm.get(key) ?? { key, written, count: 0 }
      counted.count += count
      byTerm.set(key, counted)
    }
    for (const [place, [, values]] of (cells[index] as Cell[]).entries())
      for (const value of singleValues(facet, values ?? [])) add(value, sums[index]?.[place] ?? 0)
    for (const value of declaredValues(facet)) add(value, 0)
    return [...byTerm.values()]
  })
  return { counts, total }
}
