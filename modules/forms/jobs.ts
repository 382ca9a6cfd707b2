import { type ModulePart, sql } from 'flexedge/module'
import { sendMail } from 'flexedge/modules/mail'
import { type FormsMessages, MESSAGES } from './messages.ts'
import { prune, readSubmission } from './submissions.ts'
import type { Announcement } from './submit.ts'

/** Keeps a mail within what a job can hold. */
const MAX_MAILED = 15_000

export function jobs(
  keepDays: number,
  given?: Partial<FormsMessages>,
): ModulePart<'queues' | 'cron'> {
  const messages: FormsMessages = { ...MESSAGES, ...given }
  return {
    queues: {
      async announce({ token, origin, ...addresses }: Announcement, ctx) {
        // There is none for the second of a double submit, or once it is deleted.
        const found = await readSubmission(ctx, sql`token = ${token}`)
        if (!found) return
        const answers =
          found.text.length > MAX_MAILED
            ? `${found.text.slice(0, MAX_MAILED).toWellFormed()}\n\n${ctx.translate(messages.cut)}`
            : found.text
        const footer = ctx.translate(messages.footer, {
          page: origin + encodeURI(found.page),
          list: `${origin}/admin/#/screens/forms/submissions`,
        })
        const subject = ctx.translate(messages.subject, { form: found.form })
        await ctx.db.writeOnce(ctx.jobId, [
          sendMail(ctx, { ...addresses, subject, text: `${answers}\n\n${footer}\n` }),
        ])
      },
    },
    cron: (ctx) => prune(ctx, keepDays),
  }
}
