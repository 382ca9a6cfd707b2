/** What an isolate asks the database once a second: the changes that it has missed, and the work that is due. */

import type { SchemaHash } from '../core/schema/schema-hash.ts'
import { limitOf, type Sql, sql } from '../core/utils/sql.ts'
import type { Purge } from './change.ts'
import type { Database } from './database.ts'

/** The queues that have work to do now. Short ones come first, so that a backlog holds up no other. */
export const dueQueues = (ignoreBackoff = false): Sql<{ name: string }> => sql`
  SELECT name FROM lanes
  WHERE ${ignoreBackoff ? sql`leased_until` : sql`max(retry_at, leased_until)`} <= ${Date.now()} AND EXISTS (SELECT 1 FROM outbox WHERE lane = name)
  ORDER BY EXISTS (SELECT 1 FROM outbox WHERE lane = name LIMIT 1 OFFSET 5)`

/** Tells a worker without a CDN that another has one, before that has purged anything. */
export const noteCdn = (): Sql => sql`
  INSERT INTO lanes (name, rested_at) VALUES ('purge', 1) ON CONFLICT DO UPDATE SET rested_at = 1 WHERE rested_at = 0`

/** An isolate that has missed more than this many changes starts afresh. */
const MAX_REPLAYED = 200

/** They are read as one value, which D1 limits to 2 MB. */
const MAX_REPLAYED_BYTES = 1_000_000

/** The last write's number and then its key, which no restored database can give to another. */
export const LATEST_KEY: Sql = sql`(SELECT seq || ' ' || key FROM changes ORDER BY seq DESC LIMIT 1)`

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
  /** Only an isolate's first poll has them. */
  schemaHashes: SchemaHash[]
}

export async function readLog(db: Database, after: number | undefined): Promise<LogUpdate> {
  const unread = sql`SELECT seq, purge FROM changes WHERE seq > ${after ?? null} ORDER BY seq ${limitOf(MAX_REPLAYED)}`
  const [row] = await db.read(sql<{
    head: number
    changes: string
    queues: string
    due: number
    cdn: number
    hashes: string
  }>`
    SELECT
      (SELECT coalesce(max(seq), 0) FROM changes) AS head,
      (SELECT json_group_array(json_set(purge, '$.seq', seq))
        FROM (${unread}) WHERE (SELECT sum(octet_length(purge)) FROM (${unread})) <= ${MAX_REPLAYED_BYTES}) AS changes,
      (SELECT json_group_array(name) FROM (${dueQueues()})) AS queues,
      EXISTS (SELECT 1 FROM schedules WHERE problem IS NULL AND at <= ${Date.now()}) AS due,
      EXISTS (SELECT 1 FROM lanes WHERE name = 'purge' AND rested_at > 0) AS cdn,
      (SELECT json_group_array(json_object('template', template, 'hash', shape)) FROM shapes WHERE ${Number(after === undefined)}) AS hashes`)
  const { head, changes, queues, due, cdn, hashes } = row as NonNullable<typeof row>
  const list: LogUpdate['changes'] = JSON.parse(changes)
  const isWhole = after !== undefined && list?.length === head - after
  return {
    head,
    changes: isWhole ? list : undefined,
    dueQueues: JSON.parse(queues),
    isPublishingDue: due === 1,
    isCdnNoted: cdn === 1,
    schemaHashes: JSON.parse(hashes),
  }
}
