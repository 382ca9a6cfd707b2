import type { Printable } from 'flexedge'
import { html } from 'flexedge'

declare module 'flexedge/module' {
  interface Bindings {
    /** With both of these, forms ask Turnstile whether a person sends them. */
    TURNSTILE_SITE_KEY?: string
    TURNSTILE_SECRET_KEY?: string
    /** For a stand-in of its check. */
    TURNSTILE_API_URL?: string
  }
}

export const ORIGIN = 'https://challenges.cloudflare.com'
export const ACTION = 'form'

export type Settings = Partial<
  Record<'TURNSTILE_SITE_KEY' | 'TURNSTILE_SECRET_KEY' | 'TURNSTILE_API_URL', unknown>
>

export const hasTurnstile = (env: Settings): boolean =>
  Boolean(env.TURNSTILE_SITE_KEY && env.TURNSTILE_SECRET_KEY)

export const widget = (env: Readonly<Record<string, unknown>>, classes: string): Printable =>
  hasTurnstile(env) &&
  html`<div class="cf-turnstile ${classes}" data-sitekey="${env.TURNSTILE_SITE_KEY}" data-action="${ACTION}"></div><script src="${ORIGIN}/turnstile/v0/api.js" async></script>`
