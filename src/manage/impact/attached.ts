/** What hangs on pages, and so opens or closes with them. */

import type { PageRecord } from '../../core/schema/record.ts'
import { withAccessTables } from '../../core/selector/access-sql.ts'
import { inArray, limitOf, type Sql, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import { publicUses } from '../../serve/media/uses.ts'
import { MAX_ASSESSED } from './audiences.ts'
import type { Listed } from './entries.ts'

type WithId = Pick<PageRecord, 'id'>

/** Those of some pages that have a draft, a schedule that is still to run, and a valid preview link. */
export async function readDraftStatus<Page extends WithId>(
  db: Database,
  pages: readonly Page[],
): Promise<Record<'drafts' | 'schedules' | 'previewLinks', Page[]>> {
  const ids = inArray(pages.map(({ id }) => id))
  const having = async (table: Sql, condition: Sql): Promise<Page[]> =>
    those(
      pages,
      await db.read(
        sql<WithId>`SELECT page_id AS id FROM ${table} WHERE page_id IN ${ids} AND ${condition}`,
      ),
    )
  const [drafts, schedules, previewLinks] = await Promise.all([
    having(sql`drafts`, sql`true`),
    having(sql`schedules`, sql`problem IS NULL`),
    having(sql`credentials`, sql`+expires > ${Date.now()}`),
  ])
  return { drafts, schedules, previewLinks }
}

function those<Page extends WithId>(pages: readonly Page[], found: readonly WithId[]): Page[] {
  const ids = new Set(found.map(({ id }) => id))
  return pages.filter(({ id }) => ids.has(id))
}

/** Those of some pages that show an image or a file which no page shows to everyone. */
export async function readRestrictedFiles<Page extends WithId>(
  db: Database,
  pages: readonly Page[],
): Promise<Page[]> {
  const found = sql<WithId>`
    SELECT page_id AS id FROM media_uses AS own
    WHERE page_id IN ${inArray(pages.map(({ id }) => id))} AND NOT is_hidden AND NOT EXISTS (${publicUses(sql`own.media_id`)})`
  return those(pages, await db.read(withAccessTables(db.site, found)))
}

/** For each image or file of some pages, one other page that shows it to everyone. */
export function readSharedFiles(db: Database, pages: readonly WithId[]): Promise<Listed[]> {
  const ids = inArray(pages.map(({ id }) => id))
  const found = sql<Listed>`
    SELECT id, key, title FROM pages WHERE key IN (
      SELECT (${publicUses(sql`own.media_id`)} AND page_id NOT IN ${ids})
      FROM (SELECT DISTINCT media_id FROM media_uses WHERE page_id IN ${ids}) AS own)
    ORDER BY key`
  return db.read(withAccessTables(db.site, found))
}

/** The pages that reference some others, or link to them in text, also by a path that those have left. */
export function readLinking(
  db: Database,
  targets: readonly WithId[],
  except: readonly WithId[],
): Promise<Listed[]> {
  const ids = inArray(targets.map(({ id }) => id))
  const keys = sql`SELECT key FROM pages WHERE id IN ${ids} UNION ALL SELECT key FROM redirects WHERE page_id IN ${ids}`
  return db.read(sql<Listed>`
    SELECT id, key, title FROM pages WHERE id NOT IN ${inArray(except.map(({ id }) => id))} AND id IN (
      SELECT page_id FROM refs WHERE target_id IN ${ids} UNION SELECT page_id FROM links WHERE key IN (${keys}))
    ORDER BY key ${limitOf(MAX_ASSESSED + 1)}`)
}
