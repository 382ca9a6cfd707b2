import { Hono } from 'hono/tiny'
import { Refusal } from '../../refusal.ts'
import { describeSite } from '../../schema/describe.ts'
import type { App, Call } from '../bindings.ts'
import type { Runtime } from '../runtime.ts'
import { requireSecret, sameSecret } from '../secrets.ts'
import { cacheRoutes } from './cache.ts'
import { findRoutes } from './find.ts'
import { mediaRoutes } from './media.ts'
import { pageRoutes } from './pages.ts'
import { transferRoutes } from './transfer.ts'

function authenticate(c: Call): void {
  const expected = requireSecret('ADMIN_TOKEN', c.env.ADMIN_TOKEN)
  const given = /^Bearer +(.+)$/i.exec(c.req.header('Authorization') ?? '')?.[1]
  if (!given || !sameSecret(given, expected)) {
    throw new Refusal(401, 'Expected the header "Authorization: Bearer <ADMIN_TOKEN>"')
  }
}

export function api(runtime: Runtime): App {
  const app: App = new Hono()
  app.use((c, next) => {
    authenticate(c)
    return next()
  })
  findRoutes(app, runtime)
  pageRoutes(app, runtime)
  transferRoutes(app, runtime)
  cacheRoutes(app, runtime)
  mediaRoutes(app, runtime)
  app.get('/schema', (c) => c.json(describeSite(runtime.site) as object))
  return app
}
