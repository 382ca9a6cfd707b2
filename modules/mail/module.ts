import { defineModule, type Module } from 'flexedge/module'
import type { MailMessages } from './link-message.ts'

/**
 * The options of `mail()`.
 *
 * @example
 * const options: MailOptions = { from: 'mail@example.com' }
 */
export interface MailOptions {
  /**
   * The sender of all mail: an address, with or without a name. The setting `MAIL_FROM` overrides
   * it.
   *
   * @example
   * mail({ from: 'Studio <mail@example.com>' })
   */
  from?: string
  /**
   * Replaces the messages of invitations and password resets. These mails go out in the site's
   * default language.
   *
   * @example
   * mail({ messages: { invitationSubject: 'Join us at {host}' } })
   */
  messages?: Partial<MailMessages>
  /** @deprecated Use `messages`. */
  words?: Partial<MailMessages>
}

/**
 * Creates the module that sends queued mail through Resend or Cloudflare Email Service. It also
 * mails invitations and password resets. Under `npm start`, it prints each mail in the terminal and
 * sends none.
 *
 * @example
 * createWorker({ templates, modules: [mail({ from: 'Studio <mail@example.com>' })] })
 */
export function mail(options: MailOptions = {}): Module {
  const load = async () => (await import('./manage.ts')).manage(options)
  return defineModule({
    name: 'mail',
    excludeFromExport: true,
    migrations: { load, steps: 1 },
    queues: { send: { load }, bulk: { load, lowPriority: true } },
    signInLinks: { load },
    missingSettings: { load },
    status: { load },
  })
}
