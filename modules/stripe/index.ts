import { defineModule, type Module } from 'flexedge/module'
import type { Settings } from './accounts.ts'

// So that `Bindings` has the module's settings.
export type {} from './accounts.ts'

export interface StripeOptions {
  /** The names of further accounts. `eu` has `STRIPE_SECRET_KEY_EU`, and `/eu` after the module's two addresses. */
  accounts?: readonly string[]
  /** How long access lasts after a renewal has failed. By default 3. */
  graceDays?: number
}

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
    graceMs: Math.round(graceDays * 24 * 60 * 60_000),
  }

  const jobs = async () => (await import('./jobs.ts')).jobs(settings)
  const manage = async () => (await import('./manage.ts')).manage(settings)
  return defineModule({
    name: 'stripe',
    requires: ['members'],
    // A staging site that got a backup would go on with its backfills.
    excludeFromExport: true,
    migrations: { load: () => import('./migrations.ts'), steps: 1 },
    routes: {
      load: async () => (await import('./routes.ts')).stripeRoutes(settings),
      paths: [
        'POST /webhooks/stripe',
        'POST /webhooks/stripe/{account}',
        'GET /stripe/return',
        'GET /stripe/return/{account}',
        'POST /stripe/portal',
      ],
    },
    queues: { backfill: { load: jobs, task: true } },
    cron: { load: jobs },
    screens: { load: manage },
    missingSettings: { load: manage },
    status: { load: manage },
  })
}
