import type { Context } from 'hono'
import type { Html } from '../core/html/html.ts'
import type { Access } from '../core/schema/scope.ts'
import { SCOPES } from '../core/schema/scope.ts'
import { oneOf } from '../core/utils/errors.ts'
import type { RouteDeclaration } from '../manage/route.ts'
import type { RouteAddress } from '../serve/module.ts'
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

const routeName = (module: string, { method, path }: RouteAddress): string =>
  `The route ${method} ${path} of the module "${module}"`

export function checkAddress(module: string, address: RouteAddress): void {
  const what = routeName(module, address)
  if (!METHODS.includes(address.method))
    throw new TypeError(`${what} has an unknown method: ${oneOf(METHODS)}.`)
  if (!/^\/[^:*?#]*$/.test(address.path))
    throw new TypeError(`${what} needs a path such as /api/${module}/{id}.`)
}

export function checkRoutes(
  module: string,
  routes: readonly ModuleRoute[],
): readonly ModuleRoute[] {
  if (!Array.isArray(routes))
    throw new TypeError(
      `The module "${module}" needs a list from routes(). To load them on first use: routes: { load, paths }.`,
    )
  for (const each of routes) {
    checkAccess(routeName(module, each), each.access)
    checkAddress(module, each)
  }
  return routes
}
