import { limits } from '../limits.ts'
import type { Call } from './bindings.ts'

export const SESSION_SECONDS = limits.sessionDays * 24 * 60 * 60

const isSecure = (c: Call): boolean => c.req.url.startsWith('https:')

/** With the prefix, no subdomain can set it. Browsers take that only over HTTPS. */
const nameFor = (c: Call): string => `${isSecure(c) ? '__Host-' : ''}flexedge_session`

export const sessionSecret = (c: Call): string | undefined =>
  new RegExp(`(?:^|;) *${nameFor(c)}=(\\w+)`).exec(c.req.header('Cookie') ?? '')?.[1]

/** An empty secret removes the cookie. */
export function setSessionCookie(c: Call, secret: string): void {
  const attributes = `Max-Age=${secret ? SESSION_SECONDS : 0}; Path=/; HttpOnly; SameSite=Lax`
  c.header('Set-Cookie', `${nameFor(c)}=${secret}; ${attributes}${isSecure(c) ? '; Secure' : ''}`)
}
