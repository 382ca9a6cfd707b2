/** One-time links to choose a password, and the modules that send them. */

import type { Link, User } from '../../core/protocol/users.ts'
import type { Sql } from '../../core/utils/sql.ts'
import { formatTimestamp } from '../../core/utils/time.ts'
import type { SignInLink } from '../../module/hook-types.ts'
import { loadKey } from '../../module/load.ts'
import { siteOrigin } from '../../serve/http/hono.ts'
import { type Issuer, scopeOf } from '../../serve/sessions/caller.ts'
import type { ApiContext } from '../route.ts'
import { issue } from './credentials.ts'

/** The first module that is ready to send links. One that cannot be loaded is not. */
async function senderOf({
  invocation,
}: ApiContext): Promise<((link: SignInLink) => Promise<unknown>) | undefined> {
  for (const { definition, open } of invocation.runtime.modules) {
    const links = await loadKey(definition, 'signInLinks').catch(console.error)
    if (links?.isReady(invocation.env))
      return async (link) => links.send(link, await open(invocation))
  }
  return undefined
}

export const canSendLinks = async (ctx: ApiContext): Promise<boolean> =>
  (await senderOf(ctx)) !== undefined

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
  const send = await senderOf(ctx)
  try {
    await send?.({ reason, user, url, expires })
    return send !== undefined
  } catch (error) {
    console.error('A link to sign in could not be sent:', error)
    return false
  }
}
