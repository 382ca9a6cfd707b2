import type { Scope } from '../core/protocol/users.ts'
import type { Issue } from '../core/utils/errors.ts'
import { messageOf } from '../core/utils/errors.ts'
import { limitOf, type Sql, sql } from '../core/utils/sql.ts'
import { DAY_MS } from '../core/utils/time.ts'
import type { SchemaHash } from '../manage/indexing/schema-hashes.ts'
import type { Change, Purge } from './change.ts'
import { purgesNothing } from './change.ts'
import type { Database } from './database.ts'
import { enqueueChange, enqueueData, openQueues } from './outbox.ts'
import type { Transition } from './page-changes.ts'
import { dueQueues } from './queues.ts'
import { rebuildIndex } from './search-table.ts'

/** Long enough to know a webhook delivery again for as long as its sender retries. */
const KEPT_MS = 7 * DAY_MS
/** An isolate that has missed more than this many changes starts afresh. */
const MAX_REPLAYED = 200
/** They are read as one value, which D1 limits to 2 MB. */
const MAX_REPLAYED_BYTES = 1_000_000
const MAX_PATH_BYTES = 1_000_000
const MAX_PAGE_BYTES = 400_000

/** The key of the last write, which unlike its number no restored database can give to another. */
export const LATEST_CHANGE: Sql = sql`(SELECT key FROM changes ORDER BY seq DESC LIMIT 1)`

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

export interface LogUpdate {
  head: number
  /** The changes after the one asked for. Undefined if they are too many, or no longer there. */
  changes: (Purge & { seq: number })[] | undefined
  /** The queues of the outbox that have work to do now. */
  dueQueues: string[]
  /** Whether a scheduled page's time has come. */
  isPublishingDue: boolean
  /** Whether the database knows that a worker with a CDN uses it. */
  isCdnNoted: boolean
  /** Only an isolate's first look has them. */
  shapes: SchemaHash[]
}

export async function readLog(db: Database, after: number | undefined): Promise<LogUpdate> {
  const unread = sql`SELECT seq, purge FROM changes WHERE seq > ${after ?? null} ORDER BY seq ${limitOf(MAX_REPLAYED)}`
  const [row] = await db.read(sql<{
    head: number
    changes: string
    queues: string
    due: number
    cdn: number
    shapes: string
  }>`
    SELECT
      (SELECT coalesce(max(seq), 0) FROM changes) AS head,
      (SELECT json_group_array(json_set(purge, '$.seq', seq))
        FROM (${unread}) WHERE (SELECT sum(octet_length(purge)) FROM (${unread})) <= ${MAX_REPLAYED_BYTES}) AS changes,
      (SELECT json_group_array(name) FROM (${dueQueues()})) AS queues,
      EXISTS (SELECT 1 FROM schedules WHERE problem IS NULL AND at <= ${Date.now()}) AS due,
      EXISTS (SELECT 1 FROM lanes WHERE name = 'purge' AND rested_at > 0) AS cdn,
      (SELECT json_group_array(json_object('template', template, 'shape', shape)) FROM shapes WHERE ${Number(after === undefined)}) AS shapes`)
  const { head, changes, queues, due, cdn, shapes } = row as NonNullable<typeof row>
  const list: LogUpdate['changes'] = JSON.parse(changes)
  const isWhole = after !== undefined && list?.length === head - after
  return {
    head,
    changes: isWhole ? list : undefined,
    dueQueues: JSON.parse(queues),
    isPublishingDue: due === 1,
    isCdnNoted: cdn === 1,
    shapes: JSON.parse(shapes),
  }
}
