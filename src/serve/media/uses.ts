/**
 * Where each image and file is used, and so who may have it. The rows only tell places: whether a place
 * is restricted or private is asked of the tree and the code as they are.
 */

import { limits } from '../../core/config/limits.ts'
import { isMediaId } from '../../core/media/names.ts'
import type { PageRecord } from '../../core/schema/record.ts'
import { storedFields } from '../../core/schema/record.ts'
import { storedBlocks, withAncestors } from '../../core/schema/stored-blocks.ts'
import { isPublicField, withAccessTables } from '../../core/selector/access-sql.ts'
import { limitOf, type Sql, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'

/** It starts at the hyphen and looks back for the hash, since prose is full of the letters a to f. */
const MENTION = /-(?<=([\da-f]{32})-)[\dx]+\.[a-z\d]+/g

/** Any text can have a file's address, such as Markdown or a link. */
export function mediaIn(value: unknown): string[] {
  const ids = Array.from(JSON.stringify(value).matchAll(MENTION), ([rest, hash]) => hash + rest)
  return [...new Set(ids)].filter(isMediaId)
}

export function useRows(record: PageRecord): unknown[][] {
  return Object.entries(storedFields(record)).flatMap(([field, value]) => {
    const ids = mediaIn(value)
    if (ids.length === 0) return []
    const blocks = storedBlocks(value)
    if (blocks.length === 0) return ids.map((id) => [id, record.id, field, '', 0])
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

const USES = sql`media_uses CROSS JOIN pages ON pages.id = page_id`
const IS_PRIVATE = sql`EXISTS (SELECT 1 FROM private_items WHERE instr(owners, mention))`
export const isGuarded = (): Sql =>
  sql`(${IS_PRIVATE} OR NOT ${isPublicField(sql`pages`, sql`field`)})`

/** For a row of `media`. */
export const wasEverGuarded = (): Sql =>
  sql`(was_restricted OR EXISTS (SELECT 1 FROM ${USES} WHERE media_id = media.id AND ${isGuarded()}))`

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
