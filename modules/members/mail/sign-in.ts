/** The mail with a link and a code. A job looks the address up, so that the answer's time tells nothing. */

import type { JobContext } from 'flexedge/module'
import { sendMail } from 'flexedge/modules/mail'
import type { Settings } from '../options.ts'
import { readMembers } from '../ownership.ts'
import { withQuery } from '../paths.ts'
import { durationIn, messagesOf } from './messages.ts'

export interface SignInRequest {
  email: string
  language: string
  /** The absolute URL of the page where it was asked for. */
  page: string
  next?: string
}

const VALID_MINUTES = 30

export async function sendSignIn(
  { email, language, page, next }: SignInRequest,
  ctx: JobContext,
  settings: Settings,
): Promise<void> {
  const messages = messagesOf(settings)
  const [member] = await readMembers(ctx, [email])
  if (!member) return
  const link = ctx.users.issueLink(email, VALID_MINUTES * 60_000)
  const code = ctx.users.issueCode(email, VALID_MINUTES * 60_000)
  const { host, origin } = new URL(page)
  const values = member.isStaff
    ? { url: `${origin}/admin/` }
    : {
        url: withQuery(page, { link: link.secret, next }),
        code: code.secret.replace(/^\d{4}/, '$& '),
        duration: durationIn(VALID_MINUTES, language),
      }
  await ctx.db.writeOnce(ctx.jobId, [
    link.statement,
    code.statement,
    sendMail(ctx, {
      to: email,
      expires: Date.now() + VALID_MINUTES * 60_000,
      subject: ctx.translate(messages.signInSubject, { host }, language),
      text: `${ctx.translate(member.isStaff ? messages.staff : messages.signIn, values, language)}\n`,
    }),
  ])
}
