/** A pass opens one purchase in the browser that came back from paying for it. It is no session. */

import type { Context as HonoContext } from 'hono'
import { setCookie } from 'hono/cookie'
import { parse } from 'hono/utils/cookie'

export const PASS_MS = 24 * 60 * 60_000

const NAME = 'flexedge_purchases'
const MAX_PASSES = 10

/** With the prefix, no subdomain can set it. Browsers take that only over HTTPS. */
const isSecure = ({ url }: Request): boolean => url.startsWith('https:')

export function passesIn(request: Request): string[] {
  const name = isSecure(request) ? `__Host-${NAME}` : NAME
  const cookie = parse(request.headers.get('Cookie') ?? '', name)[name] ?? ''
  return cookie.match(/[\da-f]{48}/g)?.slice(-MAX_PASSES) ?? []
}

export const newPass = (): string => crypto.getRandomValues(new Uint8Array(24)).toHex()

export const hashOfPass = async (pass: string): Promise<string> =>
  new Uint8Array(await crypto.subtle.digest('SHA-256', Uint8Array.fromHex(pass))).toHex()

/** Without any, it removes the cookie. */
export function setPasses(c: HonoContext, passes: readonly string[]): void {
  setCookie(c, NAME, passes.slice(-MAX_PASSES).join('.'), {
    prefix: isSecure(c.req.raw) ? 'host' : undefined,
    maxAge: passes.length > 0 ? PASS_MS / 1000 : 0,
    httpOnly: true,
    sameSite: 'Lax',
  })
}
