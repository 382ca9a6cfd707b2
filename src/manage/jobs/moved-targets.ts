/**
 * A KV copy names the pages that it references by their keys. When one of those moves, the copies stay
 * as they are, and one more value in KV says where it went.
 */
import { messageOf } from '../../core/utils/errors.ts'
import { type Sql, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import { enqueueCopies, LATEST_SEQ } from '../../db/outbox.ts'
import { type KvMoves, MOVES_NAME } from '../../serve/reads/kv-source.ts'
import { inSubtrees } from '../pages/subtrees.ts'
import type { KvResult } from './write-copies.ts'

/** Sorts after the copies that may show too much, and before the others. */
export const MOVES_JOB = 'forward /'

/** Keeps the value small. The pages that reference an older one are copied again. */
const MAX_KEPT = 1_000

const IS_OLD: Sql = sql`moved_targets.id <= (SELECT max(id) FROM moved_targets) - ${MAX_KEPT}`

/** Before some subtrees leave their keys. Their own copies are all made again, so only references from outside count. */
export const recordMovedTargets = (keys: readonly string[]): Sql[] => [
  sql`
    INSERT INTO moved_targets (former_key, target_id) SELECT key, id FROM pages AS target
    WHERE id IN (SELECT id FROM pages WHERE ${inSubtrees(keys)})
      AND EXISTS (SELECT 1 FROM refs CROSS JOIN pages ON pages.id = page_id WHERE target_id = target.id AND NOT (${inSubtrees(keys)}))`,
  sql`INSERT OR REPLACE INTO outbox SELECT 'copy', ${MOVES_JOB}, ${LATEST_SEQ} WHERE changes() > 0`,
  enqueueCopies(
    sql`id IN (SELECT page_id FROM moved_targets CROSS JOIN refs USING (target_id) WHERE ${IS_OLD})`,
  ),
  sql`DELETE FROM moved_targets WHERE ${IS_OLD}`,
]

export async function refreshMoves(db: Database, kv: KVNamespace): Promise<KvResult> {
  // A page that comes back from the trash leaves no job for this.
  const rows = await db.read(sql<{ former: string; key: string | null }>`
    SELECT former_key AS former,
      coalesce((SELECT key FROM pages WHERE id = target_id), (SELECT key FROM trash WHERE id = target_id)) AS key
    FROM moved_targets`)
  const moves: KvMoves = {}
  for (const { former, key } of rows)
    if (key && key !== former) moves[former] = [...new Set(moves[former]).add(key)]
  return kv.put(MOVES_NAME, JSON.stringify(moves)).then(
    () => ({}),
    (error) => ({ error: messageOf(error) }),
  )
}
