/** Conditions as tests of one given row. Their columns have a `+`, so that SQLite picks no index by them. */
import { DAY_MS } from '../limits.ts'
import { among, Sql, sql } from '../sql.ts'
import { holds } from './evaluate.ts'
import {
  type Column,
  type Compare,
  type Condition,
  type Link,
  type Operand,
  type Order,
  PUNCTUATION,
} from './query.ts'

/** The alias of `pages` at a depth of nested queries. */
export const pageAt = (depth: number): Sql => new Sql(`p${depth}`)

export const columnOf = (depth: number, name: Column): Sql =>
  new Sql(`p${depth}.${name === 'childCount' ? 'child_count' : name}`)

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
export function predicate({ test, values }: Compare, value: Sql, words: Sql = value): Sql {
  if (test === 'present') return sql`${value} IS NOT NULL`
  if (test === '=' && values.length > 1) return sql`${value} IN ${among(values)}`
  const list = test === 'words' ? values.map((each) => String(each).split('\n')) : values
  const passes = (wanted: Sql): Sql => {
    switch (test) {
      case 'day':
        return sql`${value} >= ${wanted} AND ${value} < ${wanted} + ${DAY_MS}`
      case 'contains':
        return sql`instr(${value}, ${wanted}) > 0`
      case 'starts':
        return sql`substr(${value}, 1, length(${wanted})) = ${wanted}`
      case 'ends':
        return endsWith(value, wanted)
      case 'endsWord':
        return sql`(${endsWith(value, wanted)} OR ${endsWith(sql`rtrim(${value}, ${PUNCTUATION})`, wanted)})`
      case 'words':
        return sql`${words} IS NOT NULL AND NOT EXISTS (SELECT 1 FROM json_each(${wanted}) n WHERE instr(${words}, n.value) = 0)`
      default:
        return sql`${value} ${new Sql(test)} ${wanted}`
    }
  }
  if (list.length === 1) return passes(sql`(${list} ->> 0)`)
  return sql`EXISTS (SELECT 1 FROM json_each(${list}) w WHERE ${passes(sql`w.value`)})`
}

/** Whether a page without the term's row passes. */
export const passesMissing = ({ operand, test, values }: Compare): boolean =>
  operand.kind === 'term' && holds(test, values, { value: operand.missing, words: null })

const termRow = (name: string, depth: number): Sql =>
  sql`FROM terms t WHERE t.page_id = ${pageAt(depth)}.id AND t.field = ${name}`

function operandOf(operand: Operand, depth: number): Sql {
  if (operand.kind === 'column') return sql`+${columnOf(depth, operand.name)}`
  if (operand.kind === 'term')
    return sql`coalesce((SELECT t.value ${termRow(operand.name, depth)}), ${operand.missing})`
  return sql`(SELECT count(*) FROM refs CROSS JOIN pages ON pages.id = target_id
    WHERE page_id = ${pageAt(depth)}.id AND field = ${operand.name})`
}

export const inField = ({ name }: { name?: string }, refs: Sql): Sql =>
  name === undefined ? sql`1` : sql`${refs}.field = ${name}`

/** FROM and WHERE for the pages one link away, which get the next alias. */
function across(link: Link, depth: number): Sql {
  const [from, to] = [pageAt(depth), pageAt(depth + 1)]
  if (link.kind === 'parent') return sql`FROM pages ${to} WHERE ${to}.id = ${from}.parent_id`
  if (link.kind === 'field') {
    const refs = new Sql(`r${depth}`)
    return sql`FROM refs ${refs} CROSS JOIN pages ${to} ON ${to}.id = ${refs}.target_id
      WHERE ${refs}.page_id = ${from}.id AND ${inField(link, refs)}`
  }
  return sql`FROM pages ${to} WHERE ${to}.id IN (
    WITH RECURSIVE up (id) AS (SELECT ${from}.parent_id UNION ALL SELECT parent_id FROM up CROSS JOIN pages USING (id))
    SELECT id FROM up)`
}

export function filter(condition: Condition, depth: number): Sql {
  switch (condition.kind) {
    case 'all':
    case 'any':
      return joined(
        condition.of.map((each) => filter(each, depth)),
        condition.kind === 'all' ? 'AND' : 'OR',
      )
    case 'not':
      return sql`NOT (${filter(condition.of, depth)})`
    case 'linked':
      return sql`EXISTS ${shallow(sql`SELECT 1 ${across(condition.link, depth)} AND ${filter(condition.where, depth + 1)}`)}`
    case 'compare': {
      const { operand } = condition
      if (operand.kind !== 'term') return predicate(condition, operandOf(operand, depth))
      const passes = predicate(condition, sql`+t.value`, sql`t.words`)
      return passesMissing(condition)
        ? sql`NOT EXISTS (SELECT 1 ${termRow(operand.name, depth)} AND NOT (${passes}))`
        : sql`EXISTS (SELECT 1 ${termRow(operand.name, depth)} AND ${passes})`
    }
  }
}

export function sortValue(
  { via: [link, ...via], operand }: Pick<Order, 'via' | 'operand'>,
  depth = 0,
): Sql {
  if (!link) return operandOf(operand, depth)
  // A place ends in the reference's index, so a longer one comes later.
  const first = new Sql(
    link.kind === 'field' ? `ORDER BY length(r${depth}.place), r${depth}.place LIMIT 1` : '',
  )
  return sql`(SELECT ${sortValue({ via, operand }, depth + 1)} ${across(link, depth)} ${first})`
}
