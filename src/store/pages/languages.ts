/** schema/languages.ts in SQL. */

import type { Site } from '../../schema/site.ts'
import { joined, type Sql, sql } from '../../utils/sql.ts'
import { movedFrom } from './moved-pages.ts'

/** The code of a page's language. */
export const languageOf = ({ languages }: Site, page: Sql): Sql =>
  languages.all
    .toSorted((a, b) => a.root.length - b.root.length)
    .reduce(
      (others, { code, root }) => sql`iif(instr(${page}.key, ${root}) = 1, ${code}, ${others})`,
      sql`${languages.default.code}`,
    )

/** Whether a page is the 404 page of any language. Not by `IN`, for which D1 bills a row each time. */
export function isNotFound({ notFoundKeys }: Site, page = sql`pages`): Sql {
  const tests = notFoundKeys.map(
    (key) => sql`+${page}.key = ${key} OR +${page}.id IS (${movedFrom([key])})`,
  )
  return sql`(${joined(tests, ' OR ')})`
}

/** The id that a page has in common with its translations. It reads only an index. */
export const originalOf = (page: Sql): Sql => sql`coalesce((SELECT translation_of FROM pages AS own
  INDEXED BY pages_translated WHERE own.id = ${page}.id AND translation_of IS NOT NULL), ${page}.id)`

/** Whether a page is an original or one of its translations. */
export const isVersionOf = (page: Sql, original: Sql): Sql =>
  sql`(${page}.translation_of = ${original} OR (${page}.id = ${original} AND ${originalOf(page)} = ${page}.id))`
