/** One declaration of a route gives its permission, its validation and its OpenAPI entry. */

import type * as v from 'valibot'
import type { Bindings } from '../core/config/bindings.ts'
import { limits } from '../core/config/limits.ts'
import type { Access } from '../core/schema/scope.ts'
import { validated } from '../core/schema/validation.ts'
import { HttpError } from '../core/utils/errors.ts'
import type { WriteContext } from '../db/change-log.ts'
import type { Database } from '../db/database.ts'
import { metered } from '../serve/cost/meter.ts'
import { isMeteredRoute } from '../serve/cost/metered-routes.ts'
import type { HonoContext } from '../serve/http/hono.ts'
import { executionOf } from '../serve/http/hono.ts'
import { Invocation } from '../serve/invocation.ts'
import type { Runtime } from '../serve/runtime.ts'
import { authorize, type Caller } from '../serve/sessions/caller.ts'
import { FORM_TYPE, readForm, readJson } from './request-body.ts'

export interface ApiContext<Body = unknown, Query = unknown> {
  c: HonoContext
  invocation: Invocation
  db: Database
  writer: WriteContext
  caller: Caller
  /** The body before validation, which reading `body` does. */
  json: unknown
  readonly body: Body
  query: Query
  /** The `{id}` in the path. */
  readonly id: number
}

/** The keys that the core's routes and modules' routes have in common. */
export interface RouteDeclaration<Body, Query, Result> {
  /**
   * The HTTP method.
   *
   * @example
   * route({ ...vote, method: 'PUT' })
   */
  method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE'
  /**
   * Any path of the site. `{name}` matches one segment, which you read with `c.req.param`. `{path}`
   * matches the rest of the URL, which you find in `c.req.path`. A trailing slash is significant.
   *
   * @example
   * route({ ...vote, path: '/api/votes/{id}', handle: ({ c }) => ({ id: c.req.param('id') }) })
   */
  path: string
  /**
   * Who may call the route. `'open'` checks nothing. `'anyone'` also lets everyone in, but fills in
   * `ctx.caller` and refuses writes from other origins. `'user'` requires a session. `'read'`,
   * `'write'` and `'admin'` require that permission.
   *
   * @example
   * route({ ...vote, access: 'user' })
   */
  access: Access
  /**
   * One line that describes the route in `/api/openapi.json`. The route's schemas appear there too.
   *
   * @example
   * route({ ...vote, summary: 'Casts a vote' })
   */
  summary: string
  /**
   * A Valibot object schema for the query parameters. A request that fails it gets a 422.
   * `ctx.query` holds the schema's output.
   *
   * @example
   * declare const votes: ModuleRoute
   * route({ ...votes, query: v.object({ year: v.string() }), handle: ({ query }) => [query.year] })
   */
  query?: v.GenericSchema<unknown, Query> & { entries: v.ObjectEntries }
  /**
   * A Valibot schema for the JSON body. A request that fails it gets a 422. `ctx.body` holds the
   * schema's output. Without a schema, you can read the raw body from `c.req`, for example to check
   * a webhook's signature.
   *
   * @example
   * route({ ...vote, body: v.object({ choice: v.string() }), handle: ({ body }) => [body.choice] })
   */
  body?: v.GenericSchema<unknown, Body>
  /**
   * Also accepts the body from a URL-encoded HTML form, whose values are all strings.
   *
   * @example
   * route({ ...vote, form: true, body: v.object({ choice: v.string() }) })
   */
  form?: boolean
  /**
   * The media type of a body that the route reads itself, for the OpenAPI entry.
   *
   * @example
   * declare const upload: ModuleRoute
   * route({ ...upload, accepts: 'text/csv', handle: async ({ c }) => console.log(await c.req.text()) })
   */
  accepts?: string
  /**
   * The largest body that the `body` schema is given, in bytes, and what the error message calls
   * the body. The default is 1 MB.
   *
   * @example
   * route({ ...vote, limit: [1_000, 'A vote'] })
   */
  limit?: [bytes: number, what: string]
  /**
   * A Valibot schema for the JSON response. It sets the return type of `handle`.
   *
   * @example
   * declare const total: ModuleRoute
   * route({ ...total, result: v.object({ votes: v.number() }), handle: () => ({ votes: 3 }) })
   */
  result?: v.GenericSchema<unknown, Result>
  /**
   * The media type of a response that is not JSON, for the OpenAPI entry. Markup from `html` is
   * also sent with this type, in place of `text/html`.
   *
   * @example
   * declare const badge: ModuleRoute
   * route({ ...badge, returns: 'image/svg+xml', handle: () => html`<svg></svg>` })
   */
  returns?: string
  /**
   * The status of a successful response. The default is 200, or 204 if `handle` returns nothing.
   *
   * @example
   * route({ ...vote, status: 201 })
   */
  status?: 200 | 201 | 202
  /**
   * Details for the route's OpenAPI entry, in Markdown, where the summary is not enough.
   *
   * @example
   * route({
   *   method: 'DELETE', path: '/api/votes', access: 'admin', summary: 'Deletes all votes',
   *   description: 'This cannot be undone.',
   *   handle: async ({ db }) => void (await db.write([sql`DELETE FROM votes`])),
   * })
   */
  description?: string
  /**
   * A sample request for the route's OpenAPI entry, with any of `query`, `headers` and `body`.
   *
   * @example
   * route({
   *   method: 'POST', path: '/api/greet', access: 'open', summary: 'Greets someone',
   *   body: v.object({ name: v.string() }),
   *   example: { body: { name: 'Ada' } },
   *   handle: ({ body }) => ({ greeting: `Hello, ${body.name}` }),
   * })
   */
  example?: { query?: Record<string, string>; headers?: Record<string, string>; body?: unknown }
}

export interface Route<Body = unknown, Query = unknown, Result = unknown>
  extends RouteDeclaration<Body, Query, Result> {
  /** The module that it belongs to. */
  module?: string
  /** The setting without which it is closed. The status names it if that is missing. */
  secret?: keyof Bindings
  /** Whether its write leaves slow work in the outbox, which should start at once. */
  leavesSlowWork?: boolean
  /** Where its path alone would also take another route's requests. */
  when?(c: HonoContext): boolean
  handle(
    ctx: ApiContext<Body, Query>,
  ): NoInfer<Result | Response> | Promise<NoInfer<Result | Response>>
}

export const route = <Body, Query, Result = void>(definition: Route<Body, Query, Result>): Route =>
  definition as Route

export function numberIn(c: HonoContext, name: string): number {
  const text = c.req.param(name) ?? ''
  if (/^\d{1,15}$/.test(text)) return Number(text)
  throw new HttpError(404, `Expected a number for {${name}} in the URL`)
}

export async function run(declared: Route, c: HonoContext, runtime: Runtime): Promise<Response> {
  const invocation = new Invocation(runtime, c.env, executionOf(c))
  const caller = await authorize(c, invocation.db, declared.access)
  const work = (): Promise<Response> => handle(declared, c, invocation, caller)
  return isMeteredRoute(declared.path, declared.access) ? metered(c, invocation, work) : work()
}

async function handle(
  declared: Route,
  c: HonoContext,
  invocation: Invocation,
  caller: Caller,
): Promise<Response> {
  const { body, query, limit: [bytes, what] = [limits.documentBytes, 'A page document'] } = declared
  const { db } = invocation
  const type = (declared.form && c.req.header('Content-Type')) || ''
  if (type.startsWith('multipart/'))
    throw new HttpError(415, `Expected JSON, or a form as ${FORM_TYPE}`)
  const json =
    body && (await (type.startsWith(FORM_TYPE) ? readForm : readJson)(c.req.raw, bytes, what))
  const result = await declared.handle({
    c,
    invocation,
    db,
    caller,
    json,
    writer: {
      ...invocation.writer(caller.name, caller.scope, declared.leavesSlowWork),
      notes: new Map(),
    },
    query: query && validated(query, c.req.query()),
    get body() {
      return body && validated(body, json)
    },
    get id() {
      return numberIn(c, 'id')
    },
  })
  if (result instanceof Response) return result
  return result === undefined ? c.body(null, 204) : c.json(result as object, declared.status ?? 200)
}
