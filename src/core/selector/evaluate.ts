import type { PageRecord } from '../schema/record.ts'
import type { Site } from '../schema/site.ts'
import { own } from '../utils/json.ts'
import { DAY_MS } from '../utils/time.ts'
import type { Compare } from './query.ts'
import {
  type Condition,
  type Link,
  type Operand,
  type Order,
  PUNCTUATION,
  type Query,
  type Scalar,
  type Test,
} from './query.ts'
import { sortTermOf, type Term, termOf } from './terms.ts'

/** The pages around those being tested. */
export interface Surroundings {
  readonly site: Site
  byId(id: number): PageRecord | undefined
  /** Called before a page's references are followed, or an operand of it is read. */
  consult?(record: PageRecord, what: Link | Operand): void
  /** False for a page that no reference leads to, and of which only the place in the tree counts. */
  isShown?(record: PageRecord): boolean
  /** False for a field that nothing may be matched or sorted on. */
  isReadable?(record: PageRecord, name: string): boolean
}

/** As SQLite orders: null first, and text by code point where JavaScript goes by code unit. */
function order(a: Scalar | null, b: Scalar | null): number {
  if (a === null || b === null) return Number(b === null) - Number(a === null)
  if (typeof a === 'number' || typeof b === 'number') return Number(a) - Number(b)
  let index = 0
  while (index < a.length && a[index] === b[index]) index++
  return (a.codePointAt(index) ?? -1) - (b.codePointAt(index) ?? -1)
}

function withoutPunctuation(text: string): string {
  let end = text.length
  while (end > 0 && PUNCTUATION.includes(text.charAt(end - 1))) end--
  return text.slice(0, end)
}

type Tester = (value: Scalar, wanted: Scalar, words: string, dayLength: number) => boolean

const TESTERS: Record<Exclude<Test, 'present'>, Tester> = {
  '=': (value, wanted) => value === wanted,
  '<': (value, wanted) => order(value, wanted) < 0,
  '>': (value, wanted) => order(value, wanted) > 0,
  '<=': (value, wanted) => order(value, wanted) <= 0,
  '>=': (value, wanted) => order(value, wanted) >= 0,
  day: (value, wanted, _words, dayLength) =>
    value >= wanted && Number(value) < Number(wanted) + dayLength,
  contains: (value, wanted) => `${value}`.includes(`${wanted}`),
  starts: (value, wanted) => `${value}`.startsWith(`${wanted}`),
  ends: (value, wanted) => `${value}`.endsWith(`${wanted}`),
  endsWord: (value, wanted) =>
    [`${value}`, withoutPunctuation(`${value}`)].some((text) => text.endsWith(`${wanted}`)),
  words: (_value, wanted, words) =>
    `${wanted}`.split('\n').every((needle) => words.includes(needle)),
}

export function holds(
  { test, values, dayLength = DAY_MS }: Omit<Compare, 'kind' | 'operand'>,
  { value, words }: Term,
): boolean {
  return (
    value !== null &&
    (test === 'present' ||
      values.some((wanted) => TESTERS[test](value, wanted, words ?? '', dayLength)))
  )
}

function referencedIds(record: PageRecord, name: string, { site }: Surroundings): number[] {
  const isReference = own(site.fieldsOf(record.template), name)?.selectable === 'pages'
  return isReference ? [own(record.fields, name)].flat().filter((id) => typeof id === 'number') : []
}

const isWithheld = (record: PageRecord, name: string, around: Surroundings): boolean =>
  name !== 'name' &&
  (around.isShown?.(record) === false || around.isReadable?.(record, name) === false)

function read(record: PageRecord, operand: Operand, around: Surroundings): Term {
  around.consult?.(record, operand)
  if (operand.kind === 'column') return { value: record[operand.name], words: null }
  if (isWithheld(record, operand.name, around)) return { value: null, words: null }
  if (operand.kind === 'count')
    return { value: follow(record, { ...operand, kind: 'field' }, around).length, words: null }
  const term = operand.isCollated
    ? sortTermOf(around.site, record, operand.name)
    : termOf(record, around.site.fieldsOf(record.template), operand.name)
  return term ?? { value: operand.missing, words: null }
}

function follow(record: PageRecord, link: Link, around: Surroundings): PageRecord[] {
  around.consult?.(record, link)
  if (link.kind === 'field') {
    const { name = '' } = link
    if (isWithheld(record, name, around)) return []
    return referencedIds(record, name, around)
      .flatMap((id) => around.byId(id) ?? [])
      .filter((target) => link.anyStatus || around.isShown?.(target) !== false)
  }
  const parent = record.parentId === null ? undefined : around.byId(record.parentId)
  if (!parent) return []
  return link.kind === 'parent' ? [parent] : [parent, ...follow(parent, link, around)]
}

export function matches(record: PageRecord, condition: Condition, around: Surroundings): boolean {
  switch (condition.kind) {
    case 'all':
      return condition.of.every((each) => matches(record, each, around))
    case 'any':
      return condition.of.some((each) => matches(record, each, around))
    case 'not':
      return !matches(record, condition.of, around)
    case 'linked':
      return follow(record, condition.link, around).some((other) =>
        matches(other, condition.where, around),
      )
    case 'disclosed':
      return around.isShown?.(record) !== false
    case 'compare':
      return holds(condition, read(record, condition.operand, around))
  }
}

function sortValue(
  record: PageRecord,
  { via, operand }: Order,
  around: Surroundings,
): Scalar | null {
  const end = via.reduce<PageRecord | undefined>(
    (from, link) => from && follow(from, link, around)[0],
    record,
  )
  return end ? read(end, operand, around).value : null
}

/** Ties go by id, in the direction of the first sort. Without any sort, the given order stays. */
export function evaluate<R extends PageRecord>(
  records: readonly R[],
  query: Query,
  around: Surroundings,
): R[] {
  const signs = query.order.map(({ descending }) => (descending ? -1 : 1))
  const rows = records
    .filter((record) => matches(record, query.where, around))
    .map((record) => ({
      record,
      values: query.order.map((each) => sortValue(record, each, around)),
    }))
    .sort((a, b) => {
      const differences = signs.map(
        (sign, index) => sign * order(a.values[index] ?? null, b.values[index] ?? null),
      )
      return differences.find(Boolean) ?? (signs[0] ?? 0) * (a.record.id - b.record.id)
    })
  return rows
    .slice(query.start, query.limit && query.start + query.limit)
    .map(({ record }) => record)
}
