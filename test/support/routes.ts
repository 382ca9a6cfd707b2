import { githubRoutes } from '../../src/exports/github-compat/routes.ts'
import { apiRoutes } from '../../src/manage/api.ts'
import { allModuleRoutes } from '../../src/manage/modules/all-routes.ts'
import { Runtime } from '../../src/serve/runtime.ts'

/** Every route of a site but its pages and media. */
export async function routesOf(definition) {
  const runtime = new Runtime(definition, githubRoutes)
  return [...(await allModuleRoutes(runtime.modules)), ...(await apiRoutes(runtime))]
}
