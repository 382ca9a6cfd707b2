import type { ModuleContext, Sql } from 'flexedge/module'
import { isMailAddress } from './address.ts'

/**
 * A mail, as `sendMail()` accepts it. It can be at most 64 KB.
 *
 * @example
 * const message: Message = { to: 'ada@example.com', subject: 'Hello', text: 'Hello, Ada.' }
 */
export interface Message {
  /**
   * The recipient's address, or a list of up to 50 addresses.
   *
   * @example
   * sendMail(ctx, { to: ['ada@example.com', 'bo@example.com'], subject: 'Hi', text: 'Hello.' })
   */
  to: string | readonly string[]
  /**
   * The subject. Line breaks become spaces, and it is cut off at 250 characters.
   *
   * @example
   * sendMail(ctx, { to: 'ada@example.com', subject: 'Your order', text: 'It has shipped.' })
   */
  subject: string
  /**
   * The body as plain text.
   *
   * @example
   * sendMail(ctx, { to: 'ada@example.com', subject: 'Hi', text: 'Hello,\n\nthank you.' })
   */
  text: string
  /**
   * The body as HTML, which is sent along with `text`. It is not escaped for you.
   *
   * @example
   * const body = String(html`<p>Hello, <b>Ada</b>.</p>`)
   * sendMail(ctx, { to: 'ada@example.com', subject: 'Hi', text: 'Hello, Ada.', html: body })
   */
  html?: string
  /**
   * The address that replies go to.
   *
   * @example
   * sendMail(ctx, { to: 'us@example.com', replyTo: 'ada@example.com', subject: 'Hi', text: '…' })
   */
  replyTo?: string
  /**
   * A timestamp in milliseconds. The mail is given up if it has not gone out by then. Use it for a
   * mail whose link expires.
   *
   * @example
   * const expires = Date.now() + 30 * 60_000
   * sendMail(ctx, { to: 'ada@example.com', subject: 'Your code', text: '4711', expires })
   */
  expires?: number
  /**
   * Marks the mail as one of many, so that it holds up no other mail. Pass `{}`, or name a queue as
   * `next`. That queue gets a job once the mail has gone out, and can queue the next batch.
   *
   * @example
   * const bulk = { next: 'newsletter.more' }
   * sendMail(ctx, { to: 'ada@example.com', subject: 'News', text: 'We have moved.', bulk })
   */
  bulk?: { next?: string }
}

/** As it waits in the outbox. */
export interface Letter extends Message {
  to: string[]
  queued: number
}

export interface Sender {
  email: string
  name: string
}

const MAX_RECIPIENTS = 50

const oneLine = (text: string): string => text.replace(/[\s\p{Cc}]+/gu, ' ').trim()

/** From `mail@example.com`, or `Studio <mail@example.com>`. */
export function parseSender(text = ''): Sender | undefined {
  const [, name = '', email = text.trim()] = /^(.*)<(.*)>\s*$/s.exec(text) ?? []
  return isMailAddress(email) ? { email, name: oneLine(name.replace(/["\\]/g, '')) } : undefined
}

/**
 * Returns a statement that queues a mail. Pass it to `db.write()` with the write that causes the
 * mail, so that the mail is queued if and only if that write succeeds. `ctx` is a module's context,
 * or the result of `getContext()`. It throws for an address that `isMailAddress()` refuses.
 *
 * @example
 * await ctx.db.write([sendMail(ctx, { to: 'ada@example.com', subject: 'Hi', text: 'Hello.' })])
 */
export function sendMail(ctx: Pick<ModuleContext, 'queue'>, message: Message): Sql {
  const to = [message.to].flat()
  const bad = [...to, message.replyTo].find(
    (address) => address !== undefined && !isMailAddress(address),
  )
  if (bad !== undefined) throw new TypeError(`${JSON.stringify(bad)} is not a mail address`)
  if (to.length === 0 || to.length > MAX_RECIPIENTS)
    throw new RangeError(`A mail has from 1 to ${MAX_RECIPIENTS} recipients`)
  const subject = oneLine(message.subject).slice(0, 250).toWellFormed() || '(no subject)'
  return ctx
    .queue(message.bulk ? 'mail.bulk' : 'mail.send')
    .add({ ...message, to, subject, queued: Date.now() } satisfies Letter)
}
