/** What a render takes from its request, and who is asking. */

import { variantKeyOf } from '../../core/config/bindings.ts'
import type { RequestContext } from '../../core/content/render-state.ts'
import type { User } from '../../core/protocol/users.ts'
import { ANONYMOUS, isKnown, type Visitor } from '../../core/schema/visitor.ts'
import type { HonoContext } from '../http/hono.ts'
import type { Invocation } from '../invocation.ts'
import { sessionSecret, signedIn } from '../sessions/session-cookie.ts'

async function identify(
  c: HonoContext,
  invocation: Invocation,
  session: Promise<User | undefined> | undefined,
): Promise<Visitor> {
  const { runtime, env, db } = invocation
  const known = await runtime.recognise?.(c.req.raw, env)
  const user = known ? undefined : await (session ?? signedIn(c, db))
  const visitor =
    known ??
    (user ? { name: user.name || user.email, email: user.email, roles: user.roles } : ANONYMOUS)
  const grants = (
    await Promise.all(
      runtime.modules.map((module) => module.grants?.(invocation, user ?? null, c.req.raw) ?? []),
    )
  ).flat()
  if (grants.length === 0) return visitor
  return {
    ...visitor,
    roles: [...new Set([...visitor.roles, ...grants])],
    isGuest: !isKnown(visitor),
  }
}

export function requestContext(
  c: HonoContext,
  invocation: Invocation,
  origin: string,
  search: string,
): Omit<RequestContext, 'graph' | 'source' | 'dependencies'> {
  const { env, runtime } = invocation
  // Grants take a round trip after the session's, so that one rides with the page.
  const session = runtime.hasGrants && sessionSecret(c) ? signedIn(c, invocation.db) : undefined
  session?.catch(() => {})
  let visitor: Promise<Visitor> | undefined
  return {
    env,
    origin,
    search,
    variantKey: env.IMAGES && variantKeyOf(env),
    advise: env.FLEXEDGE_DEV ? console.warn : undefined,
    projection: runtime.projections,
    identify: () => (visitor ??= identify(c, invocation, session)),
  }
}
