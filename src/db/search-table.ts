import { Sql, sql } from '../core/utils/sql.ts'
import type { Database } from './database.ts'
import { enqueueIndexing } from './outbox.ts'

/** It gets words that are already folded and split, and keeps no text of its own. */
export const CREATE_SEARCH =
  "CREATE VIRTUAL TABLE IF NOT EXISTS search USING fts5 (title, body, content = '', contentless_delete = 1, tokenize = 'ascii')"

/** What only editors may find of a page is in the table under its id plus this, which no page has. */
export const STAFF_ENTRY = 2 ** 50

/** Queues every page, and brings back the table if it was dropped for `wrangler d1 export`. */
export async function rebuildIndex(db: Database): Promise<void> {
  await db.write([new Sql(CREATE_SEARCH), enqueueIndexing(sql`true`)])
}
