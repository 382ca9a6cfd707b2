import { drain } from '../cache/drain.ts'
import { LogWatch } from '../cache/log-watch.ts'
import { Memory } from '../cache/memory.ts'
import { Recorder } from '../cache/recorder.ts'
import type { Errand } from '../content/visit.ts'
import { ANONYMOUS, type Visitor } from '../content/visitor.ts'
import { Site } from '../schema/site.ts'
import type { LogNews, Writer } from '../store/change-log.ts'
import { pruneCredentials } from '../store/credentials.ts'
import { Database, type SchemaState } from '../store/database.ts'
import { pruneOutbox } from '../store/outbox.ts'
import { outdatedTemplates, queueReshaped } from '../store/reindex.ts'
import type { Sync } from '../sync/index.ts'
import {
  type Bindings,
  type Call,
  executionOf,
  originOf,
  subscribersOf,
  variantKeyOf,
} from './bindings.ts'
import { signedIn } from './caller.ts'
import type { WorkerDefinition } from './worker.ts'

/** What one worker keeps between requests. */
export class Runtime {
  readonly site: Site
  readonly sync: Sync | undefined
  readonly memory = new Memory()
  readonly watch = new LogWatch(this.memory)
  readonly recorder = new Recorder()
  readonly #schema: SchemaState = { current: false }
  readonly #recognise: WorkerDefinition['visitor']
  #origin: [setting: string, parsed: string] | undefined

  constructor(definition: WorkerDefinition) {
    this.site = new Site(definition)
    this.sync = definition.sync
    this.#recognise = definition.visitor
  }

  /** What a render takes from its request. */
  errand(
    c: Call,
    db: Database,
    origin: string,
    search: string,
  ): Omit<Errand, 'graph' | 'source' | 'trace'> {
    const { env } = c
    return {
      env,
      origin,
      search,
      variantKey: env.IMAGES && variantKeyOf(env),
      identify: () => this.#visitor(c, db),
    }
  }

  origin({ SITE_URL }: Bindings): string | undefined {
    if (!SITE_URL) return undefined
    if (this.#origin?.[0] !== SITE_URL) this.#origin = [SITE_URL, originOf(SITE_URL)]
    return this.#origin[1]
  }

  database(env: Bindings): Database {
    return new Database(env.DB, this.#schema, this.site)
  }

  writer(c: Call, db: Database, author: string, leavesWork = false): Writer {
    let isDraining = false
    return {
      db,
      author,
      subscribers: subscribersOf(c.env),
      committed: (change, seq) => {
        this.memory.applyOwn(change, seq)
        if (!isDraining) this.drainLater(c, leavesWork)
        isDraining = true
      },
    }
  }

  /** Picks up work that an earlier request left, that new code has made necessary, or whose time has come. */
  resume(c: Call, news: LogNews | undefined): void {
    if (!news) return
    const lanes = news.dueLanes.filter(
      (lane) => (lane !== 'copy' || c.env.DOCUMENTS) && (lane !== 'sync' || this.sync),
    )
    const isSlow = news.isPublishingDue || lanes.includes('index') || lanes.includes('sync')
    const drainIfDue = (): void => {
      if (isSlow || lanes.length > 0) this.drainLater(c, isSlow)
    }
    if (Object.keys(news.shapes).length === 0) return void drainIfDue()

    const compareShapes = async (): Promise<void> => {
      // After the response, since this is an isolate's first request and slow enough.
      await new Promise((resume) => setTimeout(resume, 1))
      const reshaped = outdatedTemplates(this.site, news.shapes)
      if (reshaped.length === 0) return drainIfDue()
      await queueReshaped(this.database(c.env), this.site, reshaped)
      this.drainLater(c)
    }
    executionOf(c)?.waitUntil(compareShapes().catch(console.error))
  }

  drainLater(c: Call, withSlowWork = true): void {
    const execution = executionOf(c)
    execution?.waitUntil(this.#drain(c.env, execution, 'request', withSlowWork))
  }

  async runCron(env: Bindings, execution: ExecutionContext): Promise<void> {
    await this.database(env).write([...pruneOutbox(subscribersOf(env)), ...pruneCredentials()])
    await this.#drain(env, execution, 'cron', true)
  }

  async #visitor(c: Call, db: Database): Promise<Visitor> {
    const known = await this.#recognise?.(c.req.raw, c.env)
    const user = known ? undefined : await signedIn(c, db)
    return known ?? (user ? { name: user.name || user.email, roles: user.roles } : ANONYMOUS)
  }

  #drain(
    env: Bindings,
    execution: ExecutionContext,
    trigger: 'request' | 'cron',
    withSlowWork: boolean,
  ): Promise<void> {
    const writer: Writer = {
      db: this.database(env),
      author: '',
      subscribers: subscribersOf(env),
      committed: (change, seq) => this.memory.applyOwn(change, seq),
    }
    const outlets = {
      cdn: typeof execution.cache?.purge === 'function' ? execution.cache : undefined,
      kv: env.DOCUMENTS,
      notifySecret: env.NOTIFY_SECRET,
      sync: this.sync?.lane(writer, env),
    }
    return drain(writer, outlets, trigger, withSlowWork)
  }
}
