import { type Bindings, subscribersOf } from '../config/bindings.ts'
import { drain } from '../jobs/drain.ts'
import type { LogUpdate, WriteContext } from '../store/database/change-log.ts'
import { Database } from '../store/database/database.ts'
import { queueReshaped } from '../store/index/shapes.ts'
import type { Runtime } from './runtime.ts'

/** Of an invocation's 50, this leaves some for the last job, and for the purge of what it writes. */
const MOST_QUERIES_BEFORE_A_JOB = 30
/** Of 50 subrequests, outgoing webhooks may take 40. */
const MOST_JOBS = { alone: 20, besideWebhooks: 10 }

/** One request or one run of cron, with the work that it does after its response. */
export class Invocation {
  readonly runtime: Runtime
  readonly env: Bindings
  /** Missing when the worker is called without one, as by Hono's `app.request()`. */
  readonly execution: ExecutionContext | undefined
  readonly db: Database
  /** The one whose background work this is. */
  readonly #parent: Invocation | undefined
  #writes = 0
  #isDraining = false
  #trigger: 'request' | 'cron' = 'request'

  constructor(
    runtime: Runtime,
    env: Bindings,
    execution: ExecutionContext | undefined,
    parent?: Invocation,
  ) {
    this.runtime = runtime
    this.env = env
    this.execution = execution
    this.db = new Database(env.DB, runtime.schema, runtime.site)
    this.#parent = parent
  }

  /** Its writes reach this isolate's memory at once, and the outbox is drained after them. */
  writer(author: string, leavesWork = false): WriteContext {
    return {
      db: this.db,
      author,
      subscribers: subscribersOf(this.env),
      listeners: this.runtime.modules.flatMap(({ listener }) => listener ?? []),
      committed: (change, seq) => {
        this.runtime.memory.applyOwn(change, seq)
        const root = this.#parent ?? this
        root.#writes++
        root.drainLater(leavesWork || change.leavesWork === true)
      },
    }
  }

  /** Picks up work that an earlier request left, that new code has made necessary, or whose time has come. */
  resume(update: LogUpdate | undefined): void {
    if (!update) return
    const { moduleQueues } = this.runtime
    const isSlowQueue = (name: string): boolean =>
      name === 'index' || moduleQueues.get(name)?.isSlow === true
    const queues = update.dueQueues.filter((name) =>
      name === 'copy' ? this.env.DOCUMENTS : this.runtime.hasQueue(name),
    )
    const isSlow = update.isPublishingDue || queues.some(isSlowQueue)
    const drainIfDue = (): void => {
      if (isSlow || queues.length > 0) this.drainLater(isSlow)
    }
    if (update.shapes.length === 0) return void drainIfDue()

    const compareShapes = async (): Promise<void> => {
      // After the response, since this is an isolate's first request and slow enough.
      await new Promise((resume) => setTimeout(resume, 1))
      if (!(await queueReshaped(this.#background().writer('', true), update.shapes))) drainIfDue()
    }
    this.execution?.waitUntil(compareShapes().catch(console.error))
  }

  /** Does nothing while a drain is under way, which takes up later writes by itself. */
  drainLater(withSlowWork = true): void {
    if (this.#parent || this.#isDraining) return
    this.execution?.waitUntil(this.drain(this.#trigger, withSlowWork))
  }

  /** `first` is work whose writes need no drain of their own. */
  async drain(
    trigger: 'request' | 'cron',
    withSlowWork: boolean,
    first?: () => Promise<unknown>,
  ): Promise<void> {
    const { env, execution } = this
    const background = this.#background()
    const writer = background.writer('')
    let jobsLeft = MOST_JOBS[writer.subscribers.length > 0 ? 'besideWebhooks' : 'alone']
    const mayStartBy = (deadline: number): boolean =>
      Date.now() < deadline &&
      this.db.roundTrips + background.db.roundTrips < MOST_QUERIES_BEFORE_A_JOB &&
      jobsLeft-- > 0
    this.#isDraining = true
    this.#trigger = trigger
    try {
      if (first) await first()
      await drain(writer, {
        trigger,
        withSlowWork,
        cdn: typeof execution?.cache?.purge === 'function' ? execution.cache : undefined,
        kv: env.DOCUMENTS,
        notifySecret: env.NOTIFY_SECRET,
        moduleQueues: (deadline) =>
          this.runtime.modules.flatMap((module) =>
            module.queues(background, () => mayStartBy(deadline)),
          ),
        countWrites: () => this.#writes,
      })
    } finally {
      this.#isDraining = false
    }
  }

  /** With a database of its own, so that its failures and round trips are not the response's. */
  #background(): Invocation {
    return new Invocation(this.runtime, this.env, this.execution, this)
  }
}
