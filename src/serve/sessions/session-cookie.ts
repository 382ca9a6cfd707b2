import { getCookie, setCookie } from 'hono/cookie'
import { limits } from '../../core/config/limits.ts'
import type { User } from '../../core/protocol/users.ts'
import type { Database } from '../../db/database.ts'
import type { HonoContext } from '../http/hono.ts'
import { sessionUser } from './credentials.ts'

export const SESSION_SECONDS = limits.sessionDays * 24 * 60 * 60
const NAME = 'flexedge_session'

/** With the prefix, no subdomain can set it. Browsers take that only over HTTPS. */
const prefixFor = (c: HonoContext): 'host' | undefined =>
  c.req.url.startsWith('https:') ? 'host' : undefined

export const sessionSecret = (c: HonoContext): string | undefined =>
  getCookie(c, NAME, prefixFor(c))

/** An empty secret removes the cookie. */
export function setSessionCookie(c: HonoContext, secret: string): void {
  const maxAge = secret ? SESSION_SECONDS : 0
  setCookie(c, NAME, secret, { prefix: prefixFor(c), maxAge, httpOnly: true, sameSite: 'Lax' })
}

export async function signedIn(c: HonoContext, db: Database): Promise<User | undefined> {
  const secret = sessionSecret(c)
  return secret ? sessionUser(db, secret) : undefined
}
