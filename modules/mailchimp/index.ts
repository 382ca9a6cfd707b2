import { defineModule, type Module } from 'flexedge/module'

// So that `Bindings` has the module's settings.
export type {} from './audience.ts'

/**
 * The options of `mailchimp()`.
 *
 * @example
 * const options: MailchimpOptions = { statusIfNew: 'pending' }
 */
export interface MailchimpOptions {
  /**
   * The status of an address that is new to the audience. With the default, `pending`, Mailchimp
   * asks its owner to confirm. Use `subscribed` only if you have your buyers' consent.
   *
   * @example
   * mailchimp({ statusIfNew: 'subscribed' })
   */
  statusIfNew?: 'pending' | 'subscribed'
}

/**
 * Creates the module that adds each buyer to a Mailchimp audience, with their name and a tag with
 * the title of each product. It needs `members()`.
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
