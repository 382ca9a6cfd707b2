/** The outbox as its workers see it. A queue has one worker at a time, who holds a lease on it. */
import { inArray, limitOf, type Sql, sql } from '../core/utils/sql.ts'
import { DAY_MS } from '../core/utils/time.ts'
import type { Database } from './database.ts'
import { clearQueue, isWebhookQueue, LATEST_SEQ, webhookQueueName } from './outbox.ts'

const WAIT_UNTIL_MS = 30_000
/** A lease is this much longer than the work, so it outlives only a worker that has died. */
const LEASE_MARGIN_MS = 10_000
/** The wait for a job that was set aside doubles from this, up to a day. */
const FIRST_RETRY_MS = 60_000

export interface Job {
  job: string
  seq: number
  /** The change that queued it, as JSON; null once the log has dropped that. */
  purge: string | null
  paths: string | null
  pages: string | null
  key: string | null
  at: number | null
}

export interface Claim {
  jobs: Job[]
  /** The newest change, as of the claim. */
  head: number
  failures: number
  /** When the queue's rate limit will have recovered in full. */
  restedAt: number
  /** How long the last answer of a webhook's subscriber took. */
  answerMs: number | null
  /** Whether the last worker ended without giving the queue back. */
  wasAbandoned: boolean
}

export interface QueueSize {
  name: string
  /** Jobs in one round. */
  jobs: number
  /** Jobs in one round while the queue is failing. */
  probe?: number
  /** The longest that a round takes. By default as long as `waitUntil` lasts. */
  workMs?: number
}

/** Takes a queue, unless another worker has it, it has no work, or it is backing off. */
export async function claim(
  db: Database,
  { name: queue, jobs: limit, probe = limit, workMs = WAIT_UNTIL_MS }: QueueSize,
  holder: string,
  ignoreBackoff: boolean,
): Promise<Claim | undefined> {
  const now = Date.now()
  // Subscribers hear of a change only once it is purged, or they would fetch the old page.
  // Both name a job by its change, and only names are indexed. A colon sorts after any number.
  const ready = isWebhookQueue(queue)
    ? sql`job < coalesce((SELECT min(job) FROM outbox WHERE lane = 'purge'), ':')`
    : sql`true`
  // The others need no change. Joining `ON false` would scan the log for each job.
  const change = queue === 'purge' || isWebhookQueue(queue) ? sql`outbox.seq` : sql`NULL`
  const [others, [state], jobs] = await db.write([
    sql`SELECT 1 FROM lanes WHERE name = ${queue} AND holder <> ${holder}`,
    sql<Pick<Claim, 'failures' | 'restedAt' | 'answerMs' | 'head'>>`
      UPDATE lanes SET holder = ${holder}, leased_until = ${now + workMs + LEASE_MARGIN_MS}
      WHERE name = ${queue} AND (leased_until <= ${now} OR holder = ${holder})
        AND (retry_at <= ${now} OR ${Number(ignoreBackoff)})
        AND EXISTS (SELECT 1 FROM outbox WHERE lane = ${queue} AND ${ready})
      RETURNING failures, rested_at AS restedAt, answer_ms AS answerMs, ${LATEST_SEQ} AS head`,
    sql<Job>`
      SELECT job, outbox.seq, purge, iif(lane = 'purge', NULL, paths) AS paths, iif(lane = 'purge', NULL, pages) AS pages, key, at
      FROM lanes CROSS JOIN outbox ON lane = name LEFT JOIN changes ON changes.seq = ${change}
      WHERE name = ${queue} AND holder = ${holder} AND ${ready} ORDER BY job
      LIMIT coalesce((SELECT ${probe} FROM lanes WHERE name = ${queue} AND failures > 0), ${limit})`,
  ])
  return state && { ...state, jobs, wasAbandoned: others.length > 0 }
}

export interface QueueResult {
  /** The jobs that are done, or the change up to which all are. */
  done: readonly Job[] | number
  /** Jobs that fail for a reason of their own. They are set aside, so that the others go on. */
  failed?: ReadonlyMap<Job, string>
  /** Jobs of the same queue that take the place of some that are done. */
  next?: readonly Job[]
  /** Why the queue as a whole cannot go on. */
  error?: string
  /** Is kept as its last error, though the queue goes on. */
  warning?: string
  /** Requests wait for this, and cron does not. */
  retryAt?: number
  /** Cron waits for this too. */
  pausedUntil?: number
  /** No job was begun, so a queue that was failing still is. */
  isUntried?: boolean
  /** The queue drops its jobs, and gets no more. */
  disables?: boolean
  restedAt?: number
  answerMs?: number
}

function setAside(
  queue: string,
  failures: readonly (readonly [job: string, error: string])[],
): Sql {
  const now = Date.now()
  return sql`
    INSERT INTO failed_jobs SELECT ${queue}, value ->> 0, value ->> 1, 1, ${now + FIRST_RETRY_MS} FROM ${inArray(failures)} WHERE true
    ON CONFLICT DO UPDATE SET error = excluded.error, failures = failures + 1,
      retry_at = ${now} + min(${FIRST_RETRY_MS} << min(failures, 20), ${DAY_MS})`
}

/** Takes jobs out of their queue, for good or until they are due again. */
export function finishJobs(
  queue: string,
  { done, failed = new Map<Job, string>(), next = [], warning }: QueueResult,
): Sql[] {
  const rows = (jobs: readonly Job[]): Sql =>
    sql`SELECT value ->> 0, value ->> 1 FROM ${inArray(jobs.map(({ job, seq }) => [job, seq]))}`
  // A job that was queued again meanwhile has a later `seq`, and stays.
  const finished =
    typeof done === 'number'
      ? sql`seq <= ${done}`
      : sql`(job, seq) IN (${rows([...done, ...failed.keys()])})`
  const succeeded = typeof done === 'number' ? [] : done.map(({ job }) => job)
  const failures = Array.from(
    failed,
    ([{ job }, message]) => [job, message.slice(0, 1_000)] as const,
  )
  return [
    sql`DELETE FROM outbox WHERE lane = ${queue} AND ${finished}`,
    ...(next.length > 0
      ? [sql`INSERT OR IGNORE INTO outbox SELECT ${queue}, * FROM (${rows(next)})`]
      : []),
    ...(succeeded.length > 0
      ? [sql`DELETE FROM failed_jobs WHERE lane = ${queue} AND job IN ${inArray(succeeded)}`]
      : []),
    ...(failures.length > 0 ? [setAside(queue, failures)] : []),
    ...failures.slice(0, 1).map(([, message]) => noteError(queue, message)),
    ...(warning ? [noteError(queue, warning)] : []),
  ]
}

/** Gives the queue back, and returns whether it has further jobs. Whoever adds one later finds it free. */
export async function release(
  db: Database,
  queue: string,
  holder: string,
  result: QueueResult,
): Promise<boolean> {
  const { error = null, retryAt = 0, restedAt = null, answerMs = null } = result
  const { pausedUntil = 0, disables = false, isUntried = false } = result
  const results = await db.write([
    ...finishJobs(queue, result),
    ...(disables ? clearQueue(queue) : []),
    // A pause is a lease that nobody holds.
    sql`
      UPDATE lanes SET holder = NULL, leased_until = ${pausedUntil}, retry_at = ${retryAt},
        disabled = ${Number(disables)}, answer_ms = coalesce(${answerMs}, answer_ms),
        rested_at = coalesce(${restedAt}, rested_at), failures = iif(${error} IS NULL, iif(${Number(isUntried)}, failures, 0), failures + 1),
        error = coalesce(${error}, error), error_at = iif(${error} IS NULL, error_at, ${Date.now()})
      WHERE name = ${queue} AND holder = ${holder}
      RETURNING EXISTS (SELECT 1 FROM outbox WHERE lane = ${queue}) AS hasJobs`,
  ])
  // A batch that was sent again finds the queue given back already, and cannot tell.
  const [row] = results.at(-1) as { hasJobs: number }[]
  return row?.hasJobs !== 0
}

/** Where the last error of a module's cron is noted. */
export const cronName = (module: string): string => `${module}.cron`

/** Keeps an error for the status report, under a name that need not have jobs. */
export const noteError = (name: string, message: string): Sql => sql`
  INSERT INTO lanes (name, error, error_at) VALUES (${name}, ${message.slice(0, 1_000)}, ${Date.now()})
  ON CONFLICT DO UPDATE SET error = excluded.error, error_at = excluded.error_at`

/** Queues the jobs that were set aside and are due for another try. */
export function retryFailed(): Sql[] {
  const now = Date.now()
  return [
    sql`INSERT OR IGNORE INTO outbox SELECT lane, job, coalesce(${LATEST_SEQ}, 0) FROM failed_jobs WHERE retry_at <= ${now}`,
    // Or they would be read again each minute until their turn comes. Another failure sets the time anew.
    sql`UPDATE failed_jobs SET retry_at = ${now + DAY_MS} WHERE retry_at <= ${now}`,
  ]
}

const IS_QUEUED_AGAIN: Sql = sql`EXISTS (SELECT 1 FROM outbox WHERE outbox.lane = failed_jobs.lane AND outbox.job = failed_jobs.job)`

export interface FailedJob {
  queue: string
  /** Of the page that it is about. Empty for a module's job. */
  key: string
  error: string
  retryAt: number
}

export const readFailedJobs = (db: Database, limit: number): Promise<FailedJob[]> =>
  db.read(sql`
    SELECT lane AS queue, error, iif(${IS_QUEUED_AGAIN}, ${Date.now()}, retry_at) AS retryAt, CASE lane
      WHEN 'index' THEN coalesce((SELECT key FROM pages WHERE id = job), job)
      WHEN 'copy' THEN substr(job, instr(job, '/')) ELSE '' END AS key
    FROM failed_jobs LIMIT ${limit}`)

/**
 * Drops the queues of former subscribers, and jobs whose change has left the log. Those of modules
 * stay, since a module may come back.
 */
export function pruneOutbox(subscribers: readonly string[]): Sql[] {
  const names = subscribers.map(webhookQueueName)
  const isFormer = sql`name >= 'notify ' AND name < 'notify!' AND name NOT IN ${inArray(names)}`
  return [
    sql`DELETE FROM outbox WHERE lane IN (SELECT name FROM lanes WHERE ${isFormer})`,
    // One stays in each queue. Without its change it says that everything has changed, and so covers the rest.
    sql`
      DELETE FROM outbox WHERE lane IN ${inArray(['purge', ...names])} AND job < printf('%016d', (SELECT min(seq) FROM changes))
        AND job > (SELECT min(job) FROM outbox AS oldest WHERE oldest.lane = outbox.lane)`,
    sql`DELETE FROM lanes WHERE ${isFormer}`,
    // A module's cron is about to run, and notes its error again if it still fails.
    sql`DELETE FROM lanes WHERE name LIKE ${cronName('%')}`,
  ]
}

export interface QueueState {
  name: string
  /** Counted no further than `readQueues` is asked to. */
  pending: number
  failures: number
  retryAt: number
  error: string | null
  errorAt: number | null
  disabled: 0 | 1
}

/** All queues. Each job that is counted is a row read. */
export const readQueues = (db: Database, maxCounted: number): Promise<QueueState[]> =>
  db.read(sql<QueueState>`
    SELECT name, (SELECT count(*) FROM (SELECT 1 FROM outbox WHERE lane = name ${limitOf(maxCounted)})) AS pending,
      failures, retry_at AS retryAt, error, error_at AS errorAt, disabled
    FROM lanes`)

type QueueCounts = Pick<QueueState, 'pending' | 'failures' | 'error'> & { setAside: number }

/** One queue, with all of its jobs counted. */
export const readQueue = (db: Database, name: string): Promise<QueueCounts[]> =>
  db.read(sql<QueueCounts>`
    SELECT failures, error, (SELECT count(*) FROM outbox WHERE lane = name) AS pending,
      (SELECT count(*) FROM failed_jobs WHERE lane = name AND NOT ${IS_QUEUED_AGAIN}) AS setAside
    FROM lanes WHERE name = ${name}`)
