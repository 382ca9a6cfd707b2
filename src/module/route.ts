import type { Context } from 'hono'
import type { Html } from '../core/html/html.ts'
import type { RouteDeclaration } from '../manage/route.ts'
import type { Caller } from '../serve/sessions/caller.ts'
import type { ModuleContext } from './context.ts'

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
