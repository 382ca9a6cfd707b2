import {
  type Bindings,
  type ModuleContext,
  type ModulePart,
  PauseQueue,
  sql,
} from 'flexedge/module'
import { linkMessage, MESSAGES } from './link-message.ts'
import { type Letter, parseSender, type Sender, sendMail } from './message.ts'
import type { MailOptions } from './module.ts'
import { print, transportOf, Undeliverable } from './transports.ts'

/** For so long a mail is tried, and then for so long its failure is reported. */
const WEEK_MS = 7 * 24 * 60 * 60 * 1000

/** A mail sits out a rate limit that ends this soon, once. */
const SHORT_WAIT_MS = 2_000

const NO_TRANSPORT =
  'No mail can be sent: add the binding EMAIL to wrangler.toml, or set RESEND_API_KEY'
const NO_SENDER =
  'No mail can be sent: set MAIL_FROM to an address such as "Studio <mail@example.com>"'

export function manage({
  from,
  words,
  messages = words,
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
    try {
      await transport(letter, sender, id)
    } catch (error) {
      if (!(error instanceof PauseQueue) || error.ms > SHORT_WAIT_MS) throw error
      // A paused queue may wait a minute for cron, which is long for a sign-in link.
      await scheduler.wait(error.ms)
      await transport(letter, sender, id)
    }
  }

  async function send(
    letter: Letter,
    { env, db, jobId }: ModuleContext & { jobId: string },
  ): Promise<void> {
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
  }

  return {
    migrations: [
      [
        'CREATE TABLE mail_failures (at INTEGER NOT NULL, recipients TEXT NOT NULL, subject TEXT NOT NULL, error TEXT NOT NULL) STRICT',
      ],
    ],
    queues: {
      send,
      async bulk(letter: Letter, ctx) {
        await send(letter, ctx)
        try {
          if (letter.bulk?.next) await ctx.db.write([ctx.queue(letter.bulk.next).add()])
        } catch (error) {
          // Another try would send the mail again.
          console.error('The job after a bulk mail was not queued:', error)
        }
      },
    },
    signInLinks: {
      isReady: (env) => Boolean(env.FLEXEDGE_DEV || (transportOf(env) && senderOf(env))),
      send: (link, ctx) =>
        ctx.db.write([sendMail(ctx, linkMessage(link, { ...MESSAGES, ...messages }, ctx))]),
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
