/**
 * Queues the work that a write leaves behind, in the write's own batch. The core's queues are
 * `purge`, `copy`, `index`, and `notify <address>` for each subscriber. The tables call a queue a lane.
 */
import { inArray, type Sql, sql } from '../core/utils/sql.ts'

export const CORE_QUEUES: readonly string[] = ['purge', 'copy', 'index']

export const webhookQueueName = (address: string): string => `notify ${address}`

export const isWebhookQueue = (name: string): boolean => name.startsWith(webhookQueueName(''))

export const LATEST_SEQ: Sql = sql`(SELECT max(seq) FROM changes)`

/** A queue needs its row before a worker can take it. */
export const openQueues = (names: readonly string[]): Sql =>
  sql`INSERT OR IGNORE INTO lanes (name) SELECT value FROM ${inArray(names)}`

/** Queues the batch's own change for the CDN and the subscribers. */
export function enqueueChange(subscribers: readonly string[]): Sql[] {
  const queues = ['purge', ...subscribers.map(webhookQueueName)]
  return [
    openQueues(queues),
    sql`INSERT INTO outbox (lane, job, seq)
      SELECT name, printf('%016d', ${LATEST_SEQ}), ${LATEST_SEQ} FROM lanes WHERE name IN ${inArray(queues)} AND NOT disabled`,
  ]
}

/**
 * Queues the KV copies of the pages that meet a condition, once each however often they change.
 * Jobs run in alphabetical order, so a backlog never holds up a copy that may show too much: one of
 * a page that `withdraws` by leaving its key or by being restricted.
 */
export const enqueueCopies = (condition: Sql, withdraws = false): Sql => sql`
  INSERT OR REPLACE INTO outbox (lane, job, seq)
  SELECT 'copy', iif(${Number(withdraws)} OR status = 'unpublished', 'drop ', 'keep ') || key, coalesce(${LATEST_SEQ}, 0)
  FROM pages WHERE ${condition}`

export const enqueueIndexing = (condition: Sql): Sql => sql`
  INSERT OR REPLACE INTO outbox (lane, job, seq)
  SELECT 'index', id, coalesce(${LATEST_SEQ}, 0) FROM pages WHERE ${condition}`

/**
 * Queues a job in each of these queues for each row of a table whose column `value` is JSON. A job
 * begins with its change and its number within that, so that jobs sort in the order of their coming.
 */
export const enqueueData = (queues: readonly string[], rows: Sql, depth: number): Sql => sql`
  WITH queue (name, earlier) AS MATERIALIZED (
    SELECT value, (SELECT coalesce(substr(max(job), 18, 7), 0) FROM outbox WHERE lane = value AND job >= printf('%016d', ${LATEST_SEQ})) FROM ${inArray(queues)})
  INSERT INTO outbox (lane, job, seq)
  SELECT name, printf('%016d-%07d %s %d ', ${LATEST_SEQ}, earlier + number, lower(hex(randomblob(16))), ${depth}) || data, ${LATEST_SEQ}
  FROM queue, (SELECT row_number() OVER () AS number, value AS data FROM ${rows})`

export interface DataJob {
  /** Random, and so the same in no other queue or site. */
  id: string
  /** How many hooks have led to it. */
  depth: number
  data: unknown
}

export function parseJob(job: string): DataJob {
  const [head = '', id = '', depth] = /^\S+ (\S+) (\d+) /.exec(job) ?? []
  return { id, depth: Number(depth), data: JSON.parse(job.slice(head.length)) }
}

/** Queues a job once, however often it is asked for. */
export const enqueueOnce = (queue: string, job: string): Sql =>
  sql`INSERT OR REPLACE INTO outbox (lane, job, seq) VALUES (${queue}, ${job}, ${LATEST_SEQ})`

export const endBackoff = (queue: string): Sql =>
  sql`UPDATE lanes SET retry_at = 0, failures = 0 WHERE name = ${queue}`

export const clearQueue = (queue: string): [Sql, Sql] => [
  sql`DELETE FROM outbox WHERE lane = ${queue}`,
  sql`DELETE FROM failed_jobs WHERE lane = ${queue}`,
]

/** Selects `job`: the ids, as text, of the pages whose derived rows may be lacking, as all are after an upgrade. */
export const AWAITING_INDEX: Sql = sql`
  SELECT job FROM outbox WHERE lane = 'index' UNION ALL SELECT job FROM failed_jobs WHERE lane = 'index'`
