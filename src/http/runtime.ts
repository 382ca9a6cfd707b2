import type { Context, Hono } from 'hono'
import type { Site } from '../schema/site.ts'
import { Database, type SchemaState } from '../store/database.ts'

/** The bindings and settings that Flexedge reads. Only `DB` is required. */
export interface Bindings {
  DB: D1Database
  /** The origin of absolute URLs, such as `https://example.com`. */
  SITE_URL?: string
  ADMIN_TOKEN?: string
}

export type App = Hono<{ Bindings: Bindings }>
export type Call = Context<{ Bindings: Bindings }>

/** What one worker keeps between requests. */
export class Runtime {
  readonly site: Site
  readonly #schema: SchemaState = { current: false }

  constructor(site: Site) {
    this.site = site
  }

  database(env: Bindings): Database {
    return new Database(env.DB, this.#schema)
  }
}

export function configuredOrigin({ SITE_URL }: Bindings): string | undefined {
  if (!SITE_URL) return undefined
  const url = URL.parse(SITE_URL)
  if (url?.protocol.startsWith('http') && url.pathname === '/') return url.origin
  throw new TypeError(`SITE_URL is "${SITE_URL}": expected an origin such as https://example.com`)
}
