/**
 * What an invocation has left for jobs. It makes one pass over the outbox, within the free plan's
 * 50 queries, 50 subrequests and 30 seconds. Only cron on the paid plan makes further ones.
 */

interface Limits {
  queries: number
  /** These leave some queries for the work itself, and for the purge of what it writes. */
  beforeJob: number
  beforeTask: number
  /** Of a module's jobs in one pass. Outgoing webhooks may take 40 subrequests. */
  jobs: { alone: number; besideWebhooks: number }
  /** Of one queue. A job has up to 64 KB. */
  jobsPerRound: number
}

export const FREE: Limits = {
  queries: 50,
  beforeJob: 28,
  beforeTask: 18,
  jobs: { alone: 20, besideWebhooks: 10 },
  jobsPerRound: 20,
}
const PAID: Limits = {
  queries: 1_000,
  beforeJob: 920,
  beforeTask: 880,
  jobs: { alone: 1_000, besideWebhooks: 1_000 },
  jobsPerRound: 100,
}

/** To save a job's result, and to purge what it wrote. */
const QUERIES_AFTER_JOB = 8
/** From the start of a pass, so that a job has 30 seconds before its queue's lease ends. */
const LATEST_JOB_MS = 10_000
/** From the start of the first pass. The last one then ends before the next run of cron begins. */
const LATEST_PASS_MS = 45_000
/** Indexing and tasks keep the CPU busy for up to 20 seconds a pass, and cron has 30. */
const LATEST_SLOW_PASS_MS = 10_000
/** A task that waits for something would else be asked a hundred times. */
const MAX_PASSES = 25
/** Either plan allows 1,000. Some are left for deleting copies that cannot be written. */
const KV_OPERATIONS = 950

export class Quota {
  /** Each of these may use up the subrequests of a pass. */
  hasTaskRun = false
  hasWebhooksSent = false
  /** Whether this pass has had a job of any queue. */
  hasWorked = false
  /** Whether the platform has refused a job's query or subrequest. */
  isExhausted = false
  kvOperationsLeft = KV_OPERATIONS
  readonly countQueries: () => number
  readonly #hasWebhooks: boolean
  readonly #firstStartedAt = Date.now()
  #startedAt = this.#firstStartedAt
  #pass = 0
  #jobs = 0
  /** The most queries that one job has made. */
  #heaviestJob = 0

  constructor(countQueries: () => number, hasWebhooks: boolean) {
    this.countQueries = countQueries
    this.#hasWebhooks = hasWebhooks
  }

  /** The first is 0. */
  get pass(): number {
    return this.#pass
  }

  /** When this pass began. */
  get startedAt(): number {
    return this.#startedAt
  }

  get limits(): Limits {
    return this.#pass === 0 ? FREE : PAID
  }

  /** Whether no job has had a share of the invocation yet. */
  get isUnused(): boolean {
    return this.#pass === 0 && this.#jobs === 0
  }

  allowsPaidPass(): boolean {
    return (
      !this.isExhausted &&
      (this.hasWorked || this.#pass === 0) &&
      this.#pass + 1 < MAX_PASSES &&
      this.countQueries() < PAID.beforeTask &&
      Date.now() < this.#firstStartedAt + LATEST_PASS_MS
    )
  }

  beginPaidPass(): void {
    this.#pass++
    this.#startedAt = Date.now()
    this.#jobs = 0
    this.hasTaskRun = this.hasWebhooksSent = this.hasWorked = false
  }

  allowsSlowWork(): boolean {
    return this.#startedAt < this.#firstStartedAt + LATEST_SLOW_PASS_MS
  }

  allowsTask(): boolean {
    return (
      !this.hasTaskRun &&
      !this.hasWebhooksSent &&
      this.#jobs === 0 &&
      this.countQueries() < this.limits.beforeTask
    )
  }

  allowsJob(): boolean {
    const { queries, beforeJob, jobs } = this.limits
    const used = this.countQueries()
    return (
      !this.hasTaskRun &&
      !this.isExhausted &&
      this.#jobs < (this.#hasWebhooks ? jobs.besideWebhooks : jobs.alone) &&
      used < beforeJob &&
      used + this.#heaviestJob + QUERIES_AFTER_JOB <= queries &&
      Date.now() < this.#startedAt + LATEST_JOB_MS
    )
  }

  /** Counts a job and its queries. */
  async runJob(job: () => unknown): Promise<void> {
    const before = this.countQueries()
    this.#jobs++
    try {
      await job()
    } finally {
      this.#heaviestJob = Math.max(this.#heaviestJob, this.countQueries() - before)
    }
  }
}
