import type { ActionContext } from 'flexedge'
import { ACTION, ORIGIN, type Settings } from './turnstile.ts'

const TIMEOUT_MS = 8_000

interface Verdict {
  success: boolean
  hostname?: string
  action?: string
  'error-codes'?: string[]
}

/** Throws where Turnstile cannot tell. */
export async function isPerson(env: Settings, { form, request }: ActionContext): Promise<boolean> {
  const token = form.get('cf-turnstile-response')
  if (typeof token !== 'string' || !token || token.length > 2_048) return false
  const secret = String(env.TURNSTILE_SECRET_KEY).trim()
  const response = await fetch(
    new URL('/turnstile/v0/siteverify', String(env.TURNSTILE_API_URL || ORIGIN)),
    {
      method: 'POST',
      signal: AbortSignal.timeout(TIMEOUT_MS),
      headers: { 'Content-Type': 'application/json' },
      body: JSON.stringify({
        secret,
        response: token,
        remoteip: request.headers.get('CF-Connecting-IP') ?? undefined,
      }),
    },
  )
  const { success, hostname, action, 'error-codes': codes = [] } = await response.json<Verdict>()
  if (codes.some((code) => /secret|internal/.test(code)))
    throw new Error(`Turnstile answered ${codes.join(', ')}`)
  // Cloudflare's test secrets answer with a host and an action of their own.
  return (
    success === true &&
    (/^\dx0+AA$/.test(secret) || (hostname === new URL(request.url).hostname && action === ACTION))
  )
}
