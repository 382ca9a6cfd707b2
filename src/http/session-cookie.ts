import { limits } from '../config/limits.ts'
import type { HonoContext } from './hono.ts'

export const SESSION_SECONDS = limits.sessionDays * 24 * 60 * 60

const isSecure = (c: HonoContext): boolean => c.req.url.startsWith('https:')

/** With the prefix, no subdomain can set it. Browsers take that only over HTTPS. */
const nameFor = (c: HonoContext): string => `${isSecure(c) ? '__Host-' : ''}flexedge_session`

export const sessionSecret = (c: HonoContext): string | undefined =>
  new RegExp(`(?:^|;) *${nameFor(c)}=(\\w+)`).exec(c.req.header('Cookie') ?? '')?.[1]

/** An empty secret removes the cookie. */
export function setSessionCookie(c: HonoContext, secret: string): void {
  const attributes = `Max-Age=${secret ? SESSION_SECONDS : 0}; Path=/; HttpOnly; SameSite=Lax`
  c.header('Set-Cookie', `${nameFor(c)}=${secret}; ${attributes}${isSecure(c) ? '; Secure' : ''}`)
}
