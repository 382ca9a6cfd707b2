import { defineModule, type Module } from 'flexedge/module'

// So that `Bindings` has the module's settings.
export type {} from './audience.ts'

export interface MailchimpOptions {
  /** For an address that is new to the audience. By default `pending`, for which Mailchimp asks them to confirm. */
  statusIfNew?: 'pending' | 'subscribed'
}

/**
 * Adds buyers to a Mailchimp audience, with a tag for each product. Whoever has unsubscribed stays so.
 *
 * @example
 * createWorker({ templates, modules: [mail(), members(), stripe(), mailchimp()] })
 */
export function mailchimp({ statusIfNew = 'pending' }: MailchimpOptions = {}): Module {
  if (!['pending', 'subscribed'].includes(statusIfNew))
    throw new TypeError('mailchimp() needs "pending" or "subscribed" for statusIfNew.')

  const load = async () => (await import('./manage.ts')).manage(statusIfNew)
  return defineModule({
    name: 'mailchimp',
    requires: ['members'],
    excludeFromExport: true,
    migrations: { load, steps: 1 },
    queues: { purchased: { load }, resync: { load, task: true } },
    screens: { load },
    missingSettings: { load },
    status: { load },
  })
}
