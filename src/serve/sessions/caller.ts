/** Who is calling the API, and whether they may. */

import type { User } from '../../core/protocol/users.ts'
import type { Access } from '../../core/schema/scope.ts'
import { allows, type Scope } from '../../core/schema/scope.ts'
import { HttpError } from '../../core/utils/errors.ts'
import type { Database } from '../../db/database.ts'
import type { HonoContext } from '../http/hono.ts'
import { requireSecret, sameSecret } from '../http/secrets.ts'
import { type Credential, findCredential } from './credentials.ts'
import { signedIn } from './session-cookie.ts'

/**
 * Who is calling a route.
 *
 * @example
 * const email = ctx.caller.user?.email
 */
export interface Caller {
  /** The name that revisions record. It is empty for an anonymous caller. */
  name: string
  /** The caller's permission: `read`, `write`, `admin`, or null for none. */
  scope: Scope | null
  /** The signed-in user. It is null for a token and for an anonymous caller. */
  user: User | null
  /** @internal For a token that is stored. */
  token?: Credential
}

/** Who makes a link or a token, which ends with them. */
export interface Issuer {
  issuerId: number | null
  issuerTokenId: number | null
}

export const issuerOf = ({ user, token }: Caller): Issuer => ({
  issuerId: user?.id ?? token?.issuerId ?? null,
  issuerTokenId: token?.id ?? null,
})

const NOBODY: Caller = { name: '', scope: null, user: null }

export const scopeOf = ({ roles }: User): Scope | null =>
  roles.includes('admin') ? 'admin' : roles.includes('editor') ? 'write' : null

async function byToken(db: Database, header: string, adminToken: string): Promise<Caller> {
  const given = /^Bearer +(.+)$/i.exec(header)?.[1] ?? ''
  if (sameSecret(given, adminToken)) return { name: 'API', scope: 'admin', user: null }
  const token = given.startsWith('fx_') && (await findCredential(db, 'token', given))
  return token ? { name: token.name ?? '', scope: token.scope, user: null, token } : NOBODY
}

export const isOwnOrigin = (c: HonoContext, origin = ''): boolean =>
  [c.req.url, c.env.SITE_URL ?? ''].some((url) => origin === URL.parse(url)?.origin)

/** A browser sends cookies along with other sites' requests too, but tells where they come from. */
function checkOrigin(c: HonoContext, hasSession: boolean): void {
  const origin = c.req.header('Origin')
  if (origin === undefined && !hasSession) return
  if (isOwnOrigin(c, origin)) return
  throw new HttpError(403, "A write without a token must come from this site's own origin")
}

export async function authorize(c: HonoContext, db: Database, access: Access): Promise<Caller> {
  if (access === 'open') return NOBODY
  const adminToken = requireSecret('ADMIN_TOKEN', c.env.ADMIN_TOKEN)
  const header = c.req.header('Authorization') ?? ''
  let caller = NOBODY
  // Any other scheme is for something in front of the site, such as a password on a staging copy.
  if (/^Bearer /i.test(header)) {
    caller = await byToken(db, header, adminToken)
  } else {
    const user = await signedIn(c, db)
    if (user) caller = { name: user.name || user.email, scope: scopeOf(user), user }
    if (c.req.method !== 'GET' && c.req.method !== 'HEAD') checkOrigin(c, user !== undefined)
  }

  if (access === 'anyone') return caller
  if (caller === NOBODY && access === 'user') throw new HttpError(401, 'Sign in first')
  if (caller === NOBODY)
    throw new HttpError(401, 'Sign in, or send the header "Authorization: Bearer <ADMIN_TOKEN>"')
  if (access === 'user' && !caller.user)
    throw new HttpError(403, 'This needs a signed-in user, not a token')
  if (access !== 'user' && !allows(caller.scope, access)) {
    throw new HttpError(403, `This needs the permission "${access}"`)
  }
  return caller
}
