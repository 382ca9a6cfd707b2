/**
 * Where each image and file is used, and so who may have it. The rows only tell places: whether a place
 * is restricted or protected is asked of the tree and the code as they are.
 */

import { isMediaId } from '../../core/media/names.ts'
import {
  type AccessRule,
  isDeclaredPublic,
  ownRules,
  rulesFrom,
  STAFF,
} from '../../core/schema/access.ts'
import type { PageRecord } from '../../core/schema/record.ts'
import { storedFields } from '../../core/schema/record.ts'
import { storedBlocks, withAncestors } from '../../core/schema/stored-blocks.ts'
import { isPublicField, withAccessTables } from '../../core/selector/access-sql.ts'
import { parentKey } from '../../core/url/path.ts'
import { limitOf, type Sql, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import { readLineages } from '../reads/protection.ts'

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
const IS_PROTECTED = sql`EXISTS (SELECT 1 FROM protected_blocks WHERE instr(owners, mention))`
export const isGuarded = (): Sql =>
  sql`(${IS_PROTECTED} OR NOT ${isPublicField(sql`pages`, sql`field`)})`

/** For a row of `media`. */
export const wasEverGuarded = (): Sql =>
  sql`(was_restricted OR EXISTS (SELECT 1 FROM ${USES} WHERE media_id = media.id AND ${isGuarded()}))`

export interface MediaStatus {
  /** Null where the library lacks it. */
  name: string | null
  created: number | null
  /** The key of a page that shows it to everyone. */
  shownAt: string | null
  /** The lowest id of a page that shows it to anyone. */
  firstPageId: number | null
  isRestricted: number
}

const IS_SHOWN = sql`status <> 'unpublished' AND NOT is_hidden`

/** Selects the keys of the pages that show an image or a file to everyone. */
export const publicUses = (id: Sql): Sql =>
  sql`SELECT key FROM ${USES} WHERE media_id = ${id} AND ${IS_SHOWN} AND NOT ${isGuarded()}`

/** The rule in SQL reads a dozen rows for each use, and `readUses` two. */
const SAMPLED_USES = 5

/** By its first few uses from a page's id on. A later use may show one that seems restricted to everyone. */
export async function readMediaStatus(db: Database, id: string, fromId = 0): Promise<MediaStatus> {
  // The OFFSET keeps SQLite from working out `shown_at` anew for each mention.
  const [row] = await db.read(
    withAccessTables(
      db.site,
      sql<MediaStatus>`
    SELECT name, created, shown_at AS shownAt, first_id AS firstPageId,
      iif(shown_at IS NULL, ${wasEverGuarded()} IS TRUE, 0) AS isRestricted
    FROM (
      SELECT wanted.id, name, created, was_restricted, first_id, (
        SELECT key FROM (
          SELECT pages.id, key, parent_id, template, field, owners FROM ${USES}
          WHERE media_id = ${id} AND page_id >= first_id AND ${IS_SHOWN} ORDER BY page_id ${limitOf(SAMPLED_USES)}) AS pages
        WHERE NOT ${isGuarded()}) AS shown_at
      FROM (
        SELECT ${id} AS id, min(page_id) AS first_id FROM ${USES} WHERE media_id = ${id} AND page_id >= ${fromId} AND ${IS_SHOWN}
      ) AS wanted LEFT JOIN media USING (id) LIMIT 1 OFFSET 0
    ) AS media`,
    ),
  )
  return row as MediaStatus
}

export interface Use {
  pageId: number
  key: string
  field: string
  /** Whether it is in or under a protected block. */
  isProtected: boolean
  /** What the page asks of a visitor. */
  rules: AccessRule[]
  isPublic: boolean
}

type UseRow = Pick<Use, 'pageId' | 'key' | 'field'> &
  Record<'template' | 'access' | 'owners', string> & { isShown: number }

/** It only fetches: D1 would bill each test, and each row that it sorts or groups, as a further row. */
async function readUseRows(
  db: Database,
  id: string,
  fromId: number,
  limit: number,
): Promise<[UseRow[], string[]]> {
  const [rows, protectedBlocks] = await Promise.all([
    db.read(sql<UseRow>`
      SELECT page_id AS pageId, key, template, access, field, owners, ${IS_SHOWN} AS isShown FROM ${USES}
      WHERE media_id = ${id} AND page_id >= ${fromId} ORDER BY page_id ${limitOf(limit)}`),
    db.read(
      withAccessTables(db.site, sql<{ mention: string }>`SELECT mention FROM protected_blocks`),
    ),
  ])
  return [rows, protectedBlocks.map(({ mention }) => mention)]
}

async function toUses(db: Database, rows: readonly UseRow[], mentions: string[]): Promise<Use[]> {
  const { site } = db
  const parents = [...new Set(rows.flatMap(({ key }) => parentKey(key) ?? []))]
  const ancestors = parents.length > 0 ? await readLineages(db, parents) : []
  const found = new Set(ancestors.map(({ key }) => key))
  const rulesAt = rulesFrom(site, ancestors)
  // A page whose parent has moved between the two reads is for staff alone.
  const inherited = new Map(parents.map((key) => [key, found.has(key) ? rulesAt(key) : [STAFF]]))
  return rows.map(({ pageId, key, field, template, access, owners }) => {
    const rules = [
      ...(inherited.get(parentKey(key) ?? '') ?? []),
      ...ownRules(site, { template, access: JSON.parse(access) }),
    ]
    const isProtected = mentions.some((mention) => owners.includes(mention))
    const isPublic = !isProtected && (rules.length === 0 || isDeclaredPublic(site, template, field))
    return { pageId, key, field, isProtected, rules, isPublic }
  })
}

const FIRST_BATCH = 1_000

/** Where the pages from an id on show it. It may end early once it has a public use. */
export async function readUses(
  db: Database,
  id: string,
  fromId: number,
  limit = FIRST_BATCH,
): Promise<Use[]> {
  const [rows, mentions] = await readUseRows(db, id, fromId, limit)
  const uses = await toUses(
    db,
    rows.filter(({ isShown }) => isShown),
    mentions,
  )
  const lastId = rows[limit - 1]?.pageId
  if (lastId === undefined || uses.some(({ isPublic }) => isPublic)) return uses
  // The last page may have further rows, so the next batch begins with it.
  return [...uses, ...(await readUses(db, id, lastId, limit * 4))]
}
