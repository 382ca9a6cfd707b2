import type { Hono as AnyHono } from 'hono'
import { Hono } from 'hono/tiny'
import type { Bindings } from '../config/bindings.ts'
import type { SiteDefinition } from '../schema/site.ts'
import type { Visitor } from '../schema/visitor.ts'
import type { Sync } from '../sync/index.ts'
import { type App, executionOf, uncachedByDefault } from './hono.ts'
import { keepPolicy } from './keep-policy.ts'
import { PageRequest } from './page.ts'
import { problem } from './problem.ts'
import { Runtime } from './runtime.ts'
import { createService } from './service.ts'

export interface WorkerDefinition extends SiteDefinition {
  /** A Hono app of your own, whose routes come before the pages. */
  routes?: Pick<AnyHono, 'routes'>
  /** Recognises visitors by your own means, for private and restricted pages. Else they are known by their session. */
  visitor?(request: Request, env: Bindings): Visitor | undefined | Promise<Visitor | undefined>
  /** `githubSync`, to take pages from a repository. */
  sync?: Sync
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
  const runtime = new Runtime(definition)
  const app: App = new Hono()
  app.onError(problem)

  if (definition.routes) {
    const paths = new Set(definition.routes.routes.map(({ path }) => path))
    for (const path of paths) app.use(path, uncachedByDefault)
    app.route('/', definition.routes as AnyHono)
  }

  // One handler, so that a page is not matched against each of the API's routes.
  let service: App | undefined
  app.all('*', (c) => {
    if (!SERVICE_URL.test(c.req.url)) return new PageRequest(c, runtime).respond()
    service ??= createService(runtime)
    return keepPolicy(c, service.fetch(c.req.raw, c.env, executionOf(c)))
  })

  const scheduled: Worker['scheduled'] = (_controller, env, ctx) => runtime.runCron(env, ctx)
  return Object.assign(app, { scheduled })
}
