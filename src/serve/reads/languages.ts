/** schema/languages.ts in SQL. */

import type { Site } from '../../core/schema/site.ts'
import { anyOf } from '../../core/selector/filter-sql.ts'
import { joined, type Sql, sql } from '../../core/utils/sql.ts'
import { movedFrom } from './moved-pages.ts'

/** The code of a page's language. */
export function languageOf({ languages }: Site, page: Sql): Sql {
  const cases = languages.all
    .toSorted((a, b) => b.root.length - a.root.length)
    .map(({ code, root }) => sql`WHEN instr(${page}.key, ${root}) = 1 THEN ${code}`)
  return sql`CASE ${joined(cases, ' ')} ELSE ${languages.default.code} END`
}

/** Whether a page is the 404 page of any language. Not by `IN`, for which D1 bills a row each time. */
export function isNotFound({ notFoundKeys }: Site, page = sql`pages`): Sql {
  const tests = notFoundKeys.map(
    (key) => sql`(+${page}.key = ${key} OR +${page}.id IS (${movedFrom([key])}))`,
  )
  return anyOf(...tests)
}

/** The id that a page has in common with its translations. It reads only an index. */
export const originalOf = (page: Sql): Sql => sql`coalesce((SELECT translation_of FROM pages AS own
  INDEXED BY pages_translated WHERE own.id = ${page}.id AND translation_of IS NOT NULL), ${page}.id)`

/** Whether a page is an original or one of its translations. */
export const isVersionOf = (page: Sql, original: Sql): Sql =>
  sql`(${page}.translation_of = ${original} OR (${page}.id = ${original} AND ${originalOf(page)} = ${page}.id))`
