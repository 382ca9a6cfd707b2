import type { Context } from 'hono'
import { routePath } from 'hono/route'
import type { Access } from '../core/schema/scope.ts'
import { startMeter } from '../serve/cost/meter.ts'
import { isMeteredRoute } from '../serve/cost/metered-routes.ts'
import { INVOCATION } from '../serve/http/hono.ts'
import type { Invocation } from '../serve/invocation.ts'
import { authorize, type Caller } from '../serve/sessions/caller.ts'
import { checkAccess } from './check-routes.ts'
import type { ModuleContext } from './context.ts'
import { openContext } from './open-context.ts'

/**
 * Returns a module's `ctx`, with `caller`, inside a Hono route of `createWorker({ routes })`. It
 * first checks the caller's permission. `access` has the same values as in `route`.
 *
 * @example
 * const routes = new Hono().get('/count', async (c) => {
 *   const { pages } = await getContext(c, 'open')
 *   return c.json(await pages.of(post).count())
 * })
 */
export async function getContext(
  c: Context,
  access: Access,
): Promise<ModuleContext & { caller: Caller }> {
  checkAccess('getContext()', access)
  const invocation: Invocation | undefined = c.get(INVOCATION)
  if (!invocation)
    throw new TypeError('getContext() works only in the routes of createWorker({ routes }).')
  const caller = await authorize(c, invocation.db, access)
  // Here and not for each route, since a site's middleware also runs for pages that are cached.
  if (isMeteredRoute(routePath(c), access)) {
    const release = await startMeter(c, invocation)
    invocation.handler?.then(release, release)
  }
  return { ...(await openContext(invocation, { author: caller.name || 'Site' })), caller }
}
