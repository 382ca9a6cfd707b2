import type { ModuleContext, Sql } from 'flexedge/module'
import { isMailAddress } from './address.ts'

export interface Message {
  to: string | readonly string[]
  subject: string
  text: string
  html?: string
  replyTo?: string
  /** In milliseconds. It is given up if it cannot go out before, as when its link would have expired. */
  expires?: number
  /**
   * For one of many, which then holds up no other mail. The queue `next`, such as `newsletter.more`,
   * gets a job once it has gone out, and can queue the next few.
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
 * A statement that queues a mail. Put it in the write that causes the mail.
 *
 * @example
 * await ctx.db.write([sendMail(ctx, { to: 'editor@example.com', subject: 'Hello', text })])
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
