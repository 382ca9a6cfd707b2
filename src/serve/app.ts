import { Hono } from 'hono/tiny'
import { type App, uncachedByDefault } from './http/hono.ts'
import { errorResponse } from './page/error-response.ts'
import type { Runtime } from './runtime.ts'

/** For routes other than the pages. */
export function createApp(runtime: Runtime): App {
  const app: App = new Hono()
  app.onError((error, c) => errorResponse(c, runtime, error))
  return app.use(uncachedByDefault)
}
