import { HttpError } from '../core/utils/errors.ts'
import { createApp } from '../serve/http/app.ts'
import type { App } from '../serve/http/hono.ts'
import { toHonoPattern } from '../serve/http/route-paths.ts'
import type { InstalledModule } from '../serve/module.ts'
import type { Runtime } from '../serve/runtime.ts'
import { exportRoutes } from './backup/export-routes.ts'
import { backupRoutes } from './backup/routes.ts'
import { checkCodeRoute } from './checks/code-route.ts'
import { probeRoutes } from './checks/probe-routes.ts'
import { statusRoute } from './checks/status-route.ts'
import { previewRoutes } from './drafts/preview-routes.ts'
import { draftRoutes } from './drafts/routes.ts'
import { transferRoutes } from './imports/routes.ts'
import { githubWebhook } from './jobs/github-webhook.ts'
import { purgeWebhook } from './jobs/purge-webhook.ts'
import { operationRoutes } from './jobs/routes.ts'
import { fileRoutes } from './media/file-routes.ts'
import { mediaRoutes } from './media/routes.ts'
import { openApiRoute } from './openapi.ts'
import { queryRoutes } from './pages/query-routes.ts'
import { pageRoutes } from './pages/routes.ts'
import { treeRoutes } from './pages/tree-routes.ts'
import { redirectRoutes } from './redirects/routes.ts'
import { type Route, run } from './route.ts'
import { translationRoutes } from './translations/routes.ts'
import { userRoutes } from './users/routes.ts'
import { sessionRoutes } from './users/session-routes.ts'

const coreRoutes = (routes: () => readonly Route[]): Route[] => [
  ...[
    ...[queryRoutes, pageRoutes, treeRoutes, draftRoutes, previewRoutes, mediaRoutes],
    ...[sessionRoutes, userRoutes, transferRoutes, backupRoutes, exportRoutes],
    ...[
      operationRoutes,
      probeRoutes,
      purgeWebhook,
      githubWebhook,
      fileRoutes,
      redirectRoutes,
      translationRoutes,
    ],
  ].flatMap((declare) => declare()),
  checkCodeRoute(),
  statusRoute(routes),
  openApiRoute(routes),
]

/** Every route but the pages. Those of modules come first, so that a later release's routes break none. */
export function allRoutes(modules: readonly InstalledModule[] = []): Route[] {
  const routes: Route[] = [
    ...modules.flatMap((module) => [...module.routes, ...module.apiRoutes()]),
    ...coreRoutes(() => routes),
  ]
  return routes
}

export function createApi(runtime: Runtime): App {
  const app = createApp(runtime)
  for (const route of allRoutes(runtime.modules)) {
    app.on(route.method, toHonoPattern(route.path), (c, next) =>
      route.when?.(c) === false ? next() : run(route, c, runtime),
    )
  }
  app.all('*', (c) => {
    throw new HttpError(404, `There is no route ${c.req.method} ${c.req.path}`)
  })
  return app
}
