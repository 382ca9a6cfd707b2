import type { Printable } from 'flexedge'
import { html } from 'flexedge'

declare global {
  interface FlexedgeSettings {
    /**
     * The site key of a Turnstile widget. With this and `TURNSTILE_SECRET_KEY`, every form checks
     * its visitors with Turnstile. Without them, forms rely on a honeypot and a rate limit.
     *
     * @example
     * ```toml
     * [vars]
     * TURNSTILE_SITE_KEY = "0x4AAAAAAA…"
     * ```
     */
    TURNSTILE_SITE_KEY?: string
    /**
     * The secret key of the Turnstile widget. Turnstile stays off unless both keys are set.
     *
     * @example
     * ```sh
     * npx wrangler secret put TURNSTILE_SECRET_KEY
     * ```
     */
    TURNSTILE_SECRET_KEY?: string
    /**
     * The origin of a mock server that verifies Turnstile tokens, for tests.
     *
     * @example
     * ```sh
     * echo 'TURNSTILE_API_URL=http://localhost:9000' >> .dev.vars
     * ```
     */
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
