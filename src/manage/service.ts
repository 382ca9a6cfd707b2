/** Routes what is neither a page nor media, and loads only the code that the request is for. */

import { HttpError } from '../core/utils/errors.ts'
import { onDemand } from '../core/utils/on-demand.ts'
import { createApp } from '../serve/app.ts'
import { type App, executionOf, type HonoContext } from '../serve/http/hono.ts'
import { toHonoPattern } from '../serve/http/route-paths.ts'
import type { Runtime } from '../serve/runtime.ts'
import { loadBackupRoutes, loadScreenRoutes } from './modules/all-routes.ts'
import { loadOwnRoutes } from './modules/routes.ts'
import { type Route, run } from './route.ts'

function appWith(runtime: Runtime, routes: readonly Route[]): App {
  const app = createApp(runtime)
  for (const route of routes) {
    app.on(route.method, toHonoPattern(route.path), (c, next) =>
      route.when?.(c) === false ? next() : run(route, c, runtime),
    )
  }
  return app.all('*', (c) => {
    throw new HttpError(404, `There is no route ${c.req.method} ${c.req.path}`)
  })
}

/** The routes of modules come first, so that a later release's routes break none. */
export function createService(runtime: Runtime): App {
  const { modules } = runtime
  const app = createApp(runtime)
  function forwardTo(load: () => Promise<Route[]>): (c: HonoContext) => Promise<Response> {
    const withApp = onDemand(async () => appWith(runtime, await load()))
    return (c) => withApp((inner) => inner.fetch(c.req.raw, c.env, executionOf(c)))
  }

  for (const module of modules) {
    for (const [index, { method, path }] of module.routes.entries()) {
      app.on(method, toHonoPattern(path), async (c) =>
        run((await loadOwnRoutes(module))[index] as Route, c, runtime),
      )
    }
  }
  for (const [prefix, load] of [
    ['/api/screens', loadScreenRoutes],
    ['/api/backup/modules', loadBackupRoutes],
  ] as const) {
    const byName = new Map(modules.map((module) => [module.name, forwardTo(() => load(module))]))
    app.all(`${prefix}/:name/*`, (c, next) => byName.get(c.req.param('name'))?.(c) ?? next())
  }
  return app.all(
    '*',
    forwardTo(async () => (await import('./api.ts')).apiRoutes(runtime)),
  )
}
