/** What an invocation has left for modules, of the free plan's 50 queries, 50 subrequests and 30 seconds. */

/** These leave some for the work itself, and for the purge of what it writes. */
const MAX_QUERIES = { beforeJob: 28, beforeTask: 18 }
const LATEST_JOB_MS = 10_000
/** Outgoing webhooks may take 40 subrequests. */
const MAX_JOBS = { alone: 20, besideWebhooks: 10 }

export class Quota {
  /** Each of these may use up the subrequests. */
  hasTaskRun = false
  hasWebhooksSent = false
  readonly startedAt = Date.now()
  readonly #countQueries: () => number
  readonly #maxJobs: number
  #jobs = 0

  constructor(countQueries: () => number, hasWebhooks: boolean) {
    this.#countQueries = countQueries
    this.#maxJobs = hasWebhooks ? MAX_JOBS.besideWebhooks : MAX_JOBS.alone
  }

  allowsTask(): boolean {
    return (
      !this.hasTaskRun &&
      !this.hasWebhooksSent &&
      this.#jobs === 0 &&
      this.#countQueries() < MAX_QUERIES.beforeTask
    )
  }

  allowsJob(): boolean {
    return (
      !this.hasTaskRun &&
      this.#jobs < this.#maxJobs &&
      this.#countQueries() < MAX_QUERIES.beforeJob &&
      Date.now() < this.startedAt + LATEST_JOB_MS
    )
  }

  /** Counts a job, if one is allowed. */
  takeJob(): boolean {
    const isAllowed = this.allowsJob()
    if (isAllowed) this.#jobs++
    return isAllowed
  }
}
