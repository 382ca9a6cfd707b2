import { StoreError } from '../../core/utils/errors.ts'
import { inTime } from '../../core/utils/time.ts'
import type { Database } from '../../db/database.ts'
import { type LogUpdate, readLog } from '../../db/poll-log.ts'
import type { Memory } from './memory.ts'
import { timing } from './timing.ts'

/** D1 counts as down if a poll takes longer. */
const PATIENCE_MS = 2_000
/** A poll that has not even given up by then belongs to a cancelled request. */
const GRACE_MS = 100
const POLL_MS = 2

const tooLate = (): StoreError => new StoreError('D1 did not answer in time')

/** Keeps an isolate's memory in step with the change log, polling once a second at most. */
export class LogWatch {
  readonly #memory: Memory
  #startedAt = Number.NEGATIVE_INFINITY
  #failedAt = Number.NEGATIVE_INFINITY
  #isPolling = false

  constructor(memory: Memory) {
    this.#memory = memory
  }

  /** Whether a render that starts now should take a poll along. */
  isDue(now: number): boolean {
    return this.#memory.cursor === undefined || now - this.#startedAt >= timing.trust
  }

  /** Gives up after `patience`, for a request that has a copy to fall back on. */
  async poll(db: Database, patience?: number): Promise<LogUpdate> {
    const startedAt = Date.now()
    const after = this.#memory.cursor
    this.#startedAt = startedAt
    this.#isPolling = true
    try {
      const update = await (patience === undefined
        ? readLog(db, after)
        : inTime(readLog(db, after), patience, tooLate))
      this.#memory.applyLog(update, after, startedAt)
      return update
    } catch (error) {
      this.#failedAt = Date.now()
      throw error
    } finally {
      this.#isPolling = false
    }
  }

  /** Returns once memory is fit for a request that came at `now`. Throws while D1 is down. */
  async confirm(db: Database, now: number): Promise<LogUpdate | undefined> {
    const isConfirmed = (): boolean => now - this.#memory.confirmedAt < timing.trust
    // Requests share no promise, so each checks again and again whether another's poll has ended.
    while (
      this.#isPolling &&
      Date.now() - this.#startedAt < PATIENCE_MS + GRACE_MS &&
      !isConfirmed()
    ) {
      await scheduler.wait(POLL_MS)
    }
    if (isConfirmed()) return undefined
    if (this.#failedAt > this.#memory.confirmedAt && now - this.#failedAt < timing.trust) {
      throw new StoreError('D1 failed less than a second ago')
    }
    return this.poll(db, PATIENCE_MS)
  }
}
