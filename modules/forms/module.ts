import { defineModule, type Module } from 'flexedge/module'
import { isMailAddress } from 'flexedge/modules/mail'
import type { Messages } from './messages.ts'

export interface FormsOptions {
  /** Who is told of a submission to a form that names nobody. */
  to?: string
  /** Days until a submission is deleted. By default 90; `Infinity` keeps it. */
  keepDays?: number
  /** Submissions from one IP address in ten minutes. By default 5. */
  limit?: number
  /** In place of the module's own messages, for all languages or by language. */
  messages?: Partial<Messages>
  /** @deprecated Use `messages`. */
  words?: Partial<Messages>
}

/**
 * Takes, stores and announces the submissions of form blocks.
 *
 * @example
 * createWorker({ templates, modules: [forms({ keepDays: 30 }), mail()] })
 */
export function forms({
  to,
  keepDays = 90,
  limit = 5,
  words,
  messages = words,
}: FormsOptions = {}): Module {
  if (!(keepDays >= 1 && limit >= 1))
    throw new TypeError('forms() needs keepDays and limit of at least 1.')
  if (to !== undefined && !isMailAddress(to))
    throw new TypeError(`forms() needs one mail address for "to", and got "${to}".`)

  const submit = async () => (await import('./submit.ts')).submitAction(to, limit, messages)
  const jobs = async () => (await import('./jobs.ts')).jobs(keepDays, messages)
  const manage = async () => (await import('./manage.ts')).manage(keepDays)
  return defineModule({
    name: 'forms',
    // What visitors wrote must not outlive its time in each ordinary backup.
    excludeFromExport: true,
    migrations: { load: () => import('./migrations.ts'), steps: 1 },
    acceptsPost: ({ request }) => new URL(request.url).searchParams.has('form'),
    action: { load: submit },
    queues: { announce: { load: jobs } },
    cron: { load: jobs },
    screens: { load: manage },
    status: { load: manage },
  })
}
