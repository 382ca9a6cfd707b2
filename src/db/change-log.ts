import type { Scope } from '../core/schema/scope.ts'
import type { Issue } from '../core/utils/errors.ts'
import { messageOf } from '../core/utils/errors.ts'
import { type Sql, sql } from '../core/utils/sql.ts'
import { DAY_MS } from '../core/utils/time.ts'
import type { Change } from './change.ts'
import { purgesNothing } from './change.ts'
import type { Database } from './database.ts'
import { enqueueChange, enqueueData, openQueues } from './outbox.ts'
import type { Transition } from './page-changes.ts'
import { rebuildIndex } from './search-table.ts'

/** Long enough to know a webhook delivery again for as long as its sender retries. */
const KEPT_MS = 7 * DAY_MS
const MAX_PATH_BYTES = 1_000_000
const MAX_PAGE_BYTES = 400_000

/** What a request that writes is connected to. */
export interface WriteContext {
  readonly db: Database
  /** The name under which its revisions are kept. */
  readonly author: string
  /** What it may do. The site's own code, such as cron and modules, has an editor's: `write`. */
  readonly scope: Scope | null
  /** The addresses to tell of each change. */
  readonly subscribers: readonly string[]
  /** The queues of the modules that hear of each changed page. */
  readonly listeners: readonly string[]
  /** Collects, by the page's key, what a write has changed in the values that it was given. */
  readonly notes?: Map<string, readonly Issue[]>
  /** Hears what a write would do to its pages, before each attempt at it. */
  assess?(transitions: readonly Transition[]): Promise<void>
  /** How many hooks have led to this write, each by a write of its own. */
  readonly depth?: number
  /** Called before the write is answered. `seq` is missing when it is unknown whether it landed. */
  committed(change: Change, seq: number | undefined): void
}

/** These run first, while the pages are as they were. */
function announce(
  { subscribers, listeners, depth = 0 }: WriteContext,
  change: Change,
  key: string,
): Sql[] {
  const rows = subscribers.length + listeners.length > 0 && change.pages?.()
  if (!rows) return []
  const forWebhooks = sql`
    UPDATE changes SET pages = (
      SELECT json_object('total', count(*), 'rows', json_group_array(json(value)) FILTER (WHERE bytes_so_far <= ${MAX_PAGE_BYTES}))
      FROM (SELECT value, sum(octet_length(value)) OVER (ROWS UNBOUNDED PRECEDING) AS bytes_so_far FROM ${rows}))
    WHERE key = ${key}`
  return [
    ...(subscribers.length > 0 ? [forWebhooks] : []),
    ...(listeners.length > 0
      ? [openQueues(listeners), enqueueData(listeners, rows, depth + 1)]
      : []),
  ]
}

/**
 * Runs statements in one batch with their entry in the change log and their jobs in the outbox, and
 * gives their rows. A key is applied once: a retried batch or a repeated delivery finds its own
 * entry, and gives undefined.
 */
export async function commit(
  writer: WriteContext,
  change: Change,
  statements: readonly Sql[],
  key: string = crypto.randomUUID(),
): Promise<unknown[][] | undefined> {
  const { paths, tags, prefixes, everything } = change
  const now = Date.now()
  const pathList = JSON.stringify(paths).length <= MAX_PATH_BYTES ? paths : []
  const announcements = announce(writer, change, key)
  try {
    const [[entry], ...results] = await writeHealing(writer.db, [
      sql<{ seq: number }>`
        INSERT INTO changes (key, at, purge, paths)
        VALUES (${key}, ${now}, ${JSON.stringify({ tags, prefixes, everything })}, ${pathList}) RETURNING seq`,
      ...announcements,
      ...statements,
      ...(purgesNothing(change) ? [] : enqueueChange(writer.subscribers)),
      sql`DELETE FROM changes WHERE seq < (SELECT seq FROM changes WHERE at >= ${now - KEPT_MS} ORDER BY seq LIMIT 1)`,
    ])
    writer.committed(change, entry?.seq)
    return results.slice(announcements.length, announcements.length + statements.length)
  } catch (error) {
    const isRepeat = /failed: changes\.key\b/.test(messageOf(error))
    if (isRepeat ? writer.db.retried : !messageOf(error).includes('SQLITE_CONSTRAINT')) {
      writer.committed(change, undefined)
    }
    if (isRepeat) return undefined
    throw error
  }
}

/** A dropped search table must not stop editors from saving. */
async function writeHealing<Row>(
  db: Database,
  statements: [Sql<Row>, ...Sql[]],
): Promise<[Row[], ...unknown[][]]> {
  try {
    return await db.write(statements)
  } catch (error) {
    if (!/no such table: (main\.)?search/.test(messageOf(error))) throw error
    await rebuildIndex(db)
    return db.write(statements)
  }
}
