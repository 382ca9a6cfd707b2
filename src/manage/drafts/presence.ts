/** Who has a page open. A tab says so again and again, and is forgotten once it stops. */

import { limits } from '../../core/config/limits.ts'
import type { Presence } from '../../core/protocol/pages.ts'
import { type Sql, sql } from '../../core/utils/sql.ts'
import type { WriteContext } from '../../db/change-log.ts'
import type { Database } from '../../db/database.ts'
import { noSuchPage } from '../../serve/reads/read-pages.ts'

const LASTS_MS = 3 * limits.presenceSeconds * 1000

export async function announcePresence(
  { db, author }: WriteContext,
  id: number,
  tab: string,
): Promise<Presence> {
  const [, others, [page]] = await db.write([
    sql`INSERT OR REPLACE INTO presence SELECT id, ${tab}, ${author}, ${Date.now() + LASTS_MS} FROM pages WHERE id = ${id}`,
    sql<{
      name: string
    }>`SELECT DISTINCT name FROM presence WHERE page_id = ${id} AND tab <> ${tab} AND expires > ${Date.now()}`,
    sql<
      Omit<Presence, 'others'>
    >`SELECT rev, version FROM pages LEFT JOIN drafts ON page_id = id WHERE id = ${id}`,
  ])
  if (!page) throw noSuchPage(id)
  return { ...page, others: others.map(({ name }) => name) }
}

export async function endPresence(db: Database, id: number, tab: string): Promise<void> {
  await db.write([sql`DELETE FROM presence WHERE page_id = ${id} AND tab = ${tab}`])
}

export const prunePresence = (): Sql => sql`DELETE FROM presence WHERE expires <= ${Date.now()}`
