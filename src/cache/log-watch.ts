import { StoreError } from '../refusal.ts'
import { type LogNews, readLog } from '../store/change-log.ts'
import type { Database } from '../store/database.ts'
import type { Memory } from './memory.ts'
import { timing } from './timing.ts'

/** A look that takes longer than this may belong to a cancelled request. */
const PATIENCE_MS = 500
const POLL_MS = 2

/** Keeps an isolate's memory in step with the change log, looking once a second at most. */
export class LogWatch {
  readonly #memory: Memory
  #startedAt = Number.NEGATIVE_INFINITY
  #failedAt = Number.NEGATIVE_INFINITY
  #looking = false

  constructor(memory: Memory) {
    this.#memory = memory
  }

  /** Whether a render that starts now should take a look along. */
  isDue(now: number): boolean {
    return this.#memory.cursor === undefined || now - this.#startedAt >= timing.trust
  }

  async look(db: Database): Promise<LogNews> {
    const startedAt = Date.now()
    const after = this.#memory.cursor
    this.#startedAt = startedAt
    this.#looking = true
    try {
      const news = await readLog(db, after)
      this.#memory.applyLog(news, after, startedAt)
      return news
    } catch (error) {
      this.#failedAt = Date.now()
      throw error
    } finally {
      this.#looking = false
    }
  }

  /** Returns once memory is fit for a request that came at `now`. Throws while D1 is down. */
  async confirm(db: Database, now: number): Promise<LogNews | undefined> {
    // Requests share no promise, so they wait for another's look by polling.
    while (this.#looking && Date.now() - Math.min(this.#startedAt, now) < PATIENCE_MS) {
      await scheduler.wait(POLL_MS)
    }
    if (now - this.#memory.confirmedAt < timing.trust) return undefined
    if (this.#failedAt > this.#memory.confirmedAt && now - this.#failedAt < timing.trust) {
      throw new StoreError('D1 failed less than a second ago')
    }
    return this.look(db)
  }
}
