import { type Bindings, type ModulePart, sql } from 'flexedge'
import { linkMessage, MESSAGES } from './link-message.ts'
import { type Letter, parseSender, type Sender, sendMail } from './message.ts'
import type { MailOptions } from './module.ts'
import { print, transportOf, Undeliverable } from './transports.ts'

/** For so long a mail is tried, and then for so long its failure is reported. */
const WEEK_MS = 7 * 24 * 60 * 60 * 1000

const NO_TRANSPORT =
  'No mail can be sent: add the binding EMAIL to wrangler.toml, or set RESEND_API_KEY'
const NO_SENDER =
  'No mail can be sent: set MAIL_FROM to an address such as "Studio <mail@example.com>"'

export function manage({
  from,
  words,
}: MailOptions): ModulePart<
  'migrations' | 'queues' | 'signInLinks' | 'missingSettings' | 'status'
> {
  const senderOf = (env: Bindings): Sender | undefined => parseSender(env.MAIL_FROM || from)

  async function deliver(letter: Letter, env: Bindings, id: string): Promise<void> {
    if (letter.expires && letter.expires <= Date.now())
      throw new Undeliverable('It expired before it could go out.')
    if (env.FLEXEDGE_DEV) return print(letter)
    const [transport, sender] = [transportOf(env), senderOf(env)]
    if (!transport || !sender) throw new Error(transport ? NO_SENDER : NO_TRANSPORT)
    await transport(letter, sender, id)
  }

  return {
    migrations: [
      [
        'CREATE TABLE mail_failures (at INTEGER NOT NULL, recipients TEXT NOT NULL, subject TEXT NOT NULL, error TEXT NOT NULL) STRICT',
      ],
    ],
    queues: {
      async send(letter: Letter, { env, db, jobId }) {
        try {
          await deliver(letter, env, jobId)
        } catch (error) {
          const now = Date.now()
          if (!(error instanceof Undeliverable) && now - letter.queued < WEEK_MS) throw error
          await db.writeOnce(jobId, [
            sql`DELETE FROM mail_failures WHERE at < ${now - WEEK_MS}`,
            sql`INSERT INTO mail_failures VALUES (${now}, ${letter.to.join(', ')}, ${letter.subject}, ${(error as Error).message})`,
          ])
        }
      },
    },
    signInLinks: {
      isReady: (env) => Boolean(env.FLEXEDGE_DEV || (transportOf(env) && senderOf(env))),
      send: (link, ctx) =>
        ctx.db.write([sendMail(ctx, linkMessage(link, { ...MESSAGES, ...words }, ctx))]),
    },
    missingSettings: (env) =>
      env.FLEXEDGE_DEV
        ? []
        : [
            !transportOf(env) && 'RESEND_API_KEY or the binding EMAIL',
            !senderOf(env) && 'MAIL_FROM',
          ],
    async status({ env, db }) {
      const failures = await db.read(sql<{ recipients: string; subject: string; error: string }>`
        SELECT * FROM mail_failures WHERE at >= ${Date.now() - WEEK_MS} ORDER BY at DESC LIMIT 20`)
      return [
        // A site that has no transport hears of that with its first mail, which waits.
        transportOf(env) && !senderOf(env) && NO_SENDER,
        ...failures.map(
          ({ recipients, subject, error }) =>
            `The mail "${subject}" to ${recipients} was given up. ${error}`,
        ),
      ]
    },
  }
}
