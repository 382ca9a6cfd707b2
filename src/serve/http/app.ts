import { Hono } from 'hono/tiny'
import type { Runtime } from '../runtime.ts'
import { errorResponse } from './error-response.ts'
import { type App, uncachedByDefault } from './hono.ts'

/** For routes other than the pages. */
export function createApp(runtime: Runtime): App {
  const app: App = new Hono()
  app.onError((error, c) => errorResponse(c, runtime, error))
  return app.use(uncachedByDefault)
}
