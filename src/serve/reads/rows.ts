import { templateVersion, VERSION_KEY } from '../../core/schema/page-version.ts'
import type { PageRecord } from '../../core/schema/record.ts'
import type { Site } from '../../core/schema/site.ts'
import { subtreeEnd } from '../../core/url/path.ts'
import { inArray, inText, type Sql, sql } from '../../core/utils/sql.ts'

/** How much one query may bring into memory. */
export const BATCH_BYTES = 8_000_000

export type PageRow = Omit<PageRecord, 'access' | 'concealed' | 'fields' | 'blocks'> & {
  access: string
  concealed: number
  fields: string
  blocks?: string | null
}

/** A page of format 1 has a date of its own only if that differs. */
export const PUBLISHED: Sql = sql`coalesce(pages.published, iif(pages.status = 'unpublished', NULL, pages.created))`

/** The columns of a `PageRow`, but for `fields` and `blocks`. */
export const HEAD: Sql = sql`pages.id, pages.parent_id AS parentId, pages.key, pages.template,
  pages.title, pages.status, pages.access, pages.sort, pages.rev, pages.created, pages.modified,
  ${PUBLISHED} AS published, pages.translation_of AS translationOf, pages.outdated_since AS outdatedSince, pages.child_count AS childCount,
  pages.concealed`

/** The trash as a table that these columns can be read from. */
export const TRASHED_PAGES: Sql = sql`(SELECT *, 0 AS child_count FROM trash) AS pages`

/** `HEAD` with `fields`. */
export const SUMMARY: Sql = sql`${HEAD}, pages.fields`

const PUBLIC: readonly string[] = []

export const parseAccess = (json: string): readonly string[] =>
  json === '[]' ? PUBLIC : JSON.parse(json)

/** Spelt out, which is much quicker than spreading, above all in an isolate's first requests. */
export const toRecord = (row: PageRow): PageRecord => ({
  id: row.id,
  parentId: row.parentId,
  key: row.key,
  template: row.template,
  title: row.title,
  status: row.status,
  access: parseAccess(row.access),
  concealed: row.concealed === 1,
  sort: row.sort,
  rev: row.rev,
  created: row.created,
  modified: row.modified,
  published: row.published,
  translationOf: row.translationOf,
  outdatedSince: row.outdatedSince,
  childCount: row.childCount,
  fields: JSON.parse(row.fields),
  blocks: row.blocks ? JSON.parse(row.blocks) : undefined,
})

/** The condition for a page and its descendants. A range, since D1's LIKE takes only 50 bytes. */
export const inSubtree = (key: string): Sql =>
  sql`pages.key >= ${key} AND pages.key < ${subtreeEnd(key)}`

/** For FROM: the rows of a table, by its indexed column `key`, that lie in some branches. */
export const inBranches = (keys: readonly string[], table: Sql): Sql => sql`
  ${inArray(keys.map((key) => [key, subtreeEnd(key)]))} AS span
  CROSS JOIN ${table} ON ${table}.key >= span.value ->> 0 AND ${table}.key < span.value ->> 1`

/** The condition that a page is from an older version of its template. */
export const needsUpgrade = (site: Site): Sql =>
  [...site.templates.values()]
    .filter(({ definition }) => definition.version)
    .reduce(
      (others, { name }) =>
        sql`${others} OR (template = ${name} AND coalesce(fields ->> ${VERSION_KEY}, 1) < ${templateVersion(site, name)})`,
      sql`false`,
    )

/** The condition that a row of `pages` has a URL. */
export const hasUrl = (site: Site): Sql =>
  sql`(pages.status <> 'unpublished' AND ${inText(sql`pages.template`, site.templatesWithUrls)})`
