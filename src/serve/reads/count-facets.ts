/** All of a list's facets in one query, which reads each page once and groups those that have the same values. */

import type { FacetCounts } from '../../core/content/source.ts'
import { tags } from '../../core/schema/cache-tags.ts'
import type { Site } from '../../core/schema/site.ts'
import { withAccessTables } from '../../core/selector/access-sql.ts'
import { Alias } from '../../core/selector/alias.ts'
import { type FacetTable, isTestable, tally, toTable } from '../../core/selector/facet-table.ts'
import { type Facet, labelTags, splitFilters } from '../../core/selector/facets.ts'
import { allOf, filter } from '../../core/selector/filter-sql.ts'
import { plan } from '../../core/selector/plan-sql.ts'
import { all, type Condition, type Query } from '../../core/selector/query.ts'
import { queryTags } from '../../core/selector/query-tags.ts'
import { joined, type Sql, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import type { Results } from '../cache/results.ts'
import { isVersionOf, languageOf, originalOf } from './languages.ts'
import { keyOf, type Lists } from './lists.ts'

/** Pages to count other than all that the query selects. */
interface Candidates {
  /** Tells them from others, the query aside. */
  name: unknown
  /** Follows FROM, with `p0` for the pages that also meet this condition. */
  from(where: Condition): Sql
}

function titleOf(site: Site, language: string | undefined, at: Alias): Sql {
  if (!language) return sql`${at.page}.title`
  const { page, referable } = at.next
  return sql`coalesce((SELECT ${page}.title FROM pages ${page} WHERE ${isVersionOf(page, originalOf(at.page))}
    AND ${languageOf(site, page)} = ${language} AND ${allOf(...referable)}), ${at.page}.title)`
}

/** A page's values as JSON. Null where they may not be read. */
function valuesOf(site: Site, { name, fields: [field], language }: Facet, at: Alias): Sql {
  // To a selector, a page that lacks a number or a checkbox has 0.
  const key = field.selectable === 'number' ? sql`ifnull(min(value), 0)` : sql`value`
  const values =
    field.selectable === 'pages'
      ? sql`SELECT json_group_array(json_array(p1.id, ${titleOf(site, language, at.next)}, p1.key))
          FROM refs CROSS JOIN pages p1 ON p1.id = target_id
          WHERE page_id = p0.id AND field = ${name} AND ${allOf(...at.next.referable)}`
      : sql`SELECT json_array(json_array(${key}, p0.fields ->> ${`$."${name}"`})) FROM terms WHERE page_id = p0.id AND field = ${name}`
  return sql`json(iif(${allOf(...at.readable(name))}, (${values}), NULL))`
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
  const { own, rest } = splitFilters(query.where, facets)
  const testable = own.map((parts) => all(...parts.filter((part) => isTestable(part))))
  const untestable = own.map((parts) => all(...parts.filter((part) => !isTestable(part))))

  async function read(): Promise<FacetTable> {
    const at = new Alias(query.forVisitors)
    const cells = facets.map(
      (facet, index) =>
        sql`json_array(${filter(untestable[index] as Condition, at)}, ${valuesOf(site, facet, at)})`,
    )
    const select = sql<{ combination: string; count: number }>`
      SELECT json_array(${joined(cells)}) AS combination, count(*) AS count
      FROM ${candidates?.from(rest) ?? sql`pages p0 WHERE ${plan(rest, at).where}`} GROUP BY 1`
    const statement = withAccessTables(site, select, query.forVisitors?.admittedTo)
    return toTable(facets, await db.read(statement, { kind: 'facets', query }))
  }
  function tagsOf(table: FacetTable): string[] {
    if (candidates) return [tags.any]
    const ids = table.cells.map((cells) =>
      cells.flatMap(([, values]) => (values ?? []).map(([key]) => ({ key }))),
    )
    return [...queryTags({ ...query, where: all(rest, ...untestable) }), ...labelTags(facets, ids)]
  }

  const names = facets.map(({ name, language }) => [name, language])
  const key = keyOf('facets', query, names, rest, untestable, query.forVisitors, candidates?.name)
  const table =
    results.get<FacetTable>(key) ??
    (await results.keep(key, read, { tags: tagsOf, until: lists.expiryOf(query) }))
  const { counts, total } = tally(table, facets, testable)
  if (!candidates) await lists.keepCount(query, async () => total)
  return counts
}
