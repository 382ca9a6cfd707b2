import type { Context } from 'hono'
import type { DeprecatedRouteKeys } from '../core/deprecated.ts'
import type { Html } from '../core/html/html.ts'
import type { RouteDeclaration } from '../manage/route.ts'
import type { Caller } from '../serve/sessions/caller.ts'
import type { ModuleContext } from './context.ts'

/**
 * The `ctx` of a module's route.
 *
 * @example
 * const greet = ({ caller }: RouteContext) => ({ hello: caller.name })
 */
export interface RouteContext<Body = unknown, Query = unknown> extends ModuleContext {
  /**
   * Hono's context, for the request, the path's parameters and responses.
   *
   * @example
   * const id = ctx.c.req.param('id')
   */
  c: Context
  /**
   * Who is calling. With `access: 'open'`, the caller is always anonymous.
   *
   * @example
   * if (ctx.caller.scope !== 'admin') throw new HttpError(403, 'Only admins can close a poll')
   */
  caller: Caller
  /**
   * The request's body, as the route's `body` schema has parsed it.
   *
   * @example
   * const choiceOf = ({ body }: RouteContext<{ choice: string }>) => body.choice
   */
  body: Body
  /**
   * The query parameters, as the route's `query` schema has parsed them.
   *
   * @example
   * const yearOf = ({ query }: RouteContext<unknown, { year: string }>) => Number(query.year)
   */
  query: Query
}

type Answer<Result> = Result | Response | Html

/**
 * The argument and the result of `route`. It requires `method`, `path`, `access`, `summary` and
 * `handle`.
 *
 * @example
 * const adminOnly = (given: ModuleRoute): ModuleRoute => ({ ...given, access: 'admin' })
 */
export interface ModuleRoute<Body = unknown, Query = unknown, Result = unknown>
  extends RouteDeclaration<Body, Query, Result>,
    DeprecatedRouteKeys {
  /**
   * Handles the request. Return a value to send it as JSON, markup from `html`, a `Response`, or
   * nothing for a 204.
   *
   * @example
   * route({ ...vote, handle: ({ c }) => c.redirect('/thanks/', 303) })
   */
  handle(ctx: RouteContext<Body, Query>): NoInfer<Answer<Result>> | Promise<NoInfer<Answer<Result>>>
}

/**
 * Declares a module's route. The declaration provides the route's permission check, its validation
 * and its OpenAPI entry.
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
