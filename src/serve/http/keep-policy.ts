import type { HonoContext } from './hono.ts'

const HEADER = 'Content-Security-Policy'

/**
 * A site's middleware, such as `secureHeaders`, replaces the header after the handler has run, and
 * may stand outside this app. Hono reads `c.res` last of all, so the policy is put back there.
 * Browsers enforce each of several policies, so the site's own holds too.
 */
export async function keepPolicy(
  c: HonoContext,
  answer: Response | Promise<Response>,
): Promise<Response> {
  const response = await answer
  const policy = response.headers.get(HEADER)
  if (!policy) return response
  const context = Object.getPrototypeOf(c)
  Object.defineProperty(c, 'res', {
    configurable: true,
    set: (value) => Reflect.set(context, 'res', value, c),
    get() {
      const current: Response = Reflect.get(context, 'res', c)
      if (c.finalized && !current.headers.get(HEADER)?.includes(policy))
        current.headers.append(HEADER, policy)
      return current
    },
  })
  return response
}
