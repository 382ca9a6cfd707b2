/** The routes that each module gets, whose code loads when one of them is called. */

import type { InstalledModule } from '../../serve/module.ts'
import type { Route } from '../route.ts'
import { loadOwnRoutes } from './routes.ts'

export const loadScreenRoutes = async (module: InstalledModule): Promise<Route[]> =>
  (await import('./screen-routes.ts')).screenRoutes(module)

export const loadBackupRoutes = async (module: InstalledModule): Promise<Route[]> =>
  (await import('./backup-routes.ts')).moduleBackupRoutes(module)

/** In the order in which they are matched. Those that cannot be loaded are left out, and the status says why. */
export async function allModuleRoutes(modules: readonly InstalledModule[]): Promise<Route[]> {
  const lists = [loadOwnRoutes, loadScreenRoutes, loadBackupRoutes].flatMap((load) =>
    modules.map((module) => load(module).catch(console.error)),
  )
  return (await Promise.all(lists)).flatMap((routes) => routes ?? [])
}
