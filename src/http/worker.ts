import type { Hono as AnyHono, MiddlewareHandler } from 'hono'
import { Hono } from 'hono/tiny'
import type { Visitor } from '../content/visitor.ts'
import { Refusal } from '../refusal.ts'
import { Site, type SiteDefinition } from '../schema/site.ts'
import { api } from './api/index.ts'
import type { App, Bindings } from './bindings.ts'
import { serveOriginal, serveVariant } from './media.ts'
import { PageRequest } from './page.ts'
import { problem } from './problem.ts'
import { Runtime } from './runtime.ts'
import { githubWebhook } from './webhooks/github.ts'
import { purgeWebhook } from './webhooks/purge.ts'

export interface WorkerDefinition extends SiteDefinition {
  /** A Hono app of your own, whose routes come before the pages. */
  routes?: Pick<AnyHono, 'routes'>
  /** Recognises visitors by your own means, for private pages. */
  visitor?(request: Request, env: Bindings): Visitor | undefined | Promise<Visitor | undefined>
}

export type Worker = App & {
  /** The cron handler, which finishes what requests have left in the outbox. */
  scheduled(controller: ScheduledController, env: Bindings, ctx: ExecutionContext): Promise<void>
}

/** The CDN stores any response that does not say otherwise. */
const uncachedByDefault: MiddlewareHandler = async (c, next) => {
  await next()
  if (!c.res.headers.has('Cache-Control')) c.header('Cache-Control', 'no-store')
}

/**
 * Builds the worker for a site. The result is a Hono app, so it can also be mounted in another.
 *
 * @example
 * export default createWorker({ templates: [page, sitemap] })
 */
export function createWorker(definition: WorkerDefinition): Worker {
  const runtime = new Runtime(new Site(definition), definition.visitor)
  const app: App = new Hono()
  app.onError(problem)

  if (definition.routes) {
    const paths = new Set(definition.routes.routes.map(({ path }) => path))
    for (const path of paths) app.use(path, uncachedByDefault)
    app.route('/', definition.routes as AnyHono)
  }

  for (const area of ['/api/*', '/webhooks/*']) app.use(area, uncachedByDefault)
  app.route('/api', api(runtime))
  app.post('/webhooks/purge', (c) => purgeWebhook(c, runtime))
  app.post('/webhooks/github', (c) => githubWebhook(c, runtime))
  app.get('/media/:id', (c) => serveOriginal(c))
  app.get('/media/:id/:variant', serveVariant)
  app.on('ALL', ['/api/*', '/webhooks/*'], (c) => {
    throw new Refusal(404, `There is no route ${c.req.method} ${c.req.path}`)
  })
  app.all('*', (c) => new PageRequest(c, runtime).respond())

  const scheduled: Worker['scheduled'] = (_controller, env, ctx) => runtime.runCron(env, ctx)
  return Object.assign(app, { scheduled })
}
