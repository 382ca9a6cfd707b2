import { drain } from '../cache/drain.ts'
import { LogWatch } from '../cache/log-watch.ts'
import { Memory } from '../cache/memory.ts'
import { Recorder } from '../cache/recorder.ts'
import { ANONYMOUS, type Visitor } from '../content/visitor.ts'
import type { Site } from '../schema/site.ts'
import type { LogNews, Writer } from '../store/change-log.ts'
import { Database, type SchemaState } from '../store/database.ts'
import { prune } from '../store/outbox.ts'
import { outdatedTemplates, queueReshaped } from '../store/reindex.ts'
import { type Bindings, type Call, executionOf, originOf, subscribersOf } from './bindings.ts'
import type { WorkerDefinition } from './worker.ts'

/** What one worker keeps between requests. */
export class Runtime {
  readonly site: Site
  readonly memory = new Memory()
  readonly watch = new LogWatch(this.memory)
  readonly recorder = new Recorder()
  readonly #schema: SchemaState = { current: false }
  #origin: [setting: string, parsed: string] | undefined

  readonly #recognise: WorkerDefinition['visitor']

  constructor(site: Site, recognise: WorkerDefinition['visitor']) {
    this.site = site
    this.#recognise = recognise
  }

  async visitor(c: Call): Promise<Visitor> {
    return (await this.#recognise?.(c.req.raw, c.env)) ?? ANONYMOUS
  }

  origin({ SITE_URL }: Bindings): string | undefined {
    if (!SITE_URL) return undefined
    if (this.#origin?.[0] !== SITE_URL) this.#origin = [SITE_URL, originOf(SITE_URL)]
    return this.#origin[1]
  }

  database(env: Bindings): Database {
    return new Database(env.DB, this.#schema, this.site)
  }

  writer(c: Call): Writer {
    return {
      db: this.database(c.env),
      subscribers: subscribersOf(c.env),
      committed: (change, seq) => {
        this.memory.applyOwn(change, seq)
        this.drainLater(c, false)
      },
    }
  }

  /** Picks up work that an earlier request left in the outbox, or that new code has made necessary. */
  resume(c: Call, news: LogNews | undefined): void {
    if (!news) return
    const reshaped = outdatedTemplates(this.site, news.shapes)
    if (reshaped.length > 0) {
      const queued = queueReshaped(this.database(c.env), this.site, reshaped)
      executionOf(c)?.waitUntil(queued.then(() => this.drainLater(c), console.error))
    } else if (news.dueLanes.some((lane) => lane !== 'copy' || c.env.DOCUMENTS)) {
      this.drainLater(c, news.dueLanes.includes('index'))
    }
  }

  drainLater(c: Call, indexing = true): void {
    const execution = executionOf(c)
    execution?.waitUntil(this.#drain(c.env, execution, 'request', indexing))
  }

  async runCron(env: Bindings, execution: ExecutionContext): Promise<void> {
    await prune(this.database(env), subscribersOf(env))
    await this.#drain(env, execution, 'cron', true)
  }

  #drain(
    env: Bindings,
    execution: ExecutionContext,
    trigger: 'request' | 'cron',
    indexing: boolean,
  ): Promise<void> {
    const outlets = {
      site: this.site,
      cdn: typeof execution.cache?.purge === 'function' ? execution.cache : undefined,
      kv: env.DOCUMENTS,
      subscribers: subscribersOf(env),
      notifySecret: env.NOTIFY_SECRET,
      indexing: indexing ? this.memory.applyOwn.bind(this.memory) : undefined,
    }
    return drain(this.database(env), outlets, trigger)
  }
}
