import { CacheDependencies } from '../../core/content/cache-dependencies.ts'
import { type QueryUse, queryKey } from '../../core/content/query-string.ts'
import type { RequestContext } from '../../core/content/render-state.ts'
import type { PageSource } from '../../core/content/source.ts'
import { toStream } from '../../core/html/stream.ts'
import { HttpError, StoreError } from '../../core/utils/errors.ts'
import type { Database } from '../../db/database.ts'
import { type CachedPage, type Snapshot, toCachedPage } from '../cache/cached-page.ts'
import { timing } from '../cache/timing.ts'
import { metered, RateLimitError } from '../cost/meter.ts'
import type { HonoContext } from '../http/hono.ts'
import { executionOf } from '../http/hono.ts'
import { ShownError } from '../http/problem.ts'
import { Invocation } from '../invocation.ts'
import { DatabaseSource } from '../reads/database-source.ts'
import { findRedirect } from '../reads/redirect-rules.ts'
import { type Answer, answer, languageAt } from '../render/answer.ts'
import { statusPage } from '../render/status-page.ts'
import type { Runtime } from '../runtime.ts'
import { errorResponse } from './error-response.ts'
import { type Delivery, sendCached, sendUncached } from './page-response.ts'
import { requestContext } from './request-context.ts'

const encoder = new TextEncoder()

/** One request for a page, answered from memory, else from D1, else from what survives an outage. */
export class PageRequest {
  readonly #c: HonoContext
  readonly #runtime: Runtime
  readonly #now = Date.now()
  readonly #shared: boolean
  readonly #origin: string
  readonly #pathname: string
  readonly #search: string
  #parameters: URLSearchParams | undefined
  #started: Invocation | undefined

  constructor(c: HonoContext, runtime: Runtime) {
    // Sliced by hand, since parsing a URL is a good part of what a warm page costs.
    const { url } = c.req.raw
    const pathAt = url.indexOf('/', url.indexOf('//') + 2)
    const searchAt = url.indexOf('?', pathAt)
    const configured = runtime.origin(c.env)
    this.#c = c
    this.#runtime = runtime
    this.#shared = configured !== undefined
    this.#origin = configured ?? url.slice(0, pathAt)
    this.#pathname = searchAt < 0 ? url.slice(pathAt) : url.slice(pathAt, searchAt)
    this.#search = searchAt < 0 ? '' : url.slice(searchAt)
  }

  /** A page from memory needs none. */
  get #invocation(): Invocation {
    this.#started ??= new Invocation(this.#runtime, this.#c.env, executionOf(this.#c))
    return this.#started
  }

  get #db(): Database {
    return this.#invocation.db
  }

  respond(): Response | Promise<Response> {
    const { method } = this.#c.req.raw
    if (method === 'POST' && this.#runtime.hasActions)
      return this.#invocation
        .holdDrain(metered(this.#c, this.#invocation, () => this.#act()))
        .catch((error) => this.#fail(error))
    if (method !== 'GET' && method !== 'HEAD') return this.#sendStatus(405)
    const cached = this.#fromCache()
    if (
      cached &&
      this.#now - this.#validatedAt(cached) < timing.trust &&
      !this.#mayRedirect(cached)
    )
      return this.#sendHit(cached)
    return this.#fromDatabase(cached)
      .catch((error) => this.#inOutage(error))
      .catch((error) => this.#fail(error))
  }

  async #act(): Promise<Response> {
    const { postOf } = await import('./post.ts')
    const post = postOf(this.#c, this.#invocation)
    // Nothing is left out of what it reads, since a render that starts again would act twice.
    const source = new DatabaseSource(this.#db, this.#pathname, this.#runtime)
    const result = await this.#render(source, new CacheDependencies(), {
      post,
      projection: undefined,
    })
    if (!result.response)
      return sendUncached(
        result,
        result.body && toStream(result.body),
        this.#delivery(this.#now, false),
      )
    const response = new Response(result.response.body, result.response)
    response.headers.set('Cache-Control', 'no-store')
    return response
  }

  #fail(error: unknown): Response | Promise<Response> {
    if (error instanceof RateLimitError) return errorResponse(this.#c, this.#runtime, error, true)
    if (error instanceof HttpError && this.#c.req.method === 'POST')
      return errorResponse(this.#c, this.#runtime, error)
    if (this.#c.env.FLEXEDGE_DEV) throw new ShownError(this.#pathname, error)
    console.error(error)
    return this.#sendStatus(error instanceof StoreError ? 503 : 500)
  }

  async #fromDatabase(unconfirmed: CachedPage | undefined): Promise<Response> {
    if (unconfirmed) {
      this.#invocation.resume(await this.#runtime.watch.confirm(this.#db, this.#now))
      const cached = this.#fromCache()
      if (cached)
        return (
          (this.#mayRedirect(cached) && (await this.#redirectByQuery())) || this.#sendHit(cached)
        )
    }
    return metered(this.#c, this.#invocation, () => this.#renderAnew())
  }

  async #renderAnew(): Promise<Response> {
    const { memory, watch } = this.#runtime
    const at = Date.now()
    const latest = memory.latest
    const dependencies = new CacheDependencies()
    // Started together, the poll of the log rides in the page's own batch.
    const [update, result] = await Promise.all([
      watch.isDue(at) ? watch.poll(this.#db) : undefined,
      this.#render(new DatabaseSource(this.#db, this.#pathname, this.#runtime), dependencies),
    ])
    this.#invocation.resume(update)
    const redirect = this.#mayRedirect(result) && (await this.#redirectByQuery())
    return redirect || this.#deliver(result, dependencies, { at, seq: update?.head ?? latest })
  }

  #mayRedirect({ hasQueryRules }: Omit<Answer, 'body'>): boolean {
    return hasQueryRules === true && this.#search !== ''
  }

  /** Memory has one answer for all queries that a template does not declare, so these are not kept. */
  async #redirectByQuery(): Promise<Response | undefined> {
    const { rule } = await findRedirect(this.#db, this.#pathname, this.#search)
    if (!rule?.query) return undefined
    if (!rule.address) return this.#sendStatus(410)
    return sendUncached(
      { status: rule.status, location: rule.address },
      undefined,
      this.#delivery(this.#now, false),
    )
  }

  async #deliver(
    result: Answer,
    dependencies: CacheDependencies,
    snapshot: Snapshot,
  ): Promise<Response> {
    const isKeepable = (): boolean => dependencies.maxAge > 0 && !this.#db.failed
    const keep = async (body: Uint8Array | undefined): Promise<CachedPage> => {
      const cached = await toCachedPage(result, body, this.#pathname, dependencies, snapshot)
      cached.query = this.#runtime.noteQueryUse(cached.query)
      if (isKeepable()) this.#runtime.memory.set(this.#key(cached.query), cached)
      return cached
    }
    const delivery = this.#delivery(snapshot.at, false)
    const { body } = result
    if (body?.pending) {
      // Its end may come after a purge, so only the finished copy in memory is offered to the CDN.
      const tap = isKeepable() ? this.#runtime.recorder.start(keep) : undefined
      return sendUncached(result, toStream(body, tap), delivery)
    }
    if (!isKeepable()) return sendUncached(result, body?.text, delivery)
    return sendCached(await keep(body && encoder.encode(body.text)), delivery)
  }

  async #inOutage(error: unknown): Promise<Response> {
    if (!(error instanceof StoreError)) throw error
    const kept = this.#fromCache(true)
    if (kept && kept.status !== 404) return sendCached(kept, this.#delivery(undefined, true))

    const kv = this.#c.env.DOCUMENTS
    const dependencies = new CacheDependencies()
    const { KvSource } = await import('../reads/kv-source.ts')
    const result = kv && (await this.#render(new KvSource(kv), dependencies))
    // KV lags, so a page that it lacks may well exist.
    if (!result || result.status === 404) throw error
    console.warn(`${this.#pathname} is served from KV: ${error.message}`)
    const { body } = result
    const delivery = this.#delivery(undefined, false)
    if (body?.pending || dependencies.maxAge === 0)
      return sendUncached(result, body && toStream(body), delivery)
    const bytes = body && encoder.encode(body.text)
    return sendCached(
      await toCachedPage(result, bytes, this.#pathname, dependencies, { at: this.#now, seq: 0 }),
      delivery,
    )
  }

  #render(
    source: PageSource,
    dependencies: CacheDependencies,
    more?: Pick<RequestContext, 'post' | 'projection'>,
  ): Promise<Answer> {
    const request = requestContext(this.#c, this.#invocation, this.#origin, this.#search)
    return answer(this.#runtime.site, this.#pathname, { ...request, source, dependencies, ...more })
  }

  #key(use: QueryUse): string {
    const key = this.#origin + this.#pathname
    if (!this.#search) return key
    this.#parameters ??= new URLSearchParams(this.#search)
    return key + queryKey(this.#parameters, use)
  }

  /** The template is not known yet, so each use that any render has made of the query is tried. */
  #fromCache(evenExpired = false): CachedPage | undefined {
    for (const use of this.#runtime.queryUses.values()) {
      const cached = this.#runtime.memory.get(this.#key(use))
      if (cached && (!this.#search || cached.query === use)) {
        return evenExpired || cached.expiresAt > this.#now ? cached : undefined
      }
      if (!this.#search) break
    }
    return undefined
  }

  #validatedAt(cached: CachedPage): number {
    return Math.max(cached.at, this.#runtime.memory.confirmedAt)
  }

  #sendHit(cached: CachedPage): Response {
    return sendCached(cached, this.#delivery(this.#validatedAt(cached), true))
  }

  #sendStatus(status: 405 | 410 | 500 | 503): Response {
    return this.#send(statusPage(status, languageAt(this.#runtime.site, this.#pathname).code))
  }

  #send(page: Answer): Response {
    return sendUncached(page, page.body?.text, this.#delivery(this.#now, false))
  }

  #delivery(validatedAt: number | undefined, isHit: boolean): Delivery {
    const serverTiming = `total;dur=${Date.now() - this.#now}, d1;desc="round trips: ${this.#started?.db.roundTrips ?? 0}"`
    return {
      request: this.#c.req.raw,
      search: this.#search,
      shared: this.#shared,
      validatedAt,
      isHit,
      serverTiming,
    }
  }
}
