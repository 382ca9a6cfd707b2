/** What a selector means, checked against a site. SQL and the in-memory evaluation both start here. */

import type { Present } from './timestamps.ts'

export type Scalar = string | number
export type Column = 'id' | 'key' | 'template' | 'status' | 'sort' | 'childCount'

export type Operand =
  | { kind: 'column'; name: Column }
  /** A row of the `terms` table. Numbers have 0 as `missing`. A collated one is the text's sort key. */
  | { kind: 'term'; name: string; missing: 0 | null; indexed: boolean; isCollated?: boolean }
  /** How many pages a reference field holds. */
  | { kind: 'count'; name: string }

export type Test =
  | '='
  | '<'
  | '>'
  | '<='
  | '>='
  /** Has any value at all. */
  | 'present'
  /** Lies in the day that begins with the value. */
  | 'day'
  | 'contains'
  | 'starts'
  | 'ends'
  /** Ends so, with or without its last punctuation. */
  | 'endsWord'
  /** The term's words hold each of the value's lines. */
  | 'words'

/**
 * A way from a page to others. A `field` without a name is any reference field.
 * For visitors it leads to no unpublished page, unless it says `anyStatus`.
 */
export type Link =
  { kind: 'field'; name?: string; anyStatus?: boolean } | { kind: 'parent' } | { kind: 'ancestors' }

export interface Compare {
  kind: 'compare'
  operand: Operand
  test: Test
  /** One of them must pass. */
  values: Scalar[]
  /** For `day`: 24 hours, unless the clocks change on it. */
  dayLength?: number
}

export type Condition =
  | Compare
  | { kind: 'all' | 'any'; of: Condition[] }
  | { kind: 'not'; of: Condition }
  /** The page is not concealed from the query's visitors. */
  | { kind: 'disclosed' }
  /** Some linked page meets the condition. */
  | { kind: 'linked'; link: Link; where: Condition }

export interface Order {
  /** Of several linked pages, the first counts. */
  via: Link[]
  operand: Operand
  descending: boolean
}

export interface Query {
  /** The selector as it was written, for reports. Conditions that were added since are not in it. */
  text?: string
  /** What is allowed in it, and likely a mistake. */
  warnings?: readonly string[]
  where: Condition
  order: Order[]
  start: number
  limit: number | undefined
  present: Present
  /** Where it is known that no more pages can match. It bears only on the plan. */
  mostMatches?: number
  /** Present where it may look only at what everyone may see. */
  forVisitors?: Visitors
}

export interface Visitors {
  /** An unpublished page that counts as published. */
  previewed?: number
  /** The key of a concealed page that they were let into. Neither it nor its ancestors conceal anything from them. */
  admittedTo?: string
}

export const PUNCTUATION = ' \t\r\n.,;:!?"\')]。'

function combine(kind: 'all' | 'any', conditions: Condition[]): Condition {
  const of = conditions.flatMap((each) => (each.kind === kind ? each.of : [each]))
  return of.length === 1 ? (of[0] as Condition) : { kind, of }
}

export const all = (...of: Condition[]): Condition => combine('all', of)
export const any = (...of: Condition[]): Condition => combine('any', of)
export const not = (of: Condition): Condition => (of.kind === 'not' ? of.of : { kind: 'not', of })
export const linked = (link: Link, where: Condition): Condition => ({ kind: 'linked', link, where })

export const compare = (operand: Operand, test: Test, values: Scalar[]): Condition =>
  values.length === 0 && test !== 'present' ? any() : { kind: 'compare', operand, test, values }

export const column = (name: Column): Operand => ({ kind: 'column', name })
export const EDITORS_ORDER: Order = { via: [], operand: column('sort'), descending: false }

export const columnIs = (name: Column, values: readonly Scalar[]): Condition =>
  compare(column(name), '=', [...values])

/** The conditions that must all hold. */
export const conjuncts = (condition: Condition): Condition[] =>
  condition.kind === 'all' ? condition.of : [condition]

/** The values, if a condition says no more than that a column has one of them. */
export const valuesOf = (condition: Condition, name: Column): Scalar[] | undefined =>
  condition.kind === 'compare' &&
  condition.test === '=' &&
  condition.operand.kind === 'column' &&
  condition.operand.name === name
    ? condition.values
    : undefined

export const narrowed = (query: Query, ...conditions: Condition[]): Query => ({
  ...query,
  where: all(query.where, ...conditions),
})

/** The query as it runs for a visitor: it gives no unpublished or concealed page, and looks into no restricted one. */
export const asVisitor = (query: Query, visitors: Visitors = {}): Query => ({
  ...narrowed(query, columnIs('status', ['published', 'hidden']), { kind: 'disclosed' }),
  forVisitors: visitors,
})
