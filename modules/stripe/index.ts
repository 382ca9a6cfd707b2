import { defineModule, type Module, route } from 'flexedge'
import * as v from 'valibot'
import { type Account, accountsOf, type Settings } from './accounts.ts'
import { backfillStep, MIGRATIONS } from './backfill.ts'
import { openPortal, takeReturn } from './buyer-routes.ts'
import { PORTAL_ROUTE } from './fulfil.ts'
import { maintenance } from './maintenance.ts'
import { HOUR_MS } from './money.ts'
import { stripeScreen } from './screen.ts'
import { takeEvent } from './webhook.ts'

export interface StripeOptions {
  /** The names of further accounts. `eu` has `STRIPE_SECRET_KEY_EU`, and `/eu` after the module's two addresses. */
  accounts?: readonly string[]
  /** How long access lasts after a renewal has failed. By default 3. */
  graceDays?: number
}

function problemsOf({
  key,
  keySetting,
  webhookSecret,
  secretSetting,
}: Account): (string | false)[] {
  return [
    key !== '' &&
      !/^[sr]k_(?:test|live)_/.test(key) &&
      `${keySetting} is no secret key: those begin with sk_ or rk_`,
    webhookSecret !== '' &&
      !webhookSecret.startsWith('whsec_') &&
      `${secretSetting} is no signing secret: those begin with whsec_`,
    key !== '' &&
      !webhookSecret &&
      `${secretSetting} is not set, so refunds, renewals and buyers who do not return are missed`,
    webhookSecret !== '' && !key && `${keySetting} is not set, so no purchase can be recorded`,
  ]
}

const routes = (settings: Settings): ReturnType<typeof route>[] => [
  ...['', '/{account}'].flatMap((account) => [
    route({
      method: 'POST',
      path: `/webhooks/stripe${account}`,
      access: 'open',
      summary: "Takes a signed event from Stripe, and brings its checkout's purchase up to date",
      takes: 'application/json',
      result: v.object({ result: v.string() }),
      handle: (ctx) => takeEvent(ctx, settings),
    }),
    route({
      method: 'GET',
      path: `/stripe/return${account}`,
      access: 'open',
      summary:
        'Where a Payment Link sends its buyer, with "session_id". It opens that purchase in their browser.',
      handle: (ctx) => takeReturn(ctx, settings),
    }),
  ]),
  route({
    method: 'POST',
    path: PORTAL_ROUTE,
    access: 'anyone',
    summary: "Redirects a signed-in member to Stripe's billing portal for one of their purchases",
    form: true,
    body: v.object({
      purchase: v.pipe(v.string(), v.digits(), v.transform(Number)),
      language: v.optional(v.string(), ''),
    }),
    handle: (ctx) =>
      openPortal(ctx, settings, ctx.body.purchase, ctx.languageFor(ctx.body.language)),
  }),
]

/**
 * Records what is bought through Stripe's Payment Links, for the members module. It needs the package `stripe`.
 *
 * @example
 * createWorker({ templates, modules: [mail(), members(), stripe({ graceDays: 7 })] })
 */
export function stripe({ accounts = [], graceDays = 3 }: StripeOptions = {}): Module {
  const stray = accounts.find((name) => !/^[a-z][a-z\d]*$/.test(name) || name === 'main')
  if (stray !== undefined)
    throw new TypeError(
      `stripe() cannot name an account "${stray}". Use small letters and digits, and not "main".`,
    )
  if (!(graceDays >= 0 && graceDays <= 365))
    throw new TypeError('stripe() needs graceDays from 0 to 365.')
  const settings: Settings = {
    names: ['', ...new Set(accounts)],
    graceMs: Math.round(graceDays * 24 * HOUR_MS),
  }

  return defineModule({
    name: 'stripe',
    requires: ['members'],
    // A staging site that got a backup would go on with its backfills.
    private: true,
    migrations: MIGRATIONS,
    routes: () => routes(settings),
    queues: { backfill: { step: (_jobs, ctx) => backfillStep(ctx, settings) } },
    cron: (ctx) => maintenance(ctx, settings),
    screens: [stripeScreen(settings)],
    missingSettings: (env) =>
      accountsOf(env, settings).flatMap((account) => [
        !account.key && account.keySetting,
        !account.webhookSecret && account.secretSetting,
      ]),
    status: ({ env }) => accountsOf(env, settings).flatMap(problemsOf),
  })
}
