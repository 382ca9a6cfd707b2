/** How many D1 rows each client may still read. It lives in an isolate's memory, and writes nothing. */

import { limits } from '../../core/config/limits.ts'

/** The size of each client's budget, and how fast it refills. Both must be above 0. */
export interface RateLimitOptions {
  /**
   * The number of D1 rows in a full budget. The default is 500,000.
   *
   * @example
   * createWorker({ templates, rateLimit: { rows: 100_000 } })
   */
  rows?: number
  /**
   * The time that an empty budget needs to refill, in seconds. The default is 12 hours.
   *
   * @example
   * createWorker({ templates, rateLimit: { seconds: 3_600 } })
   */
  seconds?: number
}

/** A token bucket. */
export interface Budget {
  /** When it will be full again. */
  fullAt: number
  /** Its requests that are under way, whose cost is not known yet. */
  readonly pending: Set<{ since: number }>
  /** When the log last heard that it was empty. */
  loggedAt?: number
}

export class Budgets {
  readonly rows: number
  /** In which an empty budget fills, in milliseconds. */
  readonly period: number
  /** Each holds a share already. A site's middleware and the page behind it may both ask for one. */
  readonly admitted = new WeakSet<Request>()
  readonly #byClient = new Map<string, Budget>()

  constructor(option: RateLimitOptions = {}) {
    const { rows = limits.clientRows, seconds = limits.clientSeconds, ...others } = Object(option)
    const isValid = [rows, seconds].every((value) => Number.isFinite(value) && value > 0)
    if (!isValid || option?.constructor !== Object || Object.keys(others).length > 0)
      throw new TypeError(
        'rateLimit of createWorker() must be false, or { rows, seconds } above 0.',
      )
    this.rows = rows
    this.period = seconds * 1000
  }

  of(client: string): Budget {
    const all = this.#byClient
    const known = all.get(client)
    if (known) return known
    // Those who owe least are forgotten, so that a crowd of new addresses clears nobody's debt.
    if (all.size >= limits.clients) {
      const byDebt = [...all].sort(([, a], [, b]) => a.fullAt - b.fullAt)
      for (const [each] of byDebt.slice(0, all.size / 2)) all.delete(each)
    }
    const budget: Budget = { fullAt: 0, pending: new Set() }
    all.set(client, budget)
    return budget
  }

  charge(client: string, rows: number): void {
    const budget = this.of(client)
    budget.fullAt = Math.max(budget.fullAt, Date.now()) + (rows * this.period) / this.rows
  }

  /** Each request under way holds a share, or any number could start before the first is charged. */
  hasRoom({ fullAt, pending }: Budget): boolean {
    const used = Math.max(fullAt - Date.now(), 0) / this.period
    return used + pending.size / limits.clientRequests < 1
  }
}
