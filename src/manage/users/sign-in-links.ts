/** One-time links to choose a password, and the modules that send them. */

import type { Link, User } from '../../core/protocol/users.ts'
import type { Sql } from '../../core/utils/sql.ts'
import { formatTimestamp } from '../../core/utils/time.ts'
import { siteOrigin } from '../../serve/http/hono.ts'
import type { InstalledModule, SignInLink } from '../../serve/module.ts'
import { type Issuer, scopeOf } from '../../serve/sessions/caller.ts'
import type { ApiContext } from '../route.ts'
import { issue } from './credentials.ts'

const senderOf = ({ invocation }: ApiContext): InstalledModule['signInLinks'] =>
  invocation.runtime.modules.find(({ signInLinks }) => signInLinks?.isReady(invocation.env))
    ?.signInLinks

export const canSendLinks = (ctx: ApiContext): boolean => senderOf(ctx) !== undefined

/** For the editor, the secret is in the fragment, which reaches no server's log. */
export async function issueLink(
  { c, db }: ApiContext,
  user: User,
  ms: number,
  first: Sql[] = [],
  issuer?: Issuer,
): Promise<Link> {
  const expires = Date.now() + ms
  const { secret } = await issue(db, 'link', { userId: user.id, expires, ...issuer }, first)
  const own = !scopeOf(user) && db.site.signInPath
  return {
    url: siteOrigin(c) + (own ? `${own}?link=${secret}` : `/admin/#/welcome/${secret}`),
    secret,
    expires: formatTimestamp(expires),
  }
}

/** Gives whether a module has taken it. The admin who asked has the link either way. */
export async function sendLink(
  ctx: ApiContext,
  reason: SignInLink['reason'],
  user: User,
  { url, expires }: Link,
): Promise<boolean> {
  const sender = senderOf(ctx)
  try {
    await sender?.send(ctx.invocation, { reason, user, url, expires })
    return sender !== undefined
  } catch (error) {
    console.error('A link to sign in could not be sent:', error)
    return false
  }
}
