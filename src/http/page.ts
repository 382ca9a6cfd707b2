import { type Moment, type PageCopy, toCopy } from '../cache/copy.ts'
import { timing } from '../cache/timing.ts'
import { declaredQuery } from '../content/context.ts'
import type { PageSource } from '../content/source.ts'
import { Trace } from '../content/tags.ts'
import { StoreError } from '../refusal.ts'
import { type Answer, answer } from '../render/answer.ts'
import { statusPage } from '../render/status-page.ts'
import { toStream } from '../render/stream.ts'
import { CopySource } from '../store/copy-source.ts'
import type { Database } from '../store/database.ts'
import { DatabaseSource } from '../store/database-source.ts'
import type { Call } from './bindings.ts'
import { type Delivery, sendCopy, sendUncached } from './page-response.ts'
import type { Runtime } from './runtime.ts'

const encoder = new TextEncoder()

/** One request for a page, answered from memory, else from D1, else from what survives an outage. */
export class PageRequest {
  readonly #c: Call
  readonly #runtime: Runtime
  readonly #db: Database
  readonly #now = Date.now()
  readonly #shared: boolean
  readonly #origin: string
  readonly #pathname: string
  readonly #search: string

  constructor(c: Call, runtime: Runtime) {
    // Sliced by hand, since parsing a URL is a good part of what a warm page costs.
    const { url } = c.req.raw
    const pathAt = url.indexOf('/', url.indexOf('//') + 2)
    const searchAt = url.indexOf('?', pathAt)
    const configured = runtime.origin(c.env)
    this.#c = c
    this.#runtime = runtime
    this.#db = runtime.database(c.env)
    this.#shared = configured !== undefined
    this.#origin = configured ?? url.slice(0, pathAt)
    this.#pathname = searchAt < 0 ? url.slice(pathAt) : url.slice(pathAt, searchAt)
    this.#search = searchAt < 0 ? '' : url.slice(searchAt)
  }

  respond(): Response | Promise<Response> {
    const { method } = this.#c.req.raw
    if (method !== 'GET' && method !== 'HEAD') return this.#sendStatus(405)
    const copy = this.#recall()
    if (copy && this.#now - this.#vouchedAt(copy) < timing.trust) return this.#sendHit(copy)
    return this.#fromDatabase(copy)
      .catch((error) => this.#inOutage(error))
      .catch((error) => {
        console.error(error)
        return this.#sendStatus(error instanceof StoreError ? 503 : 500)
      })
  }

  async #fromDatabase(unconfirmed: PageCopy | undefined): Promise<Response> {
    const { memory, watch } = this.#runtime
    if (unconfirmed) {
      this.#runtime.resume(this.#c, await watch.confirm(this.#db, this.#now))
      const copy = this.#recall()
      if (copy) return this.#sendHit(copy)
    }
    const at = Date.now()
    const latest = memory.latest
    const trace = new Trace()
    // Started together, the look at the log rides in the page's own batch.
    const [news, result] = await Promise.all([
      watch.isDue(at) ? watch.look(this.#db) : undefined,
      this.#render(new DatabaseSource(this.#db, this.#pathname), trace),
    ])
    this.#runtime.resume(this.#c, news)
    return this.#deliver(result, trace, { at, seq: news?.head ?? latest })
  }

  async #deliver(result: Answer, trace: Trace, moment: Moment): Promise<Response> {
    const isKeepable = (): boolean => trace.maxAge > 0 && !this.#db.failed
    const keep = async (body: Uint8Array | undefined): Promise<PageCopy> => {
      const copy = await toCopy(result, body, this.#pathname, trace, moment)
      if (isKeepable()) this.#runtime.memory.set(this.#key(copy.query), copy)
      return copy
    }
    const delivery = this.#delivery(moment.at, false)
    const { body } = result
    if (body?.pending) {
      // Its end may come after a purge, so only the finished copy in memory is offered to the CDN.
      const tap = isKeepable() ? this.#runtime.recorder.start(keep) : undefined
      return sendUncached(result, toStream(body, tap), delivery)
    }
    if (!isKeepable()) return sendUncached(result, body?.text, delivery)
    return sendCopy(await keep(body && encoder.encode(body.text)), delivery)
  }

  async #inOutage(error: unknown): Promise<Response> {
    if (!(error instanceof StoreError)) throw error
    const kept = this.#recall(true)
    if (kept && kept.status !== 404) return sendCopy(kept, this.#delivery(undefined, true))

    const kv = this.#c.env.DOCUMENTS
    const trace = new Trace()
    const result = kv && (await this.#render(new CopySource(kv), trace))
    // KV lags, so a page that it lacks may well exist.
    if (!result || result.status === 404) throw error
    console.warn(`${this.#pathname} is served from KV: ${error.message}`)
    const { body } = result
    const delivery = this.#delivery(undefined, false)
    if (body?.pending || trace.maxAge === 0)
      return sendUncached(result, body && toStream(body), delivery)
    const bytes = body && encoder.encode(body.text)
    return sendCopy(
      await toCopy(result, bytes, this.#pathname, trace, { at: this.#now, seq: 0 }),
      delivery,
    )
  }

  #render(source: PageSource, trace: Trace): Promise<Answer> {
    const errand = this.#runtime.errand(this.#c, this.#db, this.#origin, this.#search)
    return answer(this.#runtime.site, this.#pathname, { ...errand, source, trace })
  }

  #key(names: readonly string[]): string {
    const query = this.#search && String(declaredQuery(this.#search, names))
    return this.#origin + this.#pathname + (query && `?${query}`)
  }

  /** The template is not known yet, so each set of parameters that any template declares is tried. */
  #recall(evenExpired = false): PageCopy | undefined {
    for (const names of this.#runtime.site.queries) {
      const copy = this.#runtime.memory.get(this.#key(names))
      if (copy && (!this.#search || copy.query === names)) {
        return evenExpired || copy.expiresAt > this.#now ? copy : undefined
      }
      if (!this.#search) break
    }
    return undefined
  }

  #vouchedAt(copy: PageCopy): number {
    return Math.max(copy.at, this.#runtime.memory.confirmedAt)
  }

  #sendHit(copy: PageCopy): Response {
    return sendCopy(copy, this.#delivery(this.#vouchedAt(copy), true))
  }

  #sendStatus(status: 405 | 500 | 503): Response {
    const page = statusPage(status)
    return sendUncached(page, page.body?.text, this.#delivery(this.#now, false))
  }

  #delivery(vouchedAt: number | undefined, isHit: boolean): Delivery {
    const serverTiming = `total;dur=${Date.now() - this.#now}, d1;desc="round trips: ${this.#db.roundTrips}"`
    return {
      request: this.#c.req.raw,
      search: this.#search,
      shared: this.#shared,
      vouchedAt,
      isHit,
      serverTiming,
    }
  }
}
