/** Fresh access links and news for buyers, and how far each mailing is. */

import { field } from 'flexedge'
import { action, type ModuleContext, screen, sql } from 'flexedge/module'
import { addressesIn, issueAt } from '../addresses.ts'
import { owns, readHoldings } from '../grants.ts'
import { WEEK_MINUTES } from '../mail/access.ts'
import { addMailing, type Mailing, recipientsOf } from '../mail/mailings.ts'
import { durationIn, MINUTES } from '../mail/messages.ts'
import type { Settings } from '../options.ts'
import { type Member, readMembers } from '../ownership.ts'
import type { Product } from '../products.ts'
import {
  type Action,
  addressField,
  addressOfRow,
  counted,
  DRY_RUN,
  originOf,
  productChoice,
  type ScreenContext,
  startMailing,
  type Table,
  titlesOf,
} from './dialogs.ts'

const MAX_SHOWN = 50

/** Each chosen address, or else the first of all who have a product, with what its mail would lead to. */
async function preview(
  ctx: ModuleContext,
  products: readonly Product[],
  addresses: readonly string[],
): Promise<{ total: number; table: Table }> {
  const recipients = recipientsOf(ctx, products, addresses)
  const [[{ total = 0 } = {}], members] = await Promise.all([
    ctx.db.read(sql<{ total: number }>`SELECT count(*) AS total FROM ${recipients}`),
    addresses.length > 0
      ? readMembers(ctx, addresses)
      : ctx.db.read(sql<Member>`SELECT * FROM ${recipients} ORDER BY id LIMIT ${MAX_SHOWN}`),
  ])
  const shown = addresses.length > 0 ? addresses : members.map(({ email }) => email)
  const holdings = Map.groupBy(await readHoldings(ctx, shown), ({ owner }) => owner)
  const describe = (email: string): string => {
    const member = members.find((each) => each.email === email)
    if (!member || member.isStaff) return `No mail: ${member ? 'an editor' : 'no account'}`
    return (
      titlesOf(products.filter((product) => owns(holdings.get(email) ?? [], product))) ||
      'No mail: has none of these'
    )
  }
  return {
    total,
    table: {
      columns: { email: 'Address', links: 'Links to' },
      rows: shown.map((email) => ({ email, links: describe(email) })),
    },
  }
}

async function dryRun(
  ctx: ScreenContext,
  settings: Settings,
  title: string,
  products: readonly Product[],
  given: Omit<Mailing, 'pageIds' | 'origin'>,
): Promise<Action> {
  const { total, table } = await preview(ctx, products, given.addresses)
  const who = counted(total, 'member')
  const cut = total > table.rows.length ? ` These are the first ${table.rows.length}.` : ''
  return action({
    label: 'Mailing: dry run',
    confirm: `${DRY_RUN} ${who} would get a mail, whose link works for ${durationIn(given.minutes, 'en')}.${cut}${given.opening ? `\n\nSubject: ${given.subject}\n\n${given.opening}` : ''}`,
    tables: [table],
    submit: 'Send',
    async run() {
      if (total === 0) return 'Nobody was mailed'
      await ctx.db.write([
        addMailing(
          title,
          { ...given, pageIds: products.map(({ id }) => id), origin: originOf(ctx) },
          total,
        ),
      ])
      await startMailing(ctx, settings)
      return {
        title: 'The mailing has started',
        text: `It goes to ${who}. Mailings shows how far it is.${cut}`,
        tables: [table],
      }
    },
  })
}

export const linksAction = (settings: Settings): Action => ({
  label: 'Send access links…',
  icon: 'link',
  async run(ctx) {
    const [products, address] = await Promise.all([productChoice(ctx, true), addressOfRow(ctx)])
    return action({
      label: 'Send access links',
      submit: 'Dry run',
      fields: {
        addresses: addressField(
          'Without any, all who have one of the products. Each gets links only to what they have.',
          address,
          false,
        ),
        products: products.field,
        count: field.number({
          label: 'Valid for',
          required: true,
          integer: true,
          min: 1,
          default: 1,
          columnWidth: 50,
        }),
        unit: field.options({
          label: 'Unit',
          options: { minute: 'minutes', hour: 'hours', day: 'days' },
          default: 'day',
          columnWidth: 50,
        }),
      },
      run({ values }) {
        const minutes = (values.count ?? 1) * MINUTES[values.unit.key]
        if (minutes > WEEK_MINUTES) throw issueAt('count', 'A link is valid for a week at most')
        const chosen = products.chosen(values.products)
        return dryRun(ctx, settings, `Access links: ${titlesOf(chosen)}`, chosen, {
          reason: 'links',
          minutes,
          addresses: addressesIn(values.addresses, 'addresses'),
        })
      },
    })
  },
})

export const newsAction = (settings: Settings): Action => ({
  label: 'Notify buyers…',
  async run(ctx) {
    const products = await productChoice(ctx)
    return action({
      label: 'Notify buyers of new content',
      submit: 'Dry run',
      fields: {
        products: products.field,
        subject: field.text({ label: 'Subject', required: true, maxLength: 200 }),
        opening: field.textarea({
          label: 'Message',
          required: true,
          maxLength: 5_000,
          notes:
            'It goes to all who have one of the products, followed by a link that signs them in.',
        }),
      },
      run: ({ values: { subject, opening, ...values } }) =>
        dryRun(ctx, settings, subject, products.chosen(values.products), {
          reason: 'news',
          minutes: WEEK_MINUTES,
          addresses: [],
          subject,
          opening,
        }),
    })
  },
})

export const mailingsScreen = screen({
  name: 'mailings',
  title: 'Mailings',
  group: 'Members',
  access: 'admin',
  empty: 'Access links and news for buyers are listed here once they are sent.',
  columns: {
    title: 'Mailing',
    created: { label: 'Started', type: 'date' },
    sent: { label: 'Mails queued', type: 'number' },
    total: { label: 'Planned', type: 'number' },
    failed: { label: 'Skipped', type: 'number' },
    state: 'State',
  },
  rows: () =>
    sql`SELECT *, iif(plan IS NOT NULL, 'Under way', iif(cursor < 0, 'Stopped', 'Done')) || coalesce('. ' || error, '') AS state FROM member_mailings`,
  async summary({ queue }) {
    const [single, bulk] = await Promise.all([
      queue('mail.send').status(),
      queue('mail.bulk').status(),
    ])
    return {
      'Mails waiting': single.pending + bulk.pending,
      'Last error': bulk.error ?? single.error,
    }
  },
  refresh: 5,
  rowActions: {
    stop: {
      label: 'Stop',
      icon: 'ban',
      confirm: 'The remaining recipients will not be mailed.',
      run: ({ db, id }) =>
        db.write([
          sql`UPDATE member_mailings SET plan = NULL, cursor = -1 WHERE id = ${id} AND plan IS NOT NULL`,
        ]),
    },
  },
})
