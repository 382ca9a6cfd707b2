/** What an invocation has left for modules, of the free plan's 50 queries, 50 subrequests and 30 seconds. */

/** These leave some for the work itself, and for the purge of what it writes. */
const MOST_QUERIES = { beforeJob: 28, beforeTask: 18 }
const LATEST_JOB_MS = 10_000
/** Outgoing webhooks may take 40 subrequests. */
const MOST_JOBS = { alone: 20, besideWebhooks: 10 }

export class Quota {
  /** Each of these may use up the subrequests. */
  hasTaskRun = false
  hasWebhooksSent = false
  readonly #countQueries: () => number
  readonly #deadline = Date.now() + LATEST_JOB_MS
  #jobsLeft: number

  constructor(countQueries: () => number, hasWebhooks: boolean) {
    this.#countQueries = countQueries
    this.#jobsLeft = hasWebhooks ? MOST_JOBS.besideWebhooks : MOST_JOBS.alone
  }

  allowsTask(): boolean {
    return (
      !this.hasTaskRun && !this.hasWebhooksSent && this.#countQueries() < MOST_QUERIES.beforeTask
    )
  }

  allowsJob(): boolean {
    return (
      !this.hasTaskRun &&
      this.#jobsLeft > 0 &&
      this.#countQueries() < MOST_QUERIES.beforeJob &&
      Date.now() < this.#deadline
    )
  }

  /** Counts a job, if one is allowed. */
  takeJob(): boolean {
    return this.allowsJob() && this.#jobsLeft-- > 0
  }
}
