import type { PageRecord } from '../../core/schema/record.ts'
import type { Site } from '../../core/schema/site.ts'
import { protectedBlocksOf, withAccessTables } from '../../core/selector/access-sql.ts'
import { inArray, type Sql, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import { isGuarded, publicUses, useRows, wasEverGuarded } from '../../serve/media/uses.ts'

/** A page's images and files that are neither on hidden blocks nor in protected ones. */
export function unguardedMedia(site: Site, record: PageRecord): unknown[] {
  const rows = useRows(record)
  if (rows.length === 0) return []
  const protectedTypes = protectedBlocksOf(site).map((type) => `"type":"${type}"`)
  return rows.flatMap(([id, , , owners, isHidden]) =>
    isHidden || protectedTypes.some((type) => String(owners).includes(type)) ? [] : id,
  )
}

/** Before some pages' uses end, so that taking a file off a restricted page does not open it. */
export const keepRestricted = (site: Site, pages: Sql): Sql =>
  withAccessTables(
    site,
    sql`UPDATE media SET was_restricted = 1 WHERE NOT was_restricted AND id IN (
    SELECT media_id FROM pages CROSS JOIN media_uses ON page_id = pages.id WHERE ${pages} AND ${isGuarded()})`,
  )

export function useStatements(site: Site, records: readonly PageRecord[]): Sql[] {
  const ids = inArray(records.map(({ id }) => id))
  const rows = records.flatMap(useRows)
  const wanted = sql`SELECT value ->> 0, value ->> 1, value ->> 2, value ->> 3, value ->> 4 FROM ${inArray(rows)}`
  return [
    keepRestricted(site, sql`id IN ${ids}`),
    sql`DELETE FROM media_uses WHERE page_id IN ${ids} AND (media_id, page_id, field, owners, is_hidden) NOT IN (${wanted})`,
    ...(rows.length > 0 ? [sql`INSERT OR IGNORE INTO media_uses ${wanted}`] : []),
  ]
}

/** Those of some images and files that not everyone gets. */
export async function readRestricted(db: Database, ids: readonly unknown[]): Promise<Set<unknown>> {
  const found = sql<{ id: string }>`
    SELECT id FROM media WHERE id IN ${inArray(ids)} AND NOT EXISTS (${publicUses(sql`media.id`)}) AND ${wasEverGuarded()}`
  return new Set((await db.read(withAccessTables(db.site, found))).map(({ id }) => id))
}
