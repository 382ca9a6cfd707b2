/** The accounts' addresses for Stripe's dashboard, and backfills. */

import { field } from 'flexedge'
import {
  action,
  coreTables,
  HttpError,
  inArray,
  type ModuleContext,
  screen,
  sql,
} from 'flexedge/module'
import { ledger } from 'flexedge/modules/members'
import type Stripe from 'stripe'
import {
  type Account,
  accountsOf,
  connect,
  explained,
  openAccounts,
  type Settings,
} from './accounts.ts'
import { emailOf, isWithin, listCheckouts, PER_LIST, type Scope } from './backfill.ts'
import { toThousandths } from './money.ts'

type Action = ReturnType<typeof action>

const MAX_LISTS = 5
const MAX_SHOWN = 50

const labelOf = ({ name }: Pick<Account, 'name'>): string => name || 'main'

async function findCheckouts(
  ctx: ModuleContext,
  stripe: Stripe,
  scope: Scope,
): Promise<{ found: Stripe.Checkout.Session[]; hasMore: boolean }> {
  const all: Stripe.Checkout.Session[] = []
  let hasMore = true
  for (let lists = 0; hasMore && lists < MAX_LISTS; lists++) {
    const list = await listCheckouts(stripe, scope, all.at(-1)?.id)
    all.push(...list.data)
    hasMore = list.has_more
  }
  return { found: all.filter((session) => isWithin(ctx, scope, session)), hasMore }
}

async function dryRun(
  ctx: ModuleContext,
  account: Account,
  scope: Scope,
  createsMembers: boolean,
): Promise<Action> {
  const { found, hasMore } = await findCheckouts(ctx, await connect(account), scope).catch(
    (error) => Promise.reject(explained(error)),
  )
  const known = await ctx.db.read(
    sql<{
      reference: string
      owner: string
    }>`SELECT reference, owner FROM ${ledger.purchases} WHERE reference IN ${inArray(found.map(({ id }) => id))}`,
  )
  // One that is known stays with its member, who may have been merged or deleted.
  const addresses = new Set(
    found
      .map(
        (session) =>
          known.find(({ reference }) => reference === session.id)?.owner ?? emailOf(session),
      )
      .filter(Boolean),
  )
  const members = await ctx.db.read(
    sql`SELECT 1 FROM ${coreTables(ctx).users} WHERE email IN ${inArray([...addresses])}`,
  )
  const describe = ({ id, payment_link }: Stripe.Checkout.Session): string =>
    known.some(({ reference }) => reference === id)
      ? 'Brought up to date'
      : payment_link
        ? 'Added'
        : 'Added if a page has one of its products'
  const lines = [
    `Nothing has changed yet. Checkouts found: ${found.length}, of which ${found.length - known.length} are new here.`,
    hasMore &&
      `This looked at the latest ${MAX_LISTS * PER_LIST} only. The backfill goes through all.`,
    `Addresses without an account: ${addresses.size - members.length}. ${createsMembers ? 'They get one' : 'They get none, and so cannot sign in'}. Nobody is mailed.`,
    found.length > MAX_SHOWN && `These are the first ${MAX_SHOWN}.`,
  ]
  return action({
    label: 'Backfill: dry run',
    confirm: lines.filter(Boolean).join('\n'),
    tables: [
      {
        columns: {
          at: { label: 'Date', type: 'date' },
          email: 'Address',
          total: { label: 'Total', type: 'money' },
          currency: 'Currency',
          outcome: 'Expected result',
        },
        rows: found.slice(0, MAX_SHOWN).map((session) => ({
          at: session.created * 1000,
          email: emailOf(session),
          total: toThousandths(session.amount_total ?? 0, session.currency ?? '') / 1000,
          currency: session.currency?.toUpperCase() ?? '',
          outcome: describe(session),
        })),
      },
    ],
    submit: 'Start',
    async run({ db, queue }) {
      await db.write([
        sql`INSERT INTO stripe_backfills (started, state, account, first_day, last_day, email, creates_members)
          VALUES (${Date.now()}, 'Under way', ${scope.account}, ${scope.first_day}, ${scope.last_day}, ${scope.email}, ${Number(createsMembers)})`,
        queue('backfill').add('run'),
      ])
      return 'The backfill has started. It runs fastest while this screen is open.'
    },
  })
}

function chooseScope(ctx: ModuleContext, settings: Settings): Action {
  const accounts = openAccounts(ctx.env, settings)
  const [first] = accounts
  if (!first) throw new HttpError(409, 'Set STRIPE_SECRET_KEY first')
  const account = field.options({
    label: 'Account',
    options: Object.fromEntries(accounts.map((each) => [labelOf(each), { title: labelOf(each) }])),
    default: labelOf(first),
  })
  return action({
    label: 'Backfill from Stripe',
    submit: 'Dry run',
    fields: {
      ...(accounts.length > 1 && { account }),
      from: field.date({ label: 'Bought from', columnWidth: 50 }),
      to: field.date({ label: 'Bought to', columnWidth: 50 }),
      email: field.email('Only this address'),
      members: field.checkbox({
        label: 'Create members for addresses that have no account',
        default: true,
      }),
    },
    run({ values }) {
      const { from, to, email, members } = values
      if (from && to && from > to)
        throw new HttpError(422, 'The dates are swapped', [
          { path: 'to', message: 'This is before the first day' },
        ])
      const chosen = accounts.find((each) => labelOf(each) === Object(values).account?.key) ?? first
      return dryRun(
        ctx,
        chosen,
        { account: chosen.name, first_day: from, last_day: to, email: email.toLowerCase() },
        members,
      )
    },
  })
}

function factsOf(account: Account, origin: string): [string, string][] {
  const { name, key, isLive, keySetting } = account
  const [suffix, of] = name ? [`/${name}`, ` of ${name}`] : ['', '']
  return [
    [`Mode${of}`, key ? (isLive ? 'Live' : 'Test') : `${keySetting} is not set`],
    [`Webhook endpoint${of}`, `${origin}/webhooks/stripe${suffix}`],
    [
      `Redirect after payment${of}`,
      `${origin}/stripe/return${suffix}?session_id={CHECKOUT_SESSION_ID}`,
    ],
  ]
}

const number = (label: string) => ({ label, type: 'number' }) as const

export const stripeScreen = (settings: Settings): ReturnType<typeof screen> =>
  screen({
    name: 'stripe',
    title: 'Stripe',
    group: 'Sales',
    icon: 'credit-card',
    access: 'admin',
    refresh: 2,
    empty: 'A backfill brings in earlier purchases, and those whose events were missed.',
    columns: {
      started: { label: 'Backfill', type: 'date' },
      scope: 'Scope',
      state: 'State',
      added: number('Added'),
      updated: number('Updated'),
      skipped: number('Skipped'),
      failed: number('Failed'),
    },
    rows: () => sql`
      SELECT *, concat_ws(', ', nullif(account, ''), 'from ' || first_day, 'to ' || last_day, coalesce(nullif(email, ''), 'all addresses')) AS scope
      FROM stripe_backfills`,
    async summary({ env, c, queue }) {
      const { origin } = new URL(env.SITE_URL || c.req.url)
      const { error } = await queue('backfill').status()
      return {
        ...Object.fromEntries(
          accountsOf(env, settings).flatMap((account) => factsOf(account, origin)),
        ),
        'The backfill waits, and tries again': error,
      }
    },
    async details({ db, id }) {
      const rows = await db.read(
        sql<{
          checkout: string
          note: string
        }>`SELECT checkout, note FROM stripe_backfill_notes WHERE backfill_id = ${id} ORDER BY note DESC LIMIT 500`,
      )
      return {
        title: 'Backfill',
        text:
          rows.length > 0
            ? 'These were not recorded. At most 500 are shown.'
            : 'It has left nothing out.',
        tables: [{ columns: { checkout: 'Checkout', note: 'Reason' }, rows }],
      }
    },
    actions: { backfill: { label: 'Backfill…', run: (ctx) => chooseScope(ctx, settings) } },
    rowActions: {
      stop: {
        label: 'Stop',
        icon: 'ban',
        run: ({ db, id }) =>
          db.write([
            sql`UPDATE stripe_backfills SET state = 'Stopped' WHERE id = ${id} AND state = 'Under way'`,
          ]),
      },
      resume: {
        label: 'Resume',
        run: ({ db, id, queue }) =>
          db.write([
            sql`UPDATE stripe_backfills SET state = 'Under way' WHERE id = ${id} AND state = 'Stopped'`,
            queue('backfill').add('run'),
          ]),
      },
    },
  })
