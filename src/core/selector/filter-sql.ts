/** Conditions as tests of one given row. Their columns have a `+`, so that SQLite picks no index by them. */

import { inArray, inText, Sql, sql } from '../utils/sql.ts'
import { DAY_MS } from '../utils/time.ts'
import type { Alias } from './alias.ts'
import { holds } from './evaluate.ts'
import {
  type Compare,
  type Condition,
  type Link,
  type Operand,
  type Order,
  PUNCTUATION,
  valuesOf,
} from './query.ts'
import { rowNameOf } from './terms.ts'

/** Halves at each level, since SQLite nests an expression only 100 deep. */
export function joined(parts: readonly Sql[], operator: 'AND' | 'OR'): Sql {
  if (parts.length <= 1) return parts[0] ?? new Sql(operator === 'AND' ? '1' : '0')
  const half = parts.length >> 1
  return sql`(${joined(parts.slice(0, half), operator)} ${new Sql(operator)} ${joined(parts.slice(half), operator)})`
}

/** A subquery whose depth SQLite does not add to that of each expression around it. */
export const shallow = (select: Sql): Sql => sql`(SELECT * FROM (${select}))`

const endsWith = (text: Sql, end: Sql): Sql => sql`substr(${text}, -length(${end})) = ${end}`

/** No LIKE here: D1 takes only 50 bytes of pattern. Values travel as JSON, as the stored ones did. */
export function predicate(
  { test, values, dayLength = DAY_MS }: Compare,
  value: Sql,
  words: Sql = value,
): Sql {
  if (test === 'present') return sql`${value} IS NOT NULL`
  if (test === '=' && values.length > 1) return sql`${value} IN ${inArray(values)}`
  // Going through a list of words is billed for each page, and an option is only one.
  const hasLines = test === 'words' && values.some((each) => String(each).includes('\n'))
  const list = hasLines ? values.map((each) => String(each).split('\n')) : values
  const passes = (wanted: Sql): Sql => {
    switch (test) {
      case 'day':
        return sql`${value} >= ${wanted} AND ${value} < ${wanted} + ${dayLength}`
      case 'contains':
        return sql`instr(${value}, ${wanted}) > 0`
      case 'starts':
        return sql`substr(${value}, 1, length(${wanted})) = ${wanted}`
      case 'ends':
        return endsWith(value, wanted)
      case 'endsWord':
        return sql`(${endsWith(value, wanted)} OR ${endsWith(sql`rtrim(${value}, ${PUNCTUATION})`, wanted)})`
      case 'words':
        if (!hasLines) return sql`ifnull(instr(${words}, ${wanted}), 0) > 0`
        return sql`${words} IS NOT NULL AND NOT EXISTS (SELECT 1 FROM json_each(${wanted}) n WHERE instr(${words}, n.value) = 0)`
      default:
        return sql`${value} ${new Sql(test)} ${wanted}`
    }
  }
  if (list.length === 1) return passes(sql`(${list} ->> 0)`)
  return sql`EXISTS (SELECT 1 FROM json_each(${list}) w WHERE ${passes(sql`w.value`)})`
}

/** Whether a page without the term's row passes. */
export const passesMissing = (condition: Compare): boolean =>
  condition.operand.kind === 'term' &&
  holds(condition, { value: condition.operand.missing, words: null })

export const allOf = (...parts: Sql[]): Sql => joined(parts, 'AND')

export const anyOf = (...parts: Sql[]): Sql => joined(parts, 'OR')

const termRow = (name: string, at: Alias): Sql =>
  sql`FROM terms t WHERE t.page_id = ${at.page}.id AND t.field = ${name}`

function operandOf(operand: Operand, at: Alias): Sql {
  if (operand.kind === 'column') return sql`+${at.column(operand.name)}`
  if (operand.kind === 'term')
    return sql`coalesce((SELECT t.value ${termRow(rowNameOf(operand), at)}), ${operand.missing})`
  return sql`(SELECT count(*) ${referenced(operand, at)})`
}

const readable = (operand: Operand, at: Alias): Sql[] =>
  operand.kind === 'column' ? [] : at.readable(operand.name)

function referenced({ name, anyStatus }: { name?: string; anyStatus?: boolean }, at: Alias): Sql {
  const { page, ref, next } = at
  return sql`FROM refs ${ref} CROSS JOIN pages ${next.page} ON ${next.page}.id = ${ref}.target_id
    WHERE ${allOf(sql`${ref}.page_id = ${page}.id`, ...at.inField(name), ...(anyStatus ? [] : next.referable))}`
}

/** FROM and WHERE for the pages one link away, which get the next alias. */
function across(link: Link, at: Alias): Sql {
  const [from, to] = [at.page, at.next.page]
  if (link.kind === 'parent') return sql`FROM pages ${to} WHERE ${to}.id = ${from}.parent_id`
  if (link.kind === 'field')
    return sql`${referenced(link, at)} AND ${allOf(...at.follows(link.name))}`
  return sql`FROM pages ${to} WHERE ${to}.id IN (
    WITH RECURSIVE up (id) AS (SELECT ${from}.parent_id UNION ALL SELECT parent_id FROM up CROSS JOIN pages USING (id))
    SELECT id FROM up)`
}

function comparison(condition: Compare, at: Alias): Sql {
  const { operand } = condition
  // D1 bills a row for each `IN`, and every query for visitors has one of statuses.
  const statuses = valuesOf(condition, 'status')
  if (statuses) return inText(sql`+${at.column('status')}`, statuses.map(String))
  if (operand.kind !== 'term') return predicate(condition, operandOf(operand, at))
  const passes = predicate(condition, sql`+t.value`, sql`t.words`)
  return passesMissing(condition)
    ? sql`NOT EXISTS (SELECT 1 ${termRow(operand.name, at)} AND NOT (${passes}))`
    : sql`EXISTS (SELECT 1 ${termRow(operand.name, at)} AND ${passes})`
}

/** For a parent or an ancestor that is named by its path, which takes no look at another page. */
function isBelowOne({ link, where }: Condition & { kind: 'linked' }, at: Alias): Sql | undefined {
  const [key, other] = valuesOf(where, 'key') ?? []
  if (link.kind === 'field' || key === undefined || other !== undefined) return undefined
  const rest = sql`substr(${at.page}.key, length(${key}) + 1)`
  const isBelow = sql`instr(${at.page}.key, ${key}) = 1 AND ${rest} <> ''`
  return link.kind === 'parent'
    ? sql`(${isBelow} AND instr(${rest}, '/') = length(${rest}))`
    : sql`(${isBelow})`
}

export function filter(condition: Condition, at: Alias): Sql {
  switch (condition.kind) {
    case 'all':
    case 'any':
      return joined(
        condition.of.map((each) => filter(each, at)),
        condition.kind === 'all' ? 'AND' : 'OR',
      )
    case 'not':
      return sql`NOT (${filter(condition.of, at)})`
    case 'linked':
      return (
        isBelowOne(condition, at) ??
        sql`EXISTS ${shallow(sql`SELECT 1 ${across(condition.link, at)} AND ${filter(condition.where, at.next)}`)}`
      )
    case 'disclosed':
      return allOf(...at.disclosed)
    case 'compare':
      return allOf(comparison(condition, at), ...readable(condition.operand, at))
  }
}

/** Null for a value that may not be read. */
export function sortValue(
  { via: [link, ...via], operand }: Pick<Order, 'via' | 'operand'>,
  at: Alias,
): Sql {
  if (!link) {
    const [value, guards] = [operandOf(operand, at), readable(operand, at)]
    return guards.length > 0 ? sql`iif(${allOf(...guards)}, ${value}, NULL)` : value
  }
  // A place ends in the reference's index, so a longer one comes later.
  const first =
    link.kind === 'field' ? sql`ORDER BY length(${at.ref}.place), ${at.ref}.place LIMIT 1` : sql``
  return sql`(SELECT ${sortValue({ via, operand }, at.next)} ${across(link, at)} ${first})`
}
