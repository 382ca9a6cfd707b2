/** The ways for a mail to leave. */

import { type Bindings, PauseQueue } from 'flexedge/module'
import type { Letter, Sender } from './message.ts'

declare global {
  interface FlexedgeSettings {
    /**
     * The binding of Cloudflare Email Service, through which the mail module sends. Without this or
     * `RESEND_API_KEY`, mail waits in its queue for a week.
     *
     * @example
     * ```toml
     * [[send_email]]
     * name = "EMAIL"
     * ```
     */
    EMAIL?: SendEmail
    /**
     * The API key with which the mail module sends through Resend. It takes precedence over
     * `EMAIL`.
     *
     * @example
     * ```sh
     * npx wrangler secret put RESEND_API_KEY
     * ```
     */
    RESEND_API_KEY?: string
    /**
     * The origin of a mock of Resend, for tests.
     *
     * @example
     * ```sh
     * echo 'RESEND_API_URL=http://localhost:9000' >> .dev.vars
     * ```
     */
    RESEND_API_URL?: string
    /**
     * The sender of all mail. It overrides `mail({ from })`, and a deployed site needs one of the
     * two.
     *
     * @example
     * ```toml
     * [vars]
     * MAIL_FROM = "Studio <mail@example.com>"
     * ```
     */
    MAIL_FROM?: string
  }
}

/** The error is in the mail itself, so no further try can help. An error in the setup can be fixed meanwhile. */
export class Undeliverable extends Error {}

/** Throws `PauseQueue` at a limit of the service. */
type Transport = (letter: Letter, from: Sender, id: string) => Promise<void>

const FINAL_CODES = ['E_RECIPIENT_SUPPRESSED', 'E_VALIDATION_ERROR', 'E_DELIVERY_FAILED']
const TIMEOUT_MS = 8_000
/** The waits at a rate limit and at a quota, where the service names none. */
const RATE_MS = 1_000
const QUOTA_MS = 5 * 60_000
/** Resend takes five requests a second. Bulk mail leaves one of them to other mail. */
const RESEND_BULK_MS = 250

const byBinding =
  (binding: SendEmail): Transport =>
  async ({ to, subject, text, html, replyTo }, from) => {
    try {
      await binding.send({ from: from.name ? from : from.email, to, subject, text, html, replyTo })
    } catch (error) {
      const { code = '', message } = error as Error & { code?: string }
      const reason = `Cloudflare did not take the mail: ${code} ${message}`
      if (code === 'E_RATE_LIMIT_EXCEEDED') throw new PauseQueue(reason, RATE_MS)
      if (code === 'E_DAILY_LIMIT_EXCEEDED') throw new PauseQueue(reason, QUOTA_MS)
      throw new (FINAL_CODES.includes(code) ? Undeliverable : Error)(reason)
    }
  }

const byResend =
  (key: string, origin = 'https://api.resend.com'): Transport =>
  async ({ to, subject, text, html, replyTo, bulk }, { name, email }, id) => {
    // A queue has one worker at a time, so this spaces the requests of all isolates.
    const spacing = bulk && scheduler.wait(RESEND_BULK_MS)
    const response = await fetch(new URL('/emails', origin), {
      method: 'POST',
      signal: AbortSignal.timeout(TIMEOUT_MS),
      headers: {
        Authorization: `Bearer ${key}`,
        'Content-Type': 'application/json',
        'Idempotency-Key': id,
        // Resend refuses a request without one.
        'User-Agent': 'flexedge',
      },
      body: JSON.stringify({
        from: name ? `"${name}" <${email}>` : email,
        to,
        subject,
        text,
        html,
        reply_to: replyTo,
      }),
    })
    const problem: { name?: string; message?: string } = Object(
      await response.json().catch(() => undefined),
    )
    await spacing
    if (response.ok) return
    const reason = `Resend answered ${response.status}: ${problem.message ?? response.statusText}`
    if (response.status === 429)
      throw new PauseQueue(
        reason,
        Number(response.headers.get('Retry-After')) * 1000 ||
          (problem.name?.endsWith('quota_exceeded') ? QUOTA_MS : RATE_MS),
      )
    const isFinal =
      [400, 422].includes(response.status) || problem.name === 'invalid_idempotent_request'
    throw new (isFinal ? Undeliverable : Error)(reason)
  }

export function print({ to, subject, text, replyTo }: Letter): void {
  const lines = [`To: ${to.join(', ')}`, replyTo && `Reply-To: ${replyTo}`, `Subject: ${subject}`]
  // A visitor's text must not steer the terminal.
  const mail = `${lines.filter(Boolean).join('\n')}\n\n${text}`.replace(/(?![\n\t])\p{Cc}/gu, '')
  console.log(`\nMail, printed in place of being sent:\n${mail}\n`)
}

export function transportOf({
  RESEND_API_KEY,
  RESEND_API_URL,
  EMAIL,
}: Bindings): Transport | undefined {
  return RESEND_API_KEY
    ? byResend(RESEND_API_KEY.trim(), RESEND_API_URL)
    : EMAIL && byBinding(EMAIL)
}
