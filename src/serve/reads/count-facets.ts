/** All of a list's facets in one query, which reads each page once and groups those that have the same values. */

import type { FacetCounts } from '../../core/content/source.ts'
import { tags } from '../../core/schema/cache-tags.ts'
import type { Site } from '../../core/schema/site.ts'
import { withAccessTables } from '../../core/selector/access-sql.ts'
import { Alias } from '../../core/selector/alias.ts'
import { type Facet, labelTags, splitFilters } from '../../core/selector/facets.ts'
import { allOf, filter } from '../../core/selector/filter-sql.ts'
import { plan } from '../../core/selector/plan-sql.ts'
import type { Condition, Query } from '../../core/selector/query.ts'
import { queryTags } from '../../core/selector/query-tags.ts'
import { joined, type Sql, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import type { Results } from '../cache/results.ts'
import { isVersionOf, languageOf, originalOf } from './languages.ts'
import { keyOf, type Lists } from './lists.ts'

/** Pages to count other than all that the query selects. */
interface Candidates {
  /** Tells them from others. */
  name: unknown
  /** Follows FROM, with `p0` for the pages that also meet this condition. */
  from(where: Condition): Sql
}

/** A value as selectors compare it, and as it is written. */
type Value = [key: string | number | null, written: unknown]

function titleOf(site: Site, language: string | undefined, at: Alias): Sql {
  if (!language) return sql`${at.page}.title`
  const { page, referable } = at.next
  return sql`coalesce((SELECT ${page}.title FROM pages ${page} WHERE ${isVersionOf(page, originalOf(at.page))}
    AND ${languageOf(site, page)} = ${language} AND ${allOf(...referable)}), ${at.page}.title)`
}

/** A page's `Value`s as JSON. Null where they may not be read. */
function valuesOf(site: Site, { name, fields: [field], language }: Facet, at: Alias): Sql {
  // To a selector, a page that lacks a number or a checkbox has 0.
  const key = field.selectable === 'number' ? sql`ifnull(min(value), 0)` : sql`value`
  const values =
    field.selectable === 'pages'
      ? sql`SELECT json_group_array(json_array(p1.id, ${titleOf(site, language, at.next)}))
          FROM refs CROSS JOIN pages p1 ON p1.id = target_id
          WHERE page_id = p0.id AND field = ${name} AND ${allOf(...at.next.referable)}`
      : sql`SELECT json_array(json_array(${key}, p0.fields ->> ${`$."${name}"`})) FROM terms WHERE page_id = p0.id AND field = ${name}`
  return sql`json(iif(${allOf(...at.readable(name))}, (${values}), NULL))`
}

function tally(
  facets: readonly Facet[],
  rows: readonly { combination: string; count: number }[],
): FacetCounts {
  const counted: FacetCounts = facets.map(() => [])
  const byKey = facets.map(() => new Map<unknown, FacetCounts[0][0]>())
  for (const { combination, count } of rows) {
    const own: [passes: number, values: Value[] | null][] = JSON.parse(combination)
    own.forEach(([, values], index) => {
      if (own.some(([passes], other) => !passes && other !== index)) return
      const isKeys = facets[index]?.fields[0].selectable === 'keys'
      // The keys of a multiple choice are one term.
      const each = (values ?? []).flatMap(([key, written]): Value[] =>
        isKeys && typeof key === 'string'
          ? key.split(' ').map((one) => [one, undefined])
          : [[key, written]],
      )
      for (const [key, written] of new Map(each)) {
        if (key === null) continue
        const value = byKey[index]?.get(key) ?? { key, written, count: 0 }
        if (value.count === 0) counted[index]?.push(value)
        value.count += count
        byKey[index]?.set(key, value)
      }
    })
  }
  return counted
}

export async function countFacets(
  db: Database,
  results: Results,
  lists: Lists,
  query: Query,
  facets: readonly Facet[],
  candidates?: Candidates,
): Promise<FacetCounts> {
  const { site } = db
  const { where, forVisitors } = query
  async function read(): Promise<FacetCounts> {
    const at = new Alias(forVisitors)
    const { own, rest } = splitFilters(where, facets)
    const columns = facets.map(
      (facet, index) =>
        sql`json_array(${filter(own[index] as Condition, at)}, ${valuesOf(site, facet, at)})`,
    )
    const select = sql<{ combination: string; count: number }>`
      SELECT json_array(${joined(columns)}) AS combination, count(*) AS count
      FROM ${candidates?.from(rest) ?? sql`pages p0 WHERE ${plan(rest, at).where}`} GROUP BY 1`
    const statement = withAccessTables(site, select, forVisitors?.admittedTo)
    return tally(facets, await db.read(statement, { kind: 'facets', query }))
  }
  const names = facets.map(({ name, language }) => [name, language])
  const key = keyOf('facets', query, names, candidates?.name ?? [where, forVisitors])
  return (
    results.get<FacetCounts>(key) ??
    results.keep(key, read, {
      tags: (counts) =>
        candidates ? [tags.any] : [...queryTags(query), ...labelTags(facets, counts)],
      until: lists.expiryOf(query),
    })
  )
}
