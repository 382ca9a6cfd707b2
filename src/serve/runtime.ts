import { type Bindings, originOf } from '../core/config/bindings.ts'
import { type QueryUse, READ } from '../core/content/query-string.ts'
import type { RequestContext } from '../core/content/render-state.ts'
import { Site } from '../core/schema/site.ts'
import type { SiteDefinition } from '../core/schema/site-definition.ts'
import type { Visitor } from '../core/schema/visitor.ts'
import { checkChildOrders } from '../core/selector/child-order.ts'
import { checkRestrictions } from '../core/selector/restrictions.ts'
import { didYouMean } from '../core/utils/spelling.ts'
import type { SchemaState } from '../db/database.ts'
import { CORE_QUEUES, isWebhookQueue } from '../db/outbox.ts'
import type { Route } from '../manage/route.ts'
import { LogWatch } from './cache/log-watch.ts'
import { Memory } from './cache/memory.ts'
import { Recorder } from './cache/recorder.ts'
import { Budgets, type RateLimitOptions } from './cost/budgets.ts'
import type { InstalledModule, Module } from './module.ts'
import { RegionCache } from './reads/region-cache.ts'

/** Each URL with a query tries them all, and what a template reads may depend on what a stranger sends. */
const MAX_QUERY_USES = 50

export interface RuntimeDefinition extends SiteDefinition {
  /**
   * The site's optional features, such as forms, mail and members. Each is a module that ships with
   * Flexedge, or one of your own from `defineModule`.
   *
   * @example
   * import { forms } from 'flexedge/modules/forms'
   * import { mail } from 'flexedge/modules/mail'
   *
   * createWorker({ templates, modules: [forms(), mail()] })
   */
  modules?: readonly Module[]
  /**
   * Identifies visitors by your own means, such as a single sign-on service. Return the visitor's
   * name and roles, or `undefined` to fall back on their Flexedge session. The result decides
   * access to restricted pages and protected blocks, and becomes `ctx.visitor`.
   *
   * @example
   * declare function verifySession(request: Request): Promise<{ name: string } | undefined>
   *
   * async function visitor(request: Request) {
   *   const account = await verifySession(request)
   *   return account && { name: account.name, roles: ['member'] }
   * }
   * createWorker({ templates, roles: ['member'], visitor })
   */
  visitor?(request: Request, env: Bindings): Visitor | undefined | Promise<Visitor | undefined>
  /**
   * Limits the D1 rows that one client's uncached requests may read. A client that has used up its
   * budget gets 429. The limit is on by default, and `false` switches it off.
   *
   * @example
   * createWorker({ templates, rateLimit: { rows: 2_000_000, seconds: 3_600 } })
   */
  rateLimit?: RateLimitOptions | false
}

/** Routes that the package's entry adds to the API of every site. */
export type EntryRoutes = (runtime: Runtime) => Promise<Route[]>

function install(modules: readonly Module[]): InstalledModule[] {
  const names = new Set<string>()
  const installed = modules.map((module, index) => {
    if (typeof module?.install !== 'function') {
      const hint = typeof module === 'function' ? 'a function: call it' : 'not from defineModule()'
      throw new TypeError(`modules[${index}] of createWorker() is ${hint}.`)
    }
    if (names.has(module.name))
      throw new TypeError(`Two modules are named "${module.name}". Rename one.`)
    names.add(module.name)
    return module.install()
  })
  for (const { name, definition } of installed) {
    const lacking = definition.requires?.find((other) => !names.has(other))
    if (lacking)
      throw new TypeError(
        `The module "${name}" needs the module "${lacking}"${didYouMean(lacking, names)}. Add it to createWorker({ modules }).`,
      )
  }
  return installed
}

/** What one worker keeps between requests. */
export class Runtime {
  readonly site: Site
  readonly modules: readonly InstalledModule[]
  readonly moduleQueues: InstalledModule['queueNames']
  readonly schema: SchemaState
  readonly memory = new Memory()
  readonly watch = new LogWatch(this.memory)
  readonly regions = new RegionCache()
  readonly recorder = new Recorder()
  readonly projections: RequestContext['projection'] = new Map()
  readonly queryUses = new Map<string, QueryUse>()
  /** Undefined where the rate limit is off. */
  readonly budgets: Budgets | undefined
  readonly recognise: RuntimeDefinition['visitor']
  /** Whether any page can take a POST. */
  readonly hasActions: boolean
  /** Whether any module hands out grants. */
  readonly hasGrants: boolean
  readonly definition: RuntimeDefinition
  readonly entryRoutes: EntryRoutes | undefined
  #origin: [setting: string, parsed: string] | undefined

  constructor(definition: RuntimeDefinition, entryRoutes?: EntryRoutes) {
    const modules = install(definition.modules ?? [])
    this.modules = modules
    this.moduleQueues = new Map(modules.flatMap(({ queueNames }) => [...queueNames]))
    this.schema = { current: false, modules: modules.map(({ schema }) => schema) }
    this.site = new Site(definition, modules)
    this.budgets = definition.rateLimit === false ? undefined : new Budgets(definition.rateLimit)
    this.recognise = definition.visitor
    this.definition = definition
    this.entryRoutes = entryRoutes
    this.hasActions = [...modules, ...definition.templates].some(({ action }) => action)
    this.hasGrants = modules.some(({ grants }) => grants)
    checkRestrictions(this.site)
    checkChildOrders(this.site)
  }

  /** False for the queue of a module that has left the code. Its jobs wait for its return. */
  hasQueue(name: string): boolean {
    return CORE_QUEUES.includes(name) || isWebhookQueue(name) || this.moduleQueues.has(name)
  }

  /** Returns the same object for the same use. */
  noteQueryUse(given: QueryUse): QueryUse {
    const use: QueryUse =
      this.queryUses.size < MAX_QUERY_USES || this.queryUses.has(JSON.stringify(given))
        ? given
        : given.map(([name]) => [name, READ.all])
    const name = JSON.stringify(use)
    if (!this.queryUses.has(name)) this.queryUses.set(name, use)
    return this.queryUses.get(name) as QueryUse
  }

  origin({ SITE_URL }: Bindings): string | undefined {
    if (!SITE_URL) return undefined
    if (this.#origin?.[0] !== SITE_URL) this.#origin = [SITE_URL, originOf(SITE_URL)]
    return this.#origin[1]
  }
}
