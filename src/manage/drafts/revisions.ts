import { limits } from '../../core/config/limits.ts'
import type { Content, Revision } from '../../core/protocol/pages.ts'
import { relinkFields } from '../../core/schema/field.ts'
import {
  currentFields,
  stamped,
  templateVersion,
  unstamped,
  versionIn,
} from '../../core/schema/page-version.ts'
import type { PageRecord } from '../../core/schema/record.ts'
import { contentOf } from '../../core/schema/record.ts'
import { allSharedNames } from '../../core/schema/shared-fields.ts'
import type { Site } from '../../core/schema/site.ts'
import { HttpError } from '../../core/utils/errors.ts'
import { inArray, type Sql, sql } from '../../core/utils/sql.ts'
import { formatTimestamp } from '../../core/utils/time.ts'
import type { Database } from '../../db/database.ts'

/** Two JSON objects as one. Unlike `json_patch`, it keeps nulls. */
export const ALL_FIELDS: Sql = sql`json(iif(blocks = '{}', fields, iif(fields = '{}', blocks,
  substr(fields, 1, length(fields) - 1) || ',' || substr(blocks, 2))))`

export const keepRevisions = (ids: readonly number[], author: string): Sql[] => [
  sql`
    INSERT INTO revisions (page_id, rev, saved, author, status, content)
    SELECT id, rev, ${Date.now()}, ${author}, status,
      json_object('template', template, 'title', title, 'fields', ${ALL_FIELDS})
    FROM pages WHERE id IN ${inArray(ids)}`,
  sql`
    DELETE FROM revisions WHERE rowid IN (
      SELECT revisions.rowid FROM pages CROSS JOIN revisions ON page_id = pages.id
      WHERE pages.id IN ${inArray(ids)} AND revisions.rev <= pages.rev - ${limits.revisions})`,
]

/** The condition that a row of `pages` is as it was at a revision, even if it was saved since. */
export const isAsAt = (rev: Sql): Sql => sql`(pages.rev = ${rev} OR EXISTS (
  SELECT 1 FROM revisions AS old CROSS JOIN revisions AS new USING (page_id, status, content)
  WHERE old.page_id = pages.id AND old.rev = ${rev} AND new.rev = pages.rev))`

/** The same for a translation, but for its shared fields, which a write to its original changes. */
export function isTranslatedAsAt(site: Site, rev: Sql): Sql {
  const text = (row: Sql): Sql =>
    allSharedNames(site).reduce(
      (json, name) => sql`json_remove(${json}, ${`$.fields.${name}`})`,
      sql`${row}.content`,
    )
  return sql`(pages.translation_of IS NOT NULL AND EXISTS (
    SELECT 1 FROM revisions AS old CROSS JOIN revisions AS new USING (page_id, status)
    WHERE old.page_id = pages.id AND old.rev = ${rev} AND new.rev = pages.rev AND ${text(sql`old`)} = ${text(sql`new`)}))`
}

/** Stored content, as its template and its blocks' block types now expect it. */
export function toContent(site: Site, json: string): Content {
  const { version: given, ...content }: Content = JSON.parse(json)
  const { template } = content
  const fields = currentFields(
    site,
    template,
    given ? stamped(content.fields, given) : content.fields,
  )
  const version = versionIn(fields)
  return {
    ...content,
    ...(Math.max(version, templateVersion(site, template)) > 1 && { version }),
    fields: relinkFields(site.fieldsOf(template), unstamped(fields), {}),
  }
}

/** A page's content, with the version of its template that it is stored in. */
export const storedContent = (page: PageRecord): Content => ({
  ...contentOf(page),
  version: versionIn(page.fields),
})

/** The newest first. */
export async function listRevisions(db: Database, id: number): Promise<Revision[]> {
  const rows = await db.read(sql<Omit<Revision, 'saved'> & { saved: number }>`
    SELECT rev, saved, author, status FROM revisions WHERE page_id = ${id} ORDER BY rev DESC`)
  return rows.map((row) => ({ ...row, saved: formatTimestamp(row.saved) }))
}

export async function readRevision(db: Database, id: number, rev: number): Promise<Content> {
  const [row] = await db.read(
    sql<{ content: string }>`SELECT content FROM revisions WHERE page_id = ${id} AND rev = ${rev}`,
  )
  if (!row) throw new HttpError(404, `The page ${id} has no revision ${rev}, or no longer`)
  return toContent(db.site, row.content)
}

export interface PageComparison extends Pick<PageRecord, 'id' | 'key' | 'rev'> {
  isUntouched: number | null
}

/** The pages at these keys, and whether each is as it was at a revision and has no draft. */
export const comparePages = (
  db: Database,
  earlier: readonly [key: string, id: number | null, rev: number | null][],
): Promise<PageComparison[]> =>
  db.read(sql`
    SELECT pages.key, pages.id, pages.rev, pages.id = earlier.value ->> 1 
      AND (${isAsAt(sql`earlier.value ->> 2`)} OR ${isTranslatedAsAt(db.site, sql`earlier.value ->> 2`)})
      AND pages.id NOT IN (SELECT page_id FROM drafts) AS isUntouched
    FROM ${inArray(earlier)} AS earlier CROSS JOIN pages ON pages.key = earlier.value ->> 0`)
