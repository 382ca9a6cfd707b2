import type { Module } from 'flexedge'
import { defineModule, sql } from 'flexedge'
import { isMailAddress, sendMail } from 'flexedge/modules/mail'
import { formCheckbox, formChoice, formInput } from './field-blocks.ts'
import { form } from './form-block.ts'
import type { Messages } from './messages.ts'
import { MESSAGES } from './messages.ts'
import { submissionsScreen } from './screen.ts'
import { MIGRATIONS, prune, readSubmission } from './submissions.ts'
import type { Announcement } from './submit.ts'
import { submit } from './submit.ts'
import { hasTurnstile } from './turnstile.ts'

export interface FormsOptions {
  /** Who is told of a submission to a form that names nobody. */
  to?: string
  /** Days until a submission is deleted. By default 90; `Infinity` keeps it. */
  keepDays?: number
  /** Submissions from one IP address in ten minutes. By default 5. */
  limit?: number
  /** In place of the module's own words, for all languages or by language. */
  words?: Partial<Messages>
}

/** For a flex field's `items`: the form block, and the three field blocks that go under it. */
export const formItems = [form, formInput, formChoice, formCheckbox] as const

/** Keeps a mail within what a job can hold. */
const MAX_MAILED = 15_000

/**
 * Takes, stores and announces the submissions of form blocks.
 *
 * @example
 * createWorker({ templates, modules: [forms({ keepDays: 30 }), mail()] })
 */
export function forms({ to, keepDays = 90, limit = 5, words: given }: FormsOptions = {}): Module {
  const words: Messages = { ...MESSAGES, ...given }
  if (!(keepDays >= 1 && limit >= 1))
    throw new TypeError('forms() needs keepDays and limit of at least 1.')
  if (to !== undefined && !isMailAddress(to))
    throw new TypeError(`forms() needs one mail address for "to", and got "${to}".`)

  return defineModule({
    name: 'forms',
    // What visitors wrote must not outlive its time in each ordinary backup.
    private: true,
    migrations: MIGRATIONS,
    screens: [submissionsScreen(keepDays)],
    action: (view, ctx) =>
      submit(view, ctx, { to, words, limit: Math.min(limit, Number.MAX_SAFE_INTEGER) }),
    queues: {
      async announce({ token, origin, ...addresses }: Announcement, ctx) {
        // There is none for the second of a double submit, or once it is deleted.
        const found = await readSubmission(ctx, sql`token = ${token}`)
        if (!found) return
        const answers =
          found.text.length > MAX_MAILED
            ? `${found.text.slice(0, MAX_MAILED).toWellFormed()}\n\n${ctx.translate(words.cut)}`
            : found.text
        const footer = ctx.translate(words.footer, {
          page: origin + encodeURI(found.page),
          list: `${origin}/admin/#/screens/forms/submissions`,
        })
        const subject = ctx.translate(words.subject, { form: found.form })
        await ctx.db.writeOnce(ctx.jobId, [
          sendMail(ctx, { ...addresses, subject, text: `${answers}\n\n${footer}\n` }),
        ])
      },
    },
    cron: (ctx) => prune(ctx, keepDays),
    status: ({ env }) => [
      Boolean(env.TURNSTILE_SITE_KEY || env.TURNSTILE_SECRET_KEY) &&
        !hasTurnstile(env) &&
        'Turnstile is off: it needs both TURNSTILE_SITE_KEY and TURNSTILE_SECRET_KEY',
    ],
  })
}
