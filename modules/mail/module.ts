import { defineModule, type Module } from 'flexedge/module'
import type { Messages } from './link-message.ts'

export interface MailOptions {
  /** Such as `Studio <mail@example.com>`. The setting `MAIL_FROM` takes its place. */
  from?: string
  /** In place of the messages of invitations and password resets, which go out in the site's default language. */
  messages?: Partial<Messages>
  /** @deprecated Use `messages`. */
  words?: Partial<Messages>
}

/**
 * Sends mail through the outbox, and with it invitations and password resets.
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
