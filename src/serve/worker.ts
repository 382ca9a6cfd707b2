import type { Hono as AnyHono, MiddlewareHandler } from 'hono'
import { Hono } from 'hono/tiny'
import type { Bindings } from '../core/config/bindings.ts'
import { warningsFor } from '../manage/checks/warnings.ts'
import { runCron } from '../manage/jobs/cron.ts'
import { errorResponse } from './http/error-response.ts'
import {
  type App,
  executionOf,
  type HonoContext,
  INVOCATION,
  uncachedByDefault,
} from './http/hono.ts'
import { keepPolicy } from './http/keep-policy.ts'
import { matcherFor } from './http/route-paths.ts'
import { Invocation } from './invocation.ts'
import type { Module } from './module.ts'
import { PageRequest } from './page/page-request.ts'
import type { RuntimeDefinition } from './runtime.ts'
import { Runtime } from './runtime.ts'

export interface WorkerDefinition extends RuntimeDefinition {
  /** A Hono app of your own, whose routes come before the pages. They can use `getContext`. */
  routes?: Pick<AnyHono, 'routes'>
  /** The same as `modules: [githubSync]`. */
  sync?: Module
}

export type Worker = App & {
  /** The cron handler, which finishes what requests have left in the outbox. */
  scheduled(controller: ScheduledController, env: Bindings, ctx: ExecutionContext): Promise<void>
}

const SERVICE_URL = /^[^/]*\/\/[^/]*\/(?:(?:api|webhooks)(?:[/?]|$)|media\/[^?])/

/**
 * Builds the worker for a site. The result is a Hono app, so it can also be mounted in another.
 *
 * @example
 * export default createWorker({ templates: [page, sitemap] })
 */
export function createWorker(definition: WorkerDefinition): Worker {
  const { sync, modules = [], ...others } = definition
  const runtime = new Runtime({
    ...others,
    modules: sync && !modules.includes(sync) ? [...modules, sync] : modules,
  })
  const app: App = new Hono()
  app.onError((error, c) => errorResponse(c, runtime, error))

  if (definition.routes) {
    const paths = new Set(definition.routes.routes.map(({ path }) => path))
    const lendInvocation: MiddlewareHandler = (c, next) => {
      const invocation = new Invocation(runtime, c.env, executionOf(c))
      c.set(INVOCATION, invocation)
      return invocation.holdDrain(next())
    }
    for (const path of paths) app.use(path, uncachedByDefault, lendInvocation)
    app.route('/', definition.routes as AnyHono)
  }

  // One handler, so that a page is not matched against each of the API's routes.
  let service: App | undefined
  async function serve(c: HonoContext): Promise<Response> {
    const { createService } = await import('../manage/api.ts')
    service ??= createService(runtime)
    return service.fetch(c.req.raw, c.env, executionOf(c))
  }
  let hasWarned = false
  const isForModule = matcherFor(runtime.modules.flatMap(({ routes }) => routes))
  app.all('*', (c) => {
    const { method, url } = c.req.raw
    if (c.env?.FLEXEDGE_DEV && !hasWarned) {
      hasWarned = true
      for (const warning of warningsFor(runtime)) console.warn(warning)
    }
    if (!SERVICE_URL.test(url) && !isForModule(method, url))
      return new PageRequest(c, runtime).respond()
    return keepPolicy(c, serve(c))
  })

  const scheduled: Worker['scheduled'] = (_controller, env, ctx) =>
    runCron(new Invocation(runtime, env, ctx, 'cron'))
  return Object.assign(app, { scheduled })
}
