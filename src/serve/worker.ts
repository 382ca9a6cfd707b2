import type { Hono as AnyHono, MiddlewareHandler } from 'hono'
import { Hono } from 'hono/tiny'
import type { Bindings } from '../core/config/bindings.ts'
import { onDemand } from '../core/utils/on-demand.ts'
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
import { errorResponse } from './page/error-response.ts'
import { PageRequest } from './page/page-request.ts'
import type { EntryRoutes, RuntimeDefinition } from './runtime.ts'
import { Runtime } from './runtime.ts'

export interface WorkerOptions extends RuntimeDefinition {
  /**
   * A Hono app with routes or middleware of your own, which is tried before the pages. Its
   * responses are `no-store` unless they set `Cache-Control`. A handler can call `getContext` to
   * read and write pages.
   *
   * @example
   * createWorker({ templates, routes: new Hono().get('/health', (c) => c.text('ok')) })
   */
  routes?: Pick<AnyHono, 'routes'>
}

/**
 * What `createWorker` returns: a Hono app with a cron handler. You can mount it in another Hono
 * app, but only at `/`. The outer worker should then export `scheduled` too.
 *
 * @example
 * const worker: Worker = createWorker({ templates })
 * const app = new Hono().route('/', worker)
 * export default { fetch: app.fetch, scheduled: worker.scheduled }
 */
export type Worker = App & {
  /**
   * The cron handler, which runs the background jobs that requests have left unfinished. Call it
   * yourself only if you wrap it in a handler of your own.
   *
   * @example
   * const worker = createWorker({ templates })
   * const scheduled: Worker['scheduled'] = async (controller, env, execution) => {
   *   console.log(`Cron: ${controller.cron}`)
   *   await worker.scheduled(controller, env, execution)
   * }
   */
  scheduled(controller: ScheduledController, env: Bindings, ctx: ExecutionContext): Promise<void>
}

const RESERVED_URL = /^[^/]*\/\/[^/]*\/(?:(?:api|webhooks)(?:[/?]|$)|media\/[^?])/
const MEDIA_URL = /^[^/]*\/\/[^/]*\/media(?:\/[^/?]+){1,2}(?:\?|$)/

/** `createWorker`, but for what the package's entry adds to it. */
export function buildWorker(definition: WorkerOptions, entryRoutes?: EntryRoutes): Worker {
  const runtime = new Runtime(definition, entryRoutes)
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

  const withApi = onDemand(async () =>
    (await import('../manage/service.ts')).createService(runtime),
  )
  const withMedia = onDemand(async () =>
    (await import('./media/routes.ts')).createMediaApp(runtime),
  )
  const isForModule = matcherFor(runtime.modules.flatMap(({ routes }) => routes))
  function dispatch(c: HonoContext): Response | Promise<Response> {
    const { method, url } = c.req.raw
    const isModules = isForModule(method, url)
    if (!isModules && !RESERVED_URL.test(url)) return new PageRequest(c, runtime).respond()
    const isMedia = !isModules && (method === 'GET' || method === 'HEAD') && MEDIA_URL.test(url)
    const withApp = isMedia ? withMedia : withApi
    return keepPolicy(
      c,
      withApp((app) => app.fetch(c.req.raw, c.env, executionOf(c))),
    )
  }

  // One handler, so that a page is not matched against each of the API's routes.
  let hasWarned = false
  app.all('*', (c) => {
    if (hasWarned || !c.env?.FLEXEDGE_DEV) return dispatch(c)
    hasWarned = true
    return import('../manage/checks/log-warnings.ts')
      .then(({ logWarnings }) => logWarnings(runtime))
      .then<Response>(() => dispatch(c))
  })

  const scheduled: Worker['scheduled'] = async (_controller, env, ctx) => {
    const { runCron } = await import('../manage/jobs/cron.ts')
    await runCron(new Invocation(runtime, env, ctx, 'cron'))
  }
  return Object.assign(app, { scheduled })
}
