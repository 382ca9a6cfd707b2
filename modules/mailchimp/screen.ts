import { field } from 'flexedge'
import { action, type ModuleContext, screen, sql } from 'flexedge/module'
import { ledger } from 'flexedge/modules/members'
import { audienceOf } from './audience.ts'
import { purchasesWhere, readBuyers, type Scope, within } from './buyers.ts'

type Action = ReturnType<typeof action>

const MAX_SHOWN = 50

async function dryRun(ctx: ModuleContext, scope: Scope, asksFirst: boolean): Promise<Action> {
  const [[{ total = 0, addresses = 0 } = {}], buyers] = await Promise.all([
    ctx.db.read(
      sql<{
        total: number
        addresses: number
      }>`SELECT count(*) AS total, count(DISTINCT owner) AS addresses FROM ${purchasesWhere(within(scope))}`,
    ),
    readBuyers(ctx, within(scope), MAX_SHOWN),
  ])
  const lines = [
    `Nothing has changed yet. Purchases: ${total}. Addresses: ${addresses}.`,
    `Those who have unsubscribed stay so. ${asksFirst ? 'Mailchimp mails each address that is new to it, and asks them to confirm.' : 'Each address that is new to Mailchimp is subscribed.'}`,
    total > MAX_SHOWN && `These are the first ${MAX_SHOWN}.`,
  ]
  return action({
    label: 'Resync: dry run',
    confirm: lines.filter(Boolean).join('\n'),
    tables: [
      {
        columns: { day: 'Bought on', email: 'Address', tags: 'Tags' },
        rows: buyers.map(({ day, email, tags }) => ({ day, email, tags: tags.join(', ') })),
      },
    ],
    submit: 'Start',
    async run({ db, queue }) {
      await db.write([
        sql`INSERT INTO mailchimp_resyncs (started, state, first_day, last_day, email, total)
          VALUES (${Date.now()}, 'Under way', ${scope.first_day}, ${scope.last_day}, ${scope.email}, ${total})`,
        queue('resync').add('run'),
      ])
      return 'The resync has started. It runs fastest while this screen is open.'
    },
  })
}

const isSetUp = ({ env }: ModuleContext): boolean => audienceOf(env, '') !== undefined

async function refusals({ db }: ModuleContext) {
  const rows = await db.read(sql<{ at: number; owner: string; reason: string }>`
    SELECT at, owner, reason FROM mailchimp_refusals CROSS JOIN ${ledger.purchases} ON id = purchase_id WHERE owner <> '' ORDER BY at DESC LIMIT 500`)
  return {
    title: 'Addresses that Mailchimp has refused',
    text:
      rows.length > 0
        ? 'Only a resync tries them again. At most 500 are shown.'
        : 'There are none.',
    tables: [
      {
        columns: {
          at: { label: 'Date', type: 'date' },
          owner: 'Address',
          reason: 'Reason',
        } as const,
        rows,
      },
    ],
  }
}

const number = (label: string) => ({ label, type: 'number' }) as const

export const mailchimpScreen = (asksFirst: boolean): ReturnType<typeof screen> =>
  screen({
    name: 'mailchimp',
    title: 'Mailchimp',
    group: 'Sales',
    icon: 'mail',
    access: 'admin',
    refresh: 2,
    empty: 'New buyers are added to the audience automatically. A resync adds earlier buyers too.',
    columns: {
      started: { label: 'Resync', type: 'date' },
      scope: 'Scope',
      state: 'State',
      total: number('Purchases'),
      sent: number('Sent'),
      unsubscribed: number('Left unsubscribed'),
      refused: number('Refused'),
    },
    rows: () =>
      sql`SELECT *, concat_ws(', ', 'from ' || first_day, 'to ' || last_day, coalesce(nullif(email, ''), 'all addresses')) AS scope FROM mailchimp_resyncs`,
    async summary(ctx) {
      const [buyers, resync] = await Promise.all([
        ctx.queue('purchased').status(),
        ctx.queue('resync').status(),
      ])
      return {
        Audience: isSetUp(ctx)
          ? ctx.env.MAILCHIMP_AUDIENCE_ID
          : 'Set MAILCHIMP_API_KEY and MAILCHIMP_AUDIENCE_ID',
        'Buyers waiting': buyers.pending,
        'Last error': resync.error ?? buyers.error,
      }
    },
    actions: {
      resync: action({
        label: 'Resync…',
        when: isSetUp,
        submit: 'Dry run',
        fields: {
          from: field.date({ label: 'Bought from', columnWidth: 50 }),
          to: field.date({ label: 'Bought to', columnWidth: 50 }),
          email: field.email('Only this address'),
        },
        run: (ctx) =>
          dryRun(
            ctx,
            {
              first_day: ctx.values.from,
              last_day: ctx.values.to,
              email: ctx.values.email.toLowerCase(),
            },
            asksFirst,
          ),
      }),
      refusals: { label: 'Refused addresses', run: refusals },
    },
    rowActions: {
      stop: {
        label: 'Stop',
        icon: 'ban',
        run: ({ db, id }) =>
          db.write([
            sql`UPDATE mailchimp_resyncs SET state = 'Stopped' WHERE id = ${id} AND state = 'Under way'`,
          ]),
      },
    },
  })
