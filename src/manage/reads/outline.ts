import type { PageSummary } from '../../core/protocol/pages.ts'
import { pathOf } from '../../core/url/path.ts'
import { inArray, type Sql, sql } from '../../core/utils/sql.ts'
import { formatTimestamp } from '../../core/utils/time.ts'
import type { Database } from '../../db/database.ts'

type Row = Omit<
  PageSummary,
  'access' | 'concealed' | 'drafted' | 'scheduled' | 'modified' | 'fields'
> & {
  access: string
  concealed: number
  drafted: number | null
  scheduled: number | null
  modified: number
  fields: string | null
}

/** The summaries of the pages whose ids a query selects, in its order. */
export async function readSummaries(
  db: Database,
  ids: Sql,
  fields?: readonly string[],
): Promise<PageSummary[]> {
  const values = fields
    ? sql`(SELECT json_group_object(name.value, pages.fields -> name.value) FROM json_each(${fields}) AS name)`
    : sql`NULL`
  const rows = await db.read(sql<Row>`
    SELECT id, key AS path, template, title, pages.status, access, concealed, child_count AS children, translation_of AS translationOf,
      drafts.saved AS drafted, at AS scheduled, problem, modified, ${values} AS fields
    FROM (SELECT id, row_number() OVER () AS position FROM (${ids})) CROSS JOIN pages USING (id)
      LEFT JOIN drafts ON drafts.page_id = id LEFT JOIN schedules ON schedules.page_id = id
    ORDER BY position`)
  return rows.map((row) => ({
    ...row,
    path: pathOf(row.path),
    access: JSON.parse(row.access),
    concealed: row.concealed ? true : undefined,
    modified: formatTimestamp(row.modified),
    fields: row.fields ? JSON.parse(row.fields) : undefined,
    translationOf: row.translationOf ?? undefined,
    drafted: row.drafted === null ? null : formatTimestamp(row.drafted),
    scheduled: row.scheduled === null ? null : formatTimestamp(row.scheduled),
  }))
}

/** Marks the unpublished pages that were public before. It may read each of their revisions. */
export async function withHistory(
  db: Database,
  pages: readonly PageSummary[],
): Promise<PageSummary[]> {
  const unpublished = pages.flatMap(({ id, status }) => (status === 'unpublished' ? id : []))
  const rows = await db.read(sql<{ id: number }>`
    SELECT value AS id FROM ${inArray(unpublished)}
    WHERE EXISTS (SELECT 1 FROM revisions WHERE page_id = value AND status <> 'unpublished')`)
  const ids = new Set(rows.map(({ id }) => id))
  return pages.map((page) => (ids.has(page.id) ? { ...page, wasPublished: true } : page))
}

/** Those whose schedule failed first, and then the most recently edited. */
export const readDrafted = (db: Database, limit: number): Promise<PageSummary[]> =>
  readSummaries(
    db,
    sql`SELECT page_id AS id FROM drafts LEFT JOIN schedules USING (page_id)
      ORDER BY problem IS NULL, drafts.saved DESC LIMIT ${limit}`,
  )

/** Those without a draft, the most recently changed first. */
export const readUnpublished = (db: Database, limit: number): Promise<PageSummary[]> =>
  readSummaries(
    db,
    sql`SELECT id FROM pages WHERE status = 'unpublished' AND NOT EXISTS (SELECT 1 FROM drafts WHERE page_id = id)
      ORDER BY modified DESC LIMIT ${limit}`,
  )
