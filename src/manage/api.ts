import type { Runtime } from '../serve/runtime.ts'
import { exportRoutes } from './backup/export-routes.ts'
import { backupRoutes } from './backup/routes.ts'
import { checkCodeRoute } from './checks/code-route.ts'
import { checkCostRoute } from './checks/cost-route.ts'
import { probeRoutes } from './checks/probe-routes.ts'
import { statusRoute } from './checks/status-route.ts'
import { previewRoutes } from './drafts/preview-routes.ts'
import { draftRoutes } from './drafts/routes.ts'
import { transferRoutes } from './imports/routes.ts'
import { purgeWebhook } from './jobs/purge-webhook.ts'
import { operationRoutes } from './jobs/routes.ts'
import { fileRoutes } from './media/file-routes.ts'
import { mediaRoutes } from './media/routes.ts'
import { allModuleRoutes } from './modules/all-routes.ts'
import { openApiRoute } from './openapi.ts'
import { queryRoutes } from './pages/query-routes.ts'
import { pageRoutes } from './pages/routes.ts'
import { treeRoutes } from './pages/tree-routes.ts'
import { redirectRoutes } from './redirects/routes.ts'
import type { Route } from './route.ts'
import { seedRoutes } from './seed/routes.ts'
import { translationRoutes } from './translations/routes.ts'
import { userRoutes } from './users/routes.ts'
import { sessionRoutes } from './users/session-routes.ts'

/** The routes that every site has. */
export async function apiRoutes(runtime: Runtime): Promise<Route[]> {
  const all = async (): Promise<Route[]> => [...(await allModuleRoutes(runtime.modules)), ...routes]
  const routes: Route[] = [
    ...[
      ...[queryRoutes, pageRoutes, treeRoutes, draftRoutes, previewRoutes, mediaRoutes],
      ...[sessionRoutes, userRoutes, transferRoutes, backupRoutes, exportRoutes],
      ...[
        operationRoutes,
        probeRoutes,
        purgeWebhook,
        fileRoutes,
        redirectRoutes,
        translationRoutes,
        seedRoutes,
      ],
    ].flatMap((declare) => declare()),
    ...((await runtime.entryRoutes?.(runtime)) ?? []),
    checkCodeRoute(),
    checkCostRoute(),
    statusRoute(all),
    openApiRoute(all),
  ]
  return routes
}
