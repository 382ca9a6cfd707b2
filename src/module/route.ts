import type { Context } from 'hono'
import { limits } from '../core/config/limits.ts'
import { Html } from '../core/html/html.ts'
import { toStream } from '../core/html/stream.ts'
import type { Access } from '../core/schema/scope.ts'
import { SCOPES } from '../core/schema/scope.ts'
import { oneOf } from '../core/utils/errors.ts'
import type { Route, RouteDeclaration } from '../manage/route.ts'
import type { Caller } from '../serve/sessions/caller.ts'
import type { ModuleContext } from './context.ts'
import type { ContextFactory } from './install.ts'

export interface RouteContext<Body = unknown, Query = unknown> extends ModuleContext {
  /** Hono's context, for the request, its path's parameters and responses. */
  c: Context
  caller: Caller
  body: Body
  query: Query
}

type Answer<Result> = Result | Response | Html

export interface ModuleRoute<Body = unknown, Query = unknown, Result = unknown>
  extends RouteDeclaration<Body, Query, Result> {
  /** Gives JSON, markup from `html`, a `Response`, or nothing for 204. */
  handle(ctx: RouteContext<Body, Query>): NoInfer<Answer<Result>> | Promise<NoInfer<Answer<Result>>>
}

const ACCESS: readonly Access[] = ['open', 'anyone', 'user', ...SCOPES]
const METHODS: readonly string[] = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE']

/** Any other value would let in whoever is signed in. */
export function checkAccess(what: string, access: Access, allowed = ACCESS): void {
  if (!allowed.includes(access))
    throw new TypeError(`${what} has the access "${access}": ${oneOf(allowed)}.`)
}

/**
 * Declares a module's route. Its permission, its validation and its OpenAPI entry all come from this.
 *
 * @example
 * route({
 *   method: 'GET',
 *   path: '/api/posts/count',
 *   access: 'open',
 *   summary: 'How many posts there are',
 *   handle: async ({ pages }) => ({ count: await pages.count('template=post') }),
 * })
 */
export const route = <Body, Query, Result = unknown>(
  definition: ModuleRoute<Body, Query, Result>,
): ModuleRoute => definition as ModuleRoute

export function toRoute(module: string, declared: ModuleRoute, open: ContextFactory): Route {
  const { method, path, access } = declared
  const what = `The route ${method} ${path} of the module "${module}"`
  checkAccess(what, access)
  if (!METHODS.includes(method))
    throw new TypeError(`${what} has an unknown method: ${oneOf(METHODS)}.`)
  if (!/^\/[^:*?#]*$/.test(path))
    throw new TypeError(`${what} needs a path such as /api/${module}/{id}.`)
  return {
    limit: [limits.documentBytes, 'The body'],
    ...declared,
    module,
    async handle({ c, invocation, caller, body, query }) {
      const ctx = await open(invocation, { author: caller.name })
      const result = await invocation.holdDrain(
        Promise.try(() => declared.handle({ ...ctx, c, caller, body, query })),
      )
      if (!(result instanceof Html)) return result
      const type = declared.gives ?? 'text/html; charset=utf-8'
      return c.body(toStream(result), declared.status ?? 200, { 'Content-Type': type })
    },
  }
}
