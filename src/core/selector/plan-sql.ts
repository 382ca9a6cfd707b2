/**
 * Queries as SQL. D1 bills the rows that it reads and has no statistics to plan by, so the one
 * condition that goes through an index is chosen here, and the others only filter.
 */

import { isDeclaredPublic } from '../schema/access.ts'
import type { Site } from '../schema/site.ts'
import { inArray, limitOf, Sql, sql, subtreeEndOf } from '../utils/sql.ts'
import { RESTRICTED_IDS, withAccessTables } from './access-sql.ts'
import { Alias } from './alias.ts'
import {
  allOf,
  filter,
  joined,
  passesMissing,
  predicate,
  shallow,
  sortValue,
} from './filter-sql.ts'
import {
  all,
  type Compare,
  type Condition,
  conjuncts,
  EDITORS_ORDER,
  type Order,
  type Query,
  valuesOf,
} from './query.ts'
import { NATIVE_TERMS, rowNameOf } from './terms.ts'

/** From the likely fewest pages to the likely most. */
const RANK = {
  identity: 0,
  reference: 1,
  value: 2,
  parent: 3,
  range: 4,
  branch: 5,
  indirect: 6,
  template: 7,
}

const FEW_PAGES = 100

/** A condition in a form that an index answers. */
interface Lookup {
  rank: number
  where: Sql
}

export type TermCompare = Compare & { operand: { kind: 'term' } }

export const isIndexed = (condition: Condition): condition is TermCompare =>
  condition.kind === 'compare' &&
  condition.operand.kind === 'term' &&
  condition.operand.indexed &&
  !passesMissing(condition) &&
  (condition.test === '=' ||
    (/[<>]|day|present/.test(condition.test) && condition.values.length <= 1))

export const templatesOf = (condition: Condition): string[] | undefined =>
  conjuncts(condition)
    .map((each) => valuesOf(each, 'template'))
    .find(Boolean) as string[] | undefined

function lookup(condition: Condition, at: Alias, templates?: string[]): Lookup | undefined {
  const { page } = at
  if (isIndexed(condition)) {
    const within = templates ? inArray(templates) : sql`(SELECT template FROM shapes)`
    const where = sql`${page}.id IN (SELECT page_id FROM terms t WHERE t.is_indexed AND t.field = ${condition.operand.name}
      AND t.template IN ${within} AND ${predicate(condition, sql`t.value`)})`
    return {
      rank: condition.test === '=' ? RANK.value : RANK.range,
      where: allOf(where, ...at.readable(condition.operand.name)),
    }
  }
  if (condition.kind === 'compare') {
    const name = (['id', 'key', 'template'] as const).find((each) => valuesOf(condition, each))
    return (
      name && {
        rank: name === 'template' ? RANK.template : RANK.identity,
        where: predicate(condition, at.column(name)),
      }
    )
  }
  if (condition.kind === 'any') {
    const parts = condition.of.flatMap((each) => lookup(each, at, templates) ?? [])
    if (parts.length < condition.of.length) return undefined
    return {
      rank: Math.max(0, ...parts.map(({ rank }) => rank)),
      where: joined(
        parts.map(({ where }) => where),
        'OR',
      ),
    }
  }
  return condition.kind === 'linked' ? lookupLinked(condition, at) : undefined
}

function lookupLinked(
  { link, where: inner }: Condition & { kind: 'linked' },
  at: Alias,
): Lookup | undefined {
  const { rank, where } = plan(inner, at.next)
  if (rank === Number.POSITIVE_INFINITY) return undefined
  const [page, other] = [at.page, at.next.page]
  const ranked = (near: number): number => (rank <= RANK.value ? near : RANK.indirect)
  const isOne = (valuesOf(inner, 'id') ?? valuesOf(inner, 'key'))?.length === 1
  const others = (what: Sql): Sql => shallow(sql`SELECT ${what} FROM pages ${other} WHERE ${where}`)
  const end = subtreeEndOf(other)

  if (link.kind === 'field') {
    const { ref } = at
    const holder = at.judgesEachReference(link.name)
      ? sql`CROSS JOIN pages ${page} ON ${page}.id = ${ref}.page_id`
      : sql``
    const holders = sql`SELECT ${ref}.page_id FROM pages ${other} CROSS JOIN refs ${ref} ON ${ref}.target_id = ${other}.id
      ${holder} WHERE ${allOf(where, ...at.next.referable, ...at.inField(link.name))}`
    return {
      rank: ranked(RANK.reference),
      where: allOf(sql`${page}.id IN ${shallow(holders)}`, ...at.follows(link.name)),
    }
  }
  if (link.kind === 'parent') {
    // With `=`, the index also gives the children in their order.
    return {
      rank: ranked(RANK.parent),
      where: sql`${page}.parent_id ${new Sql(isOne ? '=' : 'IN')} ${others(sql`${other}.id`)}`,
    }
  }
  return {
    rank: ranked(RANK.branch),
    where: isOne
      ? sql`${page}.key > ${others(sql`${other}.key`)} AND ${page}.key < ${others(end)}`
      : sql`${page}.id IN ${shallow(sql`SELECT below.id FROM pages ${other} CROSS JOIN pages below
          ON below.key > ${other}.key AND below.key < ${end} WHERE ${where}`)}`,
  }
}

export function plan(condition: Condition, at: Alias): Lookup {
  const parts = conjuncts(condition)
  const templates = templatesOf(condition)
  const lookups = parts.map((part) => lookup(part, at, templates))
  const rank = Math.min(...lookups.map((each) => each?.rank ?? Number.POSITIVE_INFINITY))
  const chosen = lookups.findIndex((each) => each?.rank === rank)
  const tests = parts.map((part, index) =>
    index === chosen ? (lookups[index] as Lookup).where : filter(part, at),
  )
  return { rank, where: joined(tests, 'AND') }
}

const direction = (order: Order | undefined): Sql => new Sql(order?.descending ? 'DESC' : 'ASC')

const orderBy = (order: readonly Order[], values: readonly Sql[], id: Sql): Sql =>
  values.reduceRight(
    (rest, value, index) => sql`${value} ${direction(order[index])}, ${rest}`,
    sql`${id} ${direction(order[0])}`,
  )

const awaitsIndex = (site: Site, template: string): Sql => sql`
  EXISTS (SELECT 1 FROM outbox WHERE lane = 'index')
  OR EXISTS (SELECT 1 FROM shapes WHERE template = ${template} AND shape <> ${site.schemaHashOf(template)})`

/** Walks the index of the first sort field and stops at the limit, if that meets every page that can match. */
function alongSortIndex(
  { where, order, start, limit = 0 }: Query,
  site: Site,
  at: Alias,
): Sql | undefined {
  const [first, ...others] = order
  if (first?.operand.kind !== 'term' || !first.operand.indexed || first.via.length > 0)
    return undefined
  const { name, isCollated } = first.operand
  const row = rowNameOf(first.operand)
  const parts = conjuncts(where)
  const bounds = parts.filter(isIndexed).filter(({ operand }) => operand.name === row)
  const declaring = site.templatesWith(name)
  const [template, second] = templatesOf(where) ?? (bounds.length > 0 ? declaring : [])
  if (!template || second || (declaring.length > 0 && !declaring.includes(template)))
    return undefined

  const guards = isDeclaredPublic(site, template, name) ? [] : at.readable(name)
  const tests = [
    ...bounds.map((bound) => predicate(bound, sql`s.value`)),
    filter(all(...parts.filter((part) => !bounds.includes(part as TermCompare))), at),
    ...guards,
  ]
  const laterValues = others.map((each) => sortValue(each, at))
  const indexed = sql`FROM terms s CROSS JOIN pages p0 ON p0.id = s.page_id
    WHERE s.is_indexed AND s.field = ${row} AND s.template = ${template} AND ${allOf(...tests)}
    ORDER BY ${orderBy(order, [sql`s.value`, ...laterValues], sql`s.page_id`)}`
  const unplaced: Sql[] = []
  // The index has restricted pages by their secret values. They sort as if they had none.
  if (guards.length > 0 && bounds.length === 0)
    unplaced.push(
      sql`(SELECT DISTINCT id FROM ${RESTRICTED_IDS}) CROSS JOIN pages p0 USING (id) WHERE NOT ${allOf(...guards)}`,
    )
  // Just after a site has declared its languages, pages still lack the row.
  if (isCollated)
    unplaced.push(sql`(SELECT 1 WHERE ${awaitsIndex(site, template)} LIMIT 1) CROSS JOIN pages p0
      WHERE p0.template = ${template} AND ${allOf(...guards, sql`NOT EXISTS (SELECT 1 FROM terms WHERE page_id = p0.id AND field = ${row})`)}`)
  if (unplaced.length === 0) return indexed
  const rest = unplaced.reduce(
    (earlier, from) =>
      sql`${earlier} UNION ALL SELECT p0.id, NULL FROM ${from} AND ${filter(where, at)}`,
    sql``,
  )
  return sql`FROM (
    SELECT * FROM (SELECT p0.id AS chosen, s.value AS position ${indexed} ${limitOf(start + limit)}) ${rest}
  ) CROSS JOIN pages p0 ON p0.id = chosen ORDER BY ${orderBy(order, [sql`position`, ...laterValues], sql`chosen`)}`
}

/** Children come in the editors' order, and all else by id. */
function defaultOrder(where: Condition): Order[] {
  const isChildren = conjuncts(where).some(
    (each) => each.kind === 'linked' && each.link.kind === 'parent',
  )
  return isChildren ? [EDITORS_ORDER] : []
}

/** The matching pages' ids and sizes, in order. `most` is the limit for a query that has none. */
export function selectIds(
  query: Query,
  site: Site,
  most: number,
): Sql<{ id: number; bytes: number }> {
  const at = new Alias(query.forVisitors)
  const { rank, where } = plan(query.where, at)
  const order = query.order.length > 0 ? query.order : defaultOrder(query.where)
  const values = order.map((each) =>
    each.operand.kind === 'column' && each.via.length === 0
      ? at.column(each.operand.name)
      : sortValue(each, at),
  )
  // Unless nothing else has an index, `+` keeps SQLite from scanning the table just to get id order.
  const id = new Sql(rank === RANK.parent || rank >= RANK.template ? 'p0.id' : '+p0.id')
  // The index has the pages of other parents too, and a few may lie far apart in it.
  const areFew = (query.mostMatches ?? Number.POSITIVE_INFINITY) <= FEW_PAGES
  const rest =
    (query.limit && rank >= RANK.parent && !areFew && alongSortIndex(query, site, at)) ||
    sql`FROM pages p0 WHERE ${where} ORDER BY ${orderBy(order, values, id)}`
  return withAccessTables(
    site,
    sql`SELECT p0.id, p0.bytes ${rest} ${limitOf(query.limit ?? most, query.start)}`,
    query.forVisitors?.admittedTo,
  )
}

/** Whether `selectIds` can stop at the limit, since an index has the pages in their order. */
export function sortsByIndex(query: Query, site: Site): boolean {
  const at = new Alias(query.forVisitors)
  return Boolean(
    query.limit && plan(query.where, at).rank >= RANK.parent && alongSortIndex(query, site, at),
  )
}

/** The earliest value of a date, from a given time on, that visitors may know of. */
export function selectNextTimestamp(
  name: string,
  from: number,
  site: Site,
): Sql<{ next: number | null }> {
  const guards = new Alias({}).readable(name)
  return withAccessTables(
    site,
    sql`
    SELECT min((
      SELECT t.value FROM terms t CROSS JOIN pages p0 ON p0.id = t.page_id
      WHERE t.is_indexed AND t.field = ${name} AND t.template = known.value AND t.value >= ${from}
        AND ${allOf(sql`+p0.status <> 'unpublished'`, ...guards)}
      ORDER BY t.value LIMIT 1)) AS next
    FROM ${inArray(name in NATIVE_TERMS ? [...site.templates.keys()] : site.templatesWith(name))} AS known`,
  )
}
