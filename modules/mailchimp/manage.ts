import { type ModulePart, sql } from 'flexedge/module'
import { audienceOf, dataCentreOf, NO_DATA_CENTRE } from './audience.ts'
import { deliver, MIGRATIONS, readBuyers, resyncStep } from './buyers.ts'
import { mailchimpScreen } from './screen.ts'

export const manage = (
  statusIfNew: 'pending' | 'subscribed',
): ModulePart<'migrations' | 'queues' | 'screens' | 'missingSettings' | 'status'> => ({
  migrations: MIGRATIONS,
  queues: {
    async purchased({ reference }: { reference: string }, ctx) {
      const audience = audienceOf(ctx.env, statusIfNew)
      // A resync brings those who bought before it was set up.
      if (!audience) return
      const [buyer] = await readBuyers(ctx, sql`reference = ${reference}`, 1)
      const delivery = buyer && (await deliver(audience, buyer, false))
      if (delivery?.outcome === 'refused') await ctx.db.write([delivery.statement])
    },
    resync: {
      async step(_jobs, ctx) {
        const audience = audienceOf(ctx.env, statusIfNew)
        if (!audience)
          throw new Error('The resync needs MAILCHIMP_API_KEY and MAILCHIMP_AUDIENCE_ID')
        return resyncStep(ctx, audience)
      },
    },
  },
  screens: [mailchimpScreen(statusIfNew === 'pending')],
  missingSettings: (env) => [
    !env.MAILCHIMP_API_KEY && 'MAILCHIMP_API_KEY',
    !env.MAILCHIMP_AUDIENCE_ID && 'MAILCHIMP_AUDIENCE_ID',
  ],
  status: ({ env: { MAILCHIMP_API_KEY: key, MAILCHIMP_AUDIENCE_ID: id } }) => [
    Boolean(key) !== Boolean(id) &&
      'No buyer goes to Mailchimp: it needs both MAILCHIMP_API_KEY and MAILCHIMP_AUDIENCE_ID',
    key && !dataCentreOf(key) && NO_DATA_CENTRE,
  ],
})
