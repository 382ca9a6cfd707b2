import { type Access, SCOPES } from '../core/schema/scope.ts'
import { oneOf } from '../core/utils/errors.ts'
import type { RouteAddress } from '../serve/module.ts'
import type { ModuleRoute } from './route.ts'

const ACCESS: readonly Access[] = ['open', 'anyone', 'user', ...SCOPES]
const METHODS: readonly string[] = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE']

/** Any other value would let in whoever is signed in. */
export function checkAccess(what: string, access: Access, allowed = ACCESS): void {
  if (!allowed.includes(access))
    throw new TypeError(`${what} has the access "${access}": ${oneOf(allowed)}.`)
}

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
