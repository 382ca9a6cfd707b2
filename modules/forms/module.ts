import { defineModule, type Module } from 'flexedge/module'
import { isMailAddress } from 'flexedge/modules/mail'
import type { FormsMessages } from './messages.ts'

/**
 * The options of `forms()`.
 *
 * @example
 * const options: FormsOptions = { to: 'office@example.com', keepDays: 30 }
 */
export interface FormsOptions {
  /**
   * The address that is notified of a submission when the form has no address of its own. By
   * default nobody is notified.
   *
   * @example
   * forms({ to: 'office@example.com' })
   */
  to?: string
  /**
   * The number of days after which a submission is deleted. The default is 90, and `Infinity` keeps
   * submissions for ever.
   *
   * @example
   * forms({ keepDays: 30 })
   */
  keepDays?: number
  /**
   * The number of submissions that one IP address may send in ten minutes. The default is 5. A
   * keyed hash of the address is stored for those ten minutes.
   *
   * @example
   * forms({ limit: 20 })
   */
  limit?: number
  /**
   * Replaces the module's messages, for all languages or by language. A message that you replace
   * loses its shipped translations, so name every language that you need.
   *
   * @example
   * forms({ messages: { subject: { en: 'New message from {form}', de: 'Neues von {form}' } } })
   */
  messages?: Partial<FormsMessages>
  /** @deprecated Use `messages`. */
  words?: Partial<FormsMessages>
}

/**
 * Creates the module that validates and stores the submissions of form blocks, and adds the
 * Submissions screen to the editor. Add `mail()` too, which sends the notifications.
 *
 * @example
 * createWorker({ templates, modules: [forms({ to: 'office@example.com' }), mail()] })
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
