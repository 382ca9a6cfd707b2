import { Hono } from 'hono/tiny'
import { HttpError } from '../core/utils/errors.ts'
import { errorResponse } from '../serve/http/error-response.ts'
import { type App, uncachedByDefault } from '../serve/http/hono.ts'
import { type Route, run } from '../serve/http/route.ts'
import { toHonoPattern } from '../serve/http/route-paths.ts'
import { fileRoutes } from '../serve/media/routes.ts'
import type { InstalledModule } from '../serve/module.ts'
import type { Runtime } from '../serve/runtime.ts'
import { backupRoutes } from './api/backup.ts'
import { checkCodeRoute } from './api/check-code.ts'
import { draftRoutes } from './api/drafts.ts'
import { exportRoutes } from './api/exports.ts'
import { mediaRoutes } from './api/media.ts'
import { openApiRoute } from './api/openapi.ts'
import { operationRoutes } from './api/operations.ts'
import { pageRoutes } from './api/pages.ts'
import { previewRoutes } from './api/preview.ts'
import { probeRoutes } from './api/probe.ts'
import { queryRoutes } from './api/queries.ts'
import { redirectRoutes } from './api/redirects.ts'
import { sessionRoutes } from './api/session.ts'
import { statusRoute } from './api/status.ts'
import { transferRoutes } from './api/transfer.ts'
import { translationRoutes } from './api/translations.ts'
import { treeRoutes } from './api/tree.ts'
import { userRoutes } from './api/users.ts'
import { githubWebhook } from './webhooks/github.ts'
import { purgeWebhook } from './webhooks/purge.ts'

/** A function, so that an isolate that only serves pages never builds them. */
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

export function createService(runtime: Runtime): App {
  const app: App = new Hono()
  app.onError((error, c) => errorResponse(c, runtime, error))
  app.use(uncachedByDefault)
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
