import { defineModule, type Module } from 'flexedge/module'
import type { Settings } from './accounts.ts'

// So that `Bindings` has the module's settings.
export type {} from './accounts.ts'

/**
 * The options of `stripe()`.
 *
 * @example
 * const options: StripeOptions = { accounts: ['eu'], graceDays: 7 }
 */
export interface StripeOptions {
  /**
   * The names of further Stripe accounts beside the main one, in lower-case letters and digits. A
   * name is stored with its purchases, so it must never change. It cannot be `main`.
   *
   * @example
   * stripe({ accounts: ['eu'] })
   */
  accounts?: readonly string[]
  /**
   * The number of days for which access lasts after a failed renewal, counted from when it was due.
   * The default is 3, and the maximum is 365.
   *
   * @example
   * stripe({ graceDays: 7 })
   */
  graceDays?: number
}

/**
 * Creates the module that records what is bought through Stripe's Payment Links. It needs
 * `members()` before it, and the npm package `stripe`.
 *
 * @example
 * createWorker({ templates, modules: [mail(), members(), stripe()] })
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
