import { drain, type Outlets } from '../cache/drain.ts'
import { LogWatch } from '../cache/log-watch.ts'
import { Memory } from '../cache/memory.ts'
import { Recorder } from '../cache/recorder.ts'
import type { Site } from '../schema/site.ts'
import type { LogNews, Writer } from '../store/change-log.ts'
import { Database, type SchemaState } from '../store/database.ts'
import { prune } from '../store/outbox.ts'
import { type Bindings, type Call, executionOf, originOf, subscribersOf } from './bindings.ts'

const outletsOf = (env: Bindings, execution: ExecutionContext): Outlets => ({
  cdn: typeof execution.cache?.purge === 'function' ? execution.cache : undefined,
  kv: env.DOCUMENTS,
  subscribers: subscribersOf(env),
  notifySecret: env.NOTIFY_SECRET,
})

/** What one worker keeps between requests. */
export class Runtime {
  readonly site: Site
  readonly memory = new Memory()
  readonly watch = new LogWatch(this.memory)
  readonly recorder = new Recorder()
  readonly #schema: SchemaState = { current: false }
  #origin: [setting: string, parsed: string] | undefined

  constructor(site: Site) {
    this.site = site
  }

  origin({ SITE_URL }: Bindings): string | undefined {
    if (!SITE_URL) return undefined
    if (this.#origin?.[0] !== SITE_URL) this.#origin = [SITE_URL, originOf(SITE_URL)]
    return this.#origin[1]
  }

  database(env: Bindings): Database {
    return new Database(env.DB, this.#schema)
  }

  writer(c: Call): Writer {
    return {
      db: this.database(c.env),
      subscribers: subscribersOf(c.env),
      committed: (change, seq) => {
        this.memory.applyOwn(change, seq)
        this.#drainLater(c)
      },
    }
  }

  /** Picks up work that an earlier request left in the outbox. */
  resume(c: Call, news: LogNews | undefined): void {
    if (news?.dueLanes.some((lane) => lane !== 'copy' || c.env.DOCUMENTS)) this.#drainLater(c)
  }

  async runCron(env: Bindings, execution: ExecutionContext): Promise<void> {
    const db = this.database(env)
    await prune(db, subscribersOf(env))
    await drain(db, outletsOf(env, execution), 'cron')
  }

  #drainLater(c: Call): void {
    const execution = executionOf(c)
    execution?.waitUntil(drain(this.database(c.env), outletsOf(c.env, execution), 'request'))
  }
}
