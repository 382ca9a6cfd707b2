import { type Bindings, subscribersOf } from '../core/config/bindings.ts'
import { outdatedHashes } from '../core/schema/schema-hash.ts'
import { endsWithin } from '../core/utils/time.ts'
import { purgesNothing } from '../db/change.ts'
import type { WriteContext } from '../db/change-log.ts'
import { Database } from '../db/database.ts'
import type { LogUpdate } from '../db/poll-log.ts'
import { noteCdn } from '../db/poll-log.ts'
import type { Quota } from '../manage/jobs/quota.ts'
import type { Runtime } from './runtime.ts'

/** How long a drain waits for a handler that may write again. */
const HOLD_MS = 2_000

/** One request or one run of cron, with the work that it does after its response. */
export class Invocation {
  readonly runtime: Runtime
  readonly env: Bindings
  /** Missing when the worker is called without one, as by Hono's `app.request()`. */
  readonly execution: ExecutionContext | undefined
  readonly db: Database
  /** Set once its reads are metered. See `startMeter`. */
  meter: Promise<() => void> | undefined
  /** The one that `holdDrain` was given. */
  handler: Promise<unknown> | undefined
  /** Made by its first drain. */
  quota: Quota | undefined
  /** The drain that is under way. */
  draining: Promise<void> | undefined
  readonly #trigger: 'request' | 'cron'
  /** Itself, or the one whose background work this is. */
  #root: Invocation = this
  #child: Invocation | undefined
  #writes = 0
  #hasJobs = false
  #hasSlowWork = false
  /** Whether a drain is to take on what others have left, and not only what its own writes have. */
  #takesBacklog = false

  constructor(
    runtime: Runtime,
    env: Bindings,
    execution: ExecutionContext | undefined,
    trigger: 'request' | 'cron' = 'request',
  ) {
    this.runtime = runtime
    this.env = env
    this.execution = execution
    this.db = new Database(env.DB, runtime.schema, runtime.site)
    this.#trigger = trigger
  }

  /** Missing in a local run, and where Workers Cache is off. */
  get cdn(): CacheContext | undefined {
    const cache = this.execution?.cache
    return typeof cache?.purge === 'function' ? cache : undefined
  }

  /** Its writes reach this isolate's memory at once, and the outbox is drained after those that leave work. */
  writer(author: string, scope: WriteContext['scope'], leavesSlowWork = false): WriteContext {
    this.runtime.site.origin = URL.parse(this.env.SITE_URL ?? '')?.origin
    return {
      db: this.db,
      author,
      scope,
      subscribers: subscribersOf(this.env),
      listeners: this.runtime.modules.flatMap(({ listener }) => listener ?? []),
      committed: (change, seq) => {
        this.runtime.memory.applyOwn(change, seq)
        const isSlow = leavesSlowWork || change.leavesSlowWork === true
        if (purgesNothing(change) && !isSlow && !this.#root.#hasJobs) return
        this.#root.#writes++
        this.execution?.waitUntil(this.#root.#joinDrain(isSlow))
      },
    }
  }

  /** Says that a write which purges nothing may still queue a job. */
  expectJob(isSlow: boolean): void {
    this.#root.#hasJobs = true
    this.#root.#hasSlowWork ||= isSlow
  }

  /** For a handler that may write several times: its writes share one drain. */
  holdDrain<T>(handler: Promise<T>): Promise<T> {
    this.handler = handler
    return handler
  }

  /** Picks up work that an earlier request left, that new code has made necessary, or whose time has come. */
  resume(update: LogUpdate | undefined): void {
    if (!update) return
    if (!update.isCdnNoted && this.cdn)
      this.execution?.waitUntil(this.#background.db.write([noteCdn()]).catch(console.error))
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
    if (update.schemaHashes.length === 0) return void drainIfDue()

    const compareHashes = async (): Promise<void> => {
      // After the response, since this is an isolate's first request and slow enough.
      await new Promise((resume) => setTimeout(resume, 1))
      const outdated = outdatedHashes(this.runtime.site, update.schemaHashes)
      if (outdated.length === 0) return drainIfDue()
      const { queueOutdated } = await import('../manage/indexing/schema-hashes.ts')
      await queueOutdated(this.#background.writer('', 'write', true), outdated)
    }
    this.execution?.waitUntil(compareHashes().catch(console.error))
  }

  drainLater(withSlowWork = true): void {
    this.execution?.waitUntil(this.#root.drain(withSlowWork))
  }

  drain(withSlowWork: boolean): Promise<void> {
    this.#takesBacklog = true
    return this.#joinDrain(withSlowWork)
  }

  /** Joins a drain that is under way, which purges later writes by itself. */
  #joinDrain(withSlowWork: boolean): Promise<void> {
    this.#hasSlowWork ||= withSlowWork
    this.draining ??= this.#drain().finally(() => {
      this.draining = undefined
    })
    return this.draining
  }

  async #drain(): Promise<void> {
    if (this.handler) await endsWithin(this.handler, HOLD_MS)
    const { drain, Quota, queuesOf } = await import('../manage/jobs/drain.ts')
    const { env, cdn } = this
    const background = this.#background
    const writer = background.writer('', 'write')
    this.quota ??= new Quota(
      () => this.db.roundTrips + background.db.roundTrips,
      writer.subscribers.length > 0,
    )
    const quota = this.quota
    const withSlowWork = this.#hasSlowWork
    this.#hasSlowWork = false
    // Asking for modules' jobs costs a round trip, which a write that queued none is spared.
    const mayHaveJobs =
      this.#takesBacklog || this.#hasJobs || withSlowWork || writer.listeners.length > 0
    const modules = mayHaveJobs ? this.runtime.modules : []
    await drain(writer, {
      trigger: this.#trigger,
      withSlowWork,
      cdn,
      kv: env.DOCUMENTS,
      notifySecret: env.NOTIFY_SECRET,
      moduleQueues: modules.flatMap((module) => queuesOf(module, background, quota)),
      quota,
      countWrites: () => this.#writes,
    })
  }

  /** It has a database of its own, so that its failures and round trips are not the response's. */
  get #background(): Invocation {
    this.#child ??= new Invocation(this.runtime, this.env, this.execution)
    this.#child.#root = this
    return this.#child
  }
}
