import type { Context, Hono, MiddlewareHandler } from 'hono'
import { type Bindings, originOf } from '../../core/config/bindings.ts'

export type App = Hono<{ Bindings: Bindings }>
export type HonoContext = Context<{ Bindings: Bindings }>

export const siteOrigin = ({ env, req }: HonoContext): string =>
  env.SITE_URL ? originOf(env.SITE_URL) : new URL(req.url).origin

/** Missing when the worker is called without one, as by Hono's `app.request()`. */
export function executionOf(c: HonoContext): ExecutionContext | undefined {
  try {
    return c.executionCtx as ExecutionContext
  } catch {
    return undefined
  }
}

/** The CDN stores any response that does not say otherwise. */
export const uncachedByDefault: MiddlewareHandler = async (c, next) => {
  await next()
  if (!c.res.headers.has('Cache-Control')) c.header('Cache-Control', 'no-store')
}

/** The variable under which a site's own routes find their `Invocation`. */
export const INVOCATION = 'flexedge.invocation'
