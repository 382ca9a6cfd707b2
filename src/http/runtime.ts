import { LogWatch } from '../cache/log-watch.ts'
import { Memory } from '../cache/memory.ts'
import { Recorder } from '../cache/recorder.ts'
import { type Bindings, originOf, subscribersOf, variantKeyOf } from '../config/bindings.ts'
import type { RequestContext } from '../content/render-state.ts'
import { drain } from '../jobs/drain.ts'
import { Site } from '../schema/site.ts'
import { ANONYMOUS, type Visitor } from '../schema/visitor.ts'
import { checkRestrictions } from '../selector/restrictions.ts'
import type { LogUpdate, WriteContext } from '../store/database/change-log.ts'
import { Database, type SchemaState } from '../store/database/database.ts'
import { pruneOutbox, retryFailed } from '../store/database/outbox.ts'
import { queueReshaped, readShapes } from '../store/index/shapes.ts'
import { pruneCredentials } from '../store/people/credentials.ts'
import type { Sync } from '../sync/index.ts'
import { signedIn } from './caller.ts'
import { executionOf, type HonoContext } from './hono.ts'
import type { WorkerDefinition } from './worker.ts'

/** What one worker keeps between requests. */
export class Runtime {
  readonly site: Site
  readonly sync: Sync | undefined
  readonly memory = new Memory()
  readonly watch = new LogWatch(this.memory)
  readonly recorder = new Recorder()
  readonly #schema: SchemaState = { current: false }
  readonly #needs: RequestContext['needs'] = new Map()
  readonly #recognise: WorkerDefinition['visitor']
  #origin: [setting: string, parsed: string] | undefined

  constructor(definition: WorkerDefinition) {
    this.site = new Site(definition)
    checkRestrictions(this.site)
    this.sync = definition.sync
    this.#recognise = definition.visitor
  }

  /** What a render takes from its request. */
  request(
    c: HonoContext,
    db: Database,
    origin: string,
    search: string,
  ): Omit<RequestContext, 'graph' | 'source' | 'dependencies'> {
    const { env } = c
    let visitor: Promise<Visitor> | undefined
    return {
      env,
      origin,
      search,
      variantKey: env.IMAGES && variantKeyOf(env),
      needs: this.#needs,
      identify: () => (visitor ??= this.#visitor(c, db)),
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

  writer(c: HonoContext, db: Database, author: string, leavesWork = false): WriteContext {
    let isDraining = false
    return {
      db,
      author,
      subscribers: subscribersOf(c.env),
      committed: (change, seq) => {
        this.memory.applyOwn(change, seq)
        if (!isDraining) this.drainLater(c, leavesWork || change.leavesWork === true)
        isDraining = true
      },
    }
  }

  /** Picks up work that an earlier request left, that new code has made necessary, or whose time has come. */
  resume(c: HonoContext, update: LogUpdate | undefined): void {
    if (!update) return
    const queues = update.dueQueues.filter(
      (queue) => (queue !== 'copy' || c.env.DOCUMENTS) && (queue !== 'sync' || this.sync),
    )
    const isSlow = update.isPublishingDue || queues.includes('index') || queues.includes('sync')
    const drainIfDue = (): void => {
      if (isSlow || queues.length > 0) this.drainLater(c, isSlow)
    }
    if (update.shapes.length === 0) return void drainIfDue()

    const compareShapes = async (): Promise<void> => {
      // After the response, since this is an isolate's first request and slow enough.
      await new Promise((resume) => setTimeout(resume, 1))
      if (await queueReshaped(this.#jobWriter(c.env), update.shapes)) this.drainLater(c)
      else drainIfDue()
    }
    executionOf(c)?.waitUntil(compareShapes().catch(console.error))
  }

  drainLater(c: HonoContext, withSlowWork = true): void {
    const execution = executionOf(c)
    execution?.waitUntil(this.#drain(c.env, execution, 'request', withSlowWork))
  }

  async runCron(env: Bindings, execution: ExecutionContext): Promise<void> {
    const writer = this.#jobWriter(env)
    await writer.db.write([
      ...pruneOutbox(writer.subscribers),
      ...pruneCredentials(),
      retryFailed(),
    ])
    await queueReshaped(writer, await readShapes(writer.db))
    await this.#drain(env, execution, 'cron', true)
  }

  async #visitor(c: HonoContext, db: Database): Promise<Visitor> {
    const known = await this.#recognise?.(c.req.raw, c.env)
    const user = known ? undefined : await signedIn(c, db)
    return known ?? (user ? { name: user.name || user.email, roles: user.roles } : ANONYMOUS)
  }

  #jobWriter(env: Bindings): WriteContext {
    return {
      db: this.database(env),
      author: '',
      subscribers: subscribersOf(env),
      committed: (change, seq) => this.memory.applyOwn(change, seq),
    }
  }

  #drain(
    env: Bindings,
    execution: ExecutionContext,
    trigger: 'request' | 'cron',
    withSlowWork: boolean,
  ): Promise<void> {
    const writer = this.#jobWriter(env)
    const outlets = {
      cdn: typeof execution.cache?.purge === 'function' ? execution.cache : undefined,
      kv: env.DOCUMENTS,
      notifySecret: env.NOTIFY_SECRET,
      sync: this.sync?.queue(writer, env),
    }
    return drain(writer, outlets, trigger, withSlowWork)
  }
}
