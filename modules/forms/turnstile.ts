import type { ActionContext, Printable } from 'flexedge'
import { html } from 'flexedge'

declare module 'flexedge' {
  interface Bindings {
    /** With both of these, forms ask Turnstile whether a person sends them. */
    TURNSTILE_SITE_KEY?: string
    TURNSTILE_SECRET_KEY?: string
    /** For a stand-in of its check. */
    TURNSTILE_API_URL?: string
  }
}

const ORIGIN = 'https://challenges.cloudflare.com'
const ACTION = 'form'
const TIMEOUT_MS = 8_000

type Settings = Partial<
  Record<'TURNSTILE_SITE_KEY' | 'TURNSTILE_SECRET_KEY' | 'TURNSTILE_API_URL', unknown>
>

export const hasTurnstile = (env: Settings): boolean =>
  Boolean(env.TURNSTILE_SITE_KEY && env.TURNSTILE_SECRET_KEY)

export const widget = (env: Settings): Printable =>
  hasTurnstile(env) &&
  html`<div class="cf-turnstile uk-margin" data-sitekey="${env.TURNSTILE_SITE_KEY}" data-action="${ACTION}"></div><script src="${ORIGIN}/turnstile/v0/api.js" async></script>`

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
