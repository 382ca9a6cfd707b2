/**
 * Where each image and file is used, and so who may have it. The rows only tell places: whether a place
 * is restricted or private is asked of the tree and the code as they are.
 */

import { limits } from '../../core/config/limits.ts'
import { isMediaId } from '../../core/media/names.ts'
import type { PageRecord } from '../../core/schema/record.ts'
import { storedFields } from '../../core/schema/record.ts'
import type { Site } from '../../core/schema/site.ts'
import { storedBlocks, withAncestors } from '../../core/schema/stored-blocks.ts'
import { isPublicField, privateBlocksOf, withAccessTables } from '../../core/selector/access-sql.ts'
import { inArray, limitOf, type Sql, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'

const MENTION = /[\da-f]{32}-[\dx]+\.[a-z\d]+/g

/** Any text can have a file's address, such as Markdown or a link. */
export const mediaIn = (value: unknown): string[] =>
  [...new Set(JSON.stringify(value).match(MENTION))].filter(isMediaId)

function useRows(record: PageRecord): unknown[][] {
  return Object.entries(storedFields(record)).flatMap(([field, value]) => {
    if (mediaIn(value).length === 0) return []
    const blocks = storedBlocks(value)
    if (blocks.length === 0) return mediaIn(value).map((id) => [id, record.id, field, '', 0])
    return withAncestors(blocks).flatMap((chain) => {
      const owners = [...new Set(chain.map(({ type }) => `"type":"${type}"`))].join()
      const isHidden = Number(chain.some(({ hidden }) => hidden))
      return mediaIn(chain.at(-1)?.fields).map((id) => [id, record.id, field, owners, isHidden])
    })
  })
}

/** Those of a record that are not on hidden blocks. */
export const shownMedia = (record: PageRecord): unknown[] =>
  useRows(record).flatMap(([id, , , , isHidden]) => (isHidden ? [] : id))

/** Those of them that are not in private blocks either. */
export function unguardedMedia(site: Site, record: PageRecord): unknown[] {
  const marks = privateBlocksOf(site).map((type) => `"type":"${type}"`)
  return useRows(record).flatMap(([id, , , owners, isHidden]) =>
    isHidden || marks.some((mark) => String(owners).includes(mark)) ? [] : id,
  )
}

const USES = sql`media_uses CROSS JOIN pages ON pages.id = page_id`
const IS_PRIVATE = sql`EXISTS (SELECT 1 FROM private_items WHERE instr(owners, mention))`
const isGuarded = (): Sql => sql`(${IS_PRIVATE} OR NOT ${isPublicField(sql`pages`, sql`field`)})`

/** For a row of `media`. */
export const wasEverGuarded = (): Sql =>
  sql`(was_restricted OR EXISTS (SELECT 1 FROM ${USES} WHERE media_id = media.id AND ${isGuarded()}))`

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

export interface MediaStatus {
  /** Null where the library lacks it. */
  name: string | null
  created: number | null
  /** The key of a page that shows it to everyone. */
  shownAt: string | null
  isRestricted: number
}

const IS_SHOWN = sql`status <> 'unpublished' AND NOT is_hidden`

/** Selects the keys of the pages that show an image or a file to everyone. */
export const publicUses = (id: Sql): Sql =>
  sql`SELECT key FROM ${USES} WHERE media_id = ${id} AND ${IS_SHOWN} AND NOT ${isGuarded()}`

export async function readMediaStatus(db: Database, id: string): Promise<MediaStatus> {
  const [row] = await db.read(
    withAccessTables(
      db.site,
      sql<MediaStatus>`
    SELECT name, created, shown_at AS shownAt, iif(shown_at IS NULL, ${wasEverGuarded()} IS TRUE, 0) AS isRestricted
    FROM (
      SELECT wanted.id, name, created, was_restricted,
        (${publicUses(sql`wanted.id`)}) AS shown_at
      FROM (SELECT ${id} AS id) AS wanted LEFT JOIN media USING (id)
    ) AS media`,
    ),
  )
  return row as MediaStatus
}

/** Those of some images and files that not everyone gets. */
export async function readRestricted(db: Database, ids: readonly unknown[]): Promise<Set<unknown>> {
  const found = sql<{ id: string }>`
    SELECT id FROM media WHERE id IN ${inArray(ids)} AND NOT EXISTS (${publicUses(sql`media.id`)}) AND ${wasEverGuarded()}`
  return new Set((await db.read(withAccessTables(db.site, found))).map(({ id }) => id))
}

export interface Use {
  key: string
  field: string
  isPrivate: number
}

/** Of sibling pages that ask the same of a visitor, it gives one. */
export const readUses = (db: Database, id: string): Promise<Use[]> =>
  db.read(
    withAccessTables(
      db.site,
      sql`
    SELECT key, field, ${IS_PRIVATE} AS isPrivate FROM ${USES} WHERE media_id = ${id} AND ${IS_SHOWN}
    GROUP BY iif(isPrivate, page_id || field, json_array(parent_id, template, access))
    ORDER BY isPrivate ${limitOf(limits.selectorResults)}`,
    ),
  )
