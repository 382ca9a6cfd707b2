/** A path in the code, or in an old selector, means the page that has left it, until another page takes it. */

import { inArray, joined, type Sql, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'

const IS_VACANT = sql`NOT EXISTS (SELECT 1 FROM pages AS taker WHERE taker.key = redirects.key)`

/** Selects the ids of the pages that have left these keys. */
export const movedFrom = (keys: readonly string[]): Sql =>
  sql`SELECT page_id FROM redirects WHERE key IN (${joined(keys.map((key) => sql`${key}`))}) AND ${IS_VACANT}`

/** For a row of `pages`: the keys that mean it besides its own, between spaces. It reads no row of a page that never moved. */
export const FORMER_KEYS: Sql = sql`(SELECT group_concat(key, ' ') FROM redirects WHERE page_id = pages.id AND ${IS_VACANT})`

/** For those of these keys that a page has left, where it is now. */
export async function readMoved(
  db: Database,
  keys: readonly string[],
): Promise<Map<string, string>> {
  if (keys.length === 0) return new Map()
  const rows = await db.read(sql<{ former: string; key: string }>`
    SELECT redirects.key AS former, pages.key FROM redirects CROSS JOIN pages ON pages.id = page_id
    WHERE redirects.key IN ${inArray(keys)} AND ${IS_VACANT}`)
  return new Map(rows.map(({ former, key }) => [former, key]))
}
