/** A module's own routes, as the API runs them. */

import { limits } from '../../core/config/limits.ts'
import { mediaTypesOf } from '../../core/deprecated.ts'
import { Html } from '../../core/html/html.ts'
import { toStream } from '../../core/html/stream.ts'
import { messageOf } from '../../core/utils/errors.ts'
import { ModuleDownError } from '../../db/module-schema.ts'
import { isLazy } from '../../module/check-definition.ts'
import { checkRoutes } from '../../module/check-routes.ts'
import { loadKey } from '../../module/load.ts'
import type { ModuleRoute } from '../../module/route.ts'
import type { InstalledModule, RouteAddress } from '../../serve/module.ts'
import type { Route } from '../route.ts'

export const toRoute = (
  { name, open }: Pick<InstalledModule, 'name' | 'open'>,
  declared: ModuleRoute,
): Route => ({
  limit: [limits.documentBytes, 'The body'],
  ...declared,
  ...mediaTypesOf(declared),
  module: name,
  async handle({ c, invocation, caller, body, query }) {
    const ctx = await open(invocation, { author: caller.name })
    const result = await invocation.holdDrain(
      Promise.try(() => declared.handle({ ...ctx, c, caller, body, query })),
    )
    if (!(result instanceof Html)) return result
    const type = mediaTypesOf(declared).returns ?? 'text/html; charset=utf-8'
    return c.body(toStream(result), declared.status ?? 200, { 'Content-Type': type })
  },
})

const addressOf = ({ method, path }: RouteAddress): string => `${method} ${path}`

async function loadListed({ name, definition, routes }: InstalledModule): Promise<ModuleRoute[]> {
  const declare = await loadKey(definition, 'routes')
  try {
    const loaded = checkRoutes(name, declare?.() ?? [])
    const listed = routes.map(addressOf)
    const unlisted = loaded.map(addressOf).find((address) => !listed.includes(address))
    if (unlisted) throw new TypeError(`Its route ${unlisted} is not in its paths: add it there`)
    return listed.map((address) => {
      const found = loaded.find((each) => addressOf(each) === address)
      if (found) return found
      throw new TypeError(`Its paths have ${address}, but load() returns no such route`)
    })
  } catch (error) {
    throw new ModuleDownError(name, messageOf(error))
  }
}

const known = new WeakMap<InstalledModule, Route[]>()

/** In the order of `module.routes`. */
export async function loadOwnRoutes(module: InstalledModule): Promise<Route[]> {
  if (!known.has(module)) {
    const routes = isLazy(module.definition.routes) ? await loadListed(module) : module.routes
    known.set(
      module,
      routes.map((each) => toRoute(module, each as ModuleRoute)),
    )
  }
  return known.get(module) as Route[]
}
