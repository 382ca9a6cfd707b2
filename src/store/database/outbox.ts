/**
 * Work that a write leaves behind, in lanes that each have one worker at a time:
 * `purge`, `copy`, `index`, `sync`, and `notify <address>` for each subscriber.
 */

import { among, type Sql, sql } from '../../utils/sql.ts'
import { DAY_MS } from '../../utils/time.ts'
import type { Database } from './database.ts'

export const webhookQueueName = (address: string): string => `notify ${address}`

/** Longer than `waitUntil` lasts, so a lease outlives only a worker that has died. */
const LEASE_MS = 40_000
/** The wait for a job that was set aside doubles from this, up to a day. */
const FIRST_RETRY_MS = 60_000
const LATEST_CHANGE: Sql = sql`(SELECT max(seq) FROM changes)`

/** Queues the batch's own change for the CDN and the subscribers. */
export function enqueueChange(subscribers: readonly string[]): Sql[] {
  const lanes = ['purge', ...subscribers.map(webhookQueueName)]
  return [
    sql`INSERT OR IGNORE INTO lanes (name) SELECT value FROM json_each(${lanes})`,
    sql`INSERT INTO outbox (lane, job, seq)
      SELECT value, printf('%016d', ${LATEST_CHANGE}), ${LATEST_CHANGE} FROM json_each(${lanes})`,
  ]
}

/**
 * Queues the KV copies of the pages that meet a condition, once each however often they change.
 * Jobs run in alphabetical order, so a backlog never holds up a copy that may show too much: one of
 * a page that `withdraws` by leaving its key or by being restricted.
 */
export const enqueueCopies = (condition: Sql, withdraws = false): Sql => sql`
  INSERT OR REPLACE INTO outbox (lane, job, seq)
  SELECT 'copy', iif(${Number(withdraws)} OR status = 'unpublished', 'drop ', 'keep ') || key, coalesce(${LATEST_CHANGE}, 0)
  FROM pages WHERE ${condition}`

export const enqueueIndexing = (condition: Sql): Sql => sql`
  INSERT OR REPLACE INTO outbox (lane, job, seq)
  SELECT 'index', id, coalesce(${LATEST_CHANGE}, 0) FROM pages WHERE ${condition}`

export interface Job {
  job: string
  seq: number
  /** The change that queued it, as JSON; null once the log has dropped that. */
  purge: string | null
  paths: string | null
  key: string | null
  at: number | null
}

export interface Claim {
  jobs: Job[]
  /** The newest change, as of the claim. */
  head: number
  failures: number
  /** When the lane's rate limit will have recovered in full. */
  restedAt: number
}

export interface QueueSize {
  name: string
  /** Jobs in one round. */
  jobs: number
  /** Jobs in one round while the lane is failing. */
  probe?: number
}

/** Takes a lane, unless another worker has it, it has no work, or it is backing off. */
export async function claim(
  db: Database,
  { name: lane, jobs: limit, probe = limit }: QueueSize,
  holder: string,
  ignoreBackoff: boolean,
): Promise<Claim | undefined> {
  const now = Date.now()
  // Subscribers hear of a change only once it is purged, or they would fetch the old page.
  const ready = lane.startsWith('notify')
    ? sql`outbox.seq < coalesce((SELECT seq FROM outbox WHERE lane = 'purge' ORDER BY job LIMIT 1), 1e18)`
    : sql`true`
  const change = ['copy', 'index', 'sync'].includes(lane)
    ? sql`false`
    : sql`changes.seq = outbox.seq`
  const [[state], jobs] = await db.write([
    sql<Omit<Claim, 'jobs'>>`
      UPDATE lanes SET holder = ${holder}, leased_until = ${now + LEASE_MS}
      WHERE name = ${lane} AND (leased_until <= ${now} OR holder = ${holder})
        AND (retry_at <= ${now} OR ${Number(ignoreBackoff)})
        AND EXISTS (SELECT 1 FROM outbox WHERE lane = ${lane} AND ${ready})
      RETURNING failures, rested_at AS restedAt, ${LATEST_CHANGE} AS head`,
    sql<Job>`
      SELECT job, outbox.seq, purge, iif(lane = 'purge', NULL, paths) AS paths, key, at
      FROM lanes CROSS JOIN outbox ON lane = name LEFT JOIN changes ON ${change}
      WHERE name = ${lane} AND holder = ${holder} AND ${ready} ORDER BY job
      LIMIT coalesce((SELECT ${probe} FROM lanes WHERE name = ${lane} AND failures > 0), ${limit})`,
  ])
  return state && { ...state, jobs }
}

export interface QueueResult {
  /** The jobs that are done, or the change up to which all are. */
  done: readonly Job[] | number
  /** Jobs that fail for a reason of their own. They are set aside, so that the others go on. */
  failed?: ReadonlyMap<Job, string>
  /** Jobs of the same lane that take the place of some that are done. */
  next?: readonly Job[]
  /** Why the lane as a whole cannot go on. */
  error?: string
  retryAt?: number
  restedAt?: number
}

export async function release(
  db: Database,
  lane: string,
  holder: string,
  result: QueueResult,
): Promise<void> {
  const { done, failed = new Map<Job, string>(), next = [], error = null } = result
  const { retryAt = 0, restedAt = null } = result
  const now = Date.now()
  const rows = (jobs: readonly Job[]): Sql =>
    sql`SELECT value ->> 0, value ->> 1 FROM ${among(jobs.map(({ job, seq }) => [job, seq]))}`
  // A job that was queued again meanwhile has a later `seq`, and stays.
  const finished =
    typeof done === 'number'
      ? sql`seq <= ${done}`
      : sql`(job, seq) IN (${rows([...done, ...failed.keys()])})`
  const succeeded = typeof done === 'number' ? [] : done.map(({ job }) => job)
  const failures = Array.from(failed, ([{ job }, message]) => [job, message.slice(0, 1_000)])
  const shown = error ?? failures[0]?.[1] ?? null
  await db.write([
    sql`DELETE FROM outbox WHERE lane = ${lane} AND ${finished}`,
    sql`INSERT OR IGNORE INTO outbox SELECT ${lane}, * FROM (${rows(next)})`,
    sql`DELETE FROM failed_jobs WHERE lane = ${lane} AND job IN ${among(succeeded)}`,
    sql`
      INSERT INTO failed_jobs SELECT ${lane}, value ->> 0, value ->> 1, 1, ${now + FIRST_RETRY_MS} FROM ${among(failures)} WHERE true
      ON CONFLICT DO UPDATE SET error = excluded.error, failures = failures + 1,
        retry_at = ${now} + min(${FIRST_RETRY_MS} << min(failures, 20), ${DAY_MS})`,
    sql`
      UPDATE lanes SET holder = NULL, leased_until = 0, retry_at = ${retryAt},
        rested_at = coalesce(${restedAt}, rested_at), failures = iif(${error} IS NULL, 0, failures + 1),
        error = coalesce(${shown}, error), error_at = iif(${shown} IS NULL, error_at, ${now})
      WHERE name = ${lane} AND holder = ${holder}`,
  ])
}

/** Queues the jobs that were set aside and are due for another try. */
export const retryFailed = (): Sql => sql`
  INSERT OR IGNORE INTO outbox SELECT lane, job, coalesce(${LATEST_CHANGE}, 0) FROM failed_jobs WHERE retry_at <= ${Date.now()}`

export interface FailedJob {
  lane: string
  /** Of the page that it is about. */
  key: string
  error: string
  retryAt: number
}

export const readFailedJobs = (db: Database, limit: number): Promise<FailedJob[]> =>
  db.read(sql`
    SELECT lane, iif(lane = 'index', coalesce((SELECT key FROM pages WHERE id = job), job), substr(job, instr(job, '/'))) AS key,
      error, retry_at AS retryAt
    FROM failed_jobs LIMIT ${limit}`)

/** Drops the lanes of former subscribers, and jobs whose change has left the log. */
export function pruneOutbox(subscribers: readonly string[]): Sql[] {
  const kept = among(['copy', 'index', 'purge', 'sync', ...subscribers.map(webhookQueueName)])
  return [
    // One such purge stays. Without its change it purges everything, and so covers the rest.
    sql`
      DELETE FROM outbox WHERE lane > 'index' AND lane < 'sync' AND (lane NOT IN ${kept} OR (
        seq < (SELECT min(seq) FROM changes)
        AND (lane, job) IS NOT ('purge', (SELECT min(job) FROM outbox WHERE lane = 'purge'))))`,
    sql`DELETE FROM lanes WHERE name NOT IN ${kept}`,
  ]
}

export interface QueueState {
  name: string
  pending: number
  failures: number
  retryAt: number
  error: string | null
  errorAt: number | null
}

export const readQueues = (db: Database): Promise<QueueState[]> =>
  db.read(sql<QueueState>`
    SELECT name, (SELECT count(*) FROM outbox WHERE lane = name) AS pending, failures,
      retry_at AS retryAt, error, error_at AS errorAt
    FROM lanes`)
