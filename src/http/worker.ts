import type { Hono as AnyHono, MiddlewareHandler } from 'hono'
import { Hono } from 'hono/tiny'
import { Refusal } from '../refusal.ts'
import { Site, type SiteDefinition } from '../schema/site.ts'
import { api } from './api/index.ts'
import { servePage } from './page.ts'
import { problem } from './problem.ts'
import { type App, Runtime } from './runtime.ts'

export interface WorkerDefinition extends SiteDefinition {
  /** A Hono app of your own, whose routes come before the pages. */
  routes?: Pick<AnyHono, 'routes'>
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
export function createWorker(definition: WorkerDefinition): App {
  const runtime = new Runtime(new Site(definition))
  const app: App = new Hono()
  app.onError(problem)

  if (definition.routes) {
    const paths = new Set(definition.routes.routes.map(({ path }) => path))
    for (const path of paths) app.use(path, uncachedByDefault)
    app.route('/', definition.routes as AnyHono)
  }

  app.use('/api/*', uncachedByDefault)
  app.route('/api', api(runtime))
  app.all('/api/*', (c) => {
    throw new Refusal(404, `The API has no route ${c.req.method} ${c.req.path}`)
  })
  app.all('*', (c) => servePage(c, runtime))
  return app
}
