/** How many pages match a query. D1 bills each row of another table that is looked up, so a count looks up few. */

import type { Site } from '../schema/site.ts'
import { inArray, inText, joined, limitOf, type Sql, sql } from '../utils/sql.ts'
import { IS_INDEX_COMPLETE, withAccessTables } from './access-sql.ts'
import { Alias } from './alias.ts'
import { allOf, filter, predicate } from './filter-sql.ts'
import { isIndexed, plan, type TermCompare } from './plan-sql.ts'
import { all, type Condition, conjuncts, type Query, type Test } from './query.ts'
import { NATIVE_TERMS } from './terms.ts'

const OPPOSITES: Partial<Record<Test, Test>> = { '<': '>=', '<=': '>', '>': '<=', '>=': '<' }
const MAX_EXCEPTIONS = 300
/** A statement may have 100 KB, and would have these characters three times. */
const MAX_REPEATED = 10_000

const isRange = (condition: Condition): condition is TermCompare =>
  isIndexed(condition) && condition.test in OPPOSITES

/** Those whose pages all have a number or a date by this name. */
const templatesWithValue = (site: Site, name: string): string[] =>
  [...site.templates.keys()].filter((template) =>
    /^(?:date|day|number)$/.test(
      NATIVE_TERMS[name] ?? site.fieldsOf(template)[name]?.selectable ?? '',
    ),
  )

/**
 * Nearly all pages pass a limit such as `date<=today`. So the few that fail it are read from the index, and
 * the rest need no look at their values. Null where those are many.
 */
function countByExceptions(site: Site, parts: readonly Condition[], at: Alias): Sql | undefined {
  const ranges = parts.filter(isRange).slice(0, 2)
  const rest = plan(all(...parts.filter((part) => !ranges.includes(part as TermCompare))), at)
  if (ranges.length === 0 || !Number.isFinite(rest.rank) || rest.where.text.length > MAX_REPEATED)
    return undefined
  const failing: Sql[] = []
  const tests: Sql[] = []
  for (const range of ranges) {
    const { name } = range.operand
    const templates = templatesWithValue(site, name)
    const opposite = predicate({ ...range, test: OPPOSITES[range.test] as Test }, sql`value`)
    for (const test of [opposite, sql`value IS NULL`])
      failing.push(sql`SELECT page_id FROM terms
        WHERE is_indexed AND field = ${name} AND template IN ${inArray(templates)} AND ${test}`)
    tests.push(
      sql`iif(${inText(sql`p0.template`, templates)}, ${allOf(...at.readable(name))}, ${filter(range, at)})`,
    )
  }
  return sql`(
    SELECT (SELECT count(*) FROM pages p0 WHERE ${rest.where} AND NOT instr(ids, ',' || p0.id || ',') AND ${allOf(...tests)})
    FROM (SELECT ',' || ifnull(group_concat(page_id), '') || ',' AS ids, count(*) AS exceptions
      FROM (${joined(failing, ' UNION ALL ')} ${limitOf(MAX_EXCEPTIONS)}))
    WHERE exceptions < ${MAX_EXCEPTIONS} AND ${IS_INDEX_COMPLETE})`
}

export function selectCount({ where, forVisitors }: Query, site: Site): Sql<{ total: number }> {
  const at = new Alias(forVisitors)
  const count = sql`(SELECT count(*) FROM pages p0 WHERE ${plan(where, at).where})`
  const quick = countByExceptions(site, conjuncts(where), at)
  return withAccessTables(
    site,
    sql`SELECT ${quick ? sql`coalesce(${quick}, ${count})` : count} AS total`,
    forVisitors?.admittedTo,
  )
}
