/** What a module that takes payments, or that hears of them, needs of this one. */

import { type ModuleContext, type Sql, sql } from 'flexedge/module'
import type { Context as HonoContext } from 'hono'
import { ACCOUNT_ROUTE, withQuery } from './paths.ts'
import type { Fetch, RecordOptions } from './record.ts'

// The index file makes this one eager, though no page needs it.
const load = () => import('./ledger-queries.ts')

/**
 * The purchases, for a module that takes payments or reacts to them. The Stripe and Mailchimp
 * modules use nothing else of the members module.
 *
 * @example
 * const titles = await ledger.titles(ctx, ['order-17'])
 */
export const ledger = {
  /**
   * Stores the `Purchase` that `fetch` gets from the seller, and returns `added`, `updated`, or
   * `skipped` if `fetch` returns none. An older answer never replaces a newer one. `fetch` receives
   * `isWanted(productIds)`, which tells whether the purchase is already known or one of those ids
   * has a page.
   *
   * @example
   * declare function fetchOrder(): Promise<Purchase | undefined>
   * await ledger.record(ctx, 'order-17', fetchOrder, { cause: 'checkout' })
   */
  record: async (ctx: ModuleContext, reference: string, fetch: Fetch, options?: RecordOptions) =>
    (await load()).record(ctx, reference, fetch, options),
  /**
   * Opens one purchase for a day in the browser of a buyer who returns from paying, unless another
   * browser came first. It signs nobody in. It returns a redirect to the account page, or undefined
   * for an unknown purchase.
   *
   * @example
   * const response = await ledger.unlock(ctx, 'order-17')
   */
  unlock: async (ctx: ModuleContext & { c: HonoContext }, reference: string) =>
    (await load()).unlock(ctx, reference),
  /**
   * Returns the titles of each purchase's products, by the purchase's reference. A product that has
   * a page gets that page's title.
   *
   * @example
   * const titles = await ledger.titles(ctx, ['order-17'])
   * titles.get('order-17') // ['Build a stool']
   */
  async titles(ctx: ModuleContext, references: readonly string[]): Promise<Map<string, string[]>> {
    // Its caller may change the list while the code loads.
    const copy = [...references]
    return (await load()).titles(ctx, copy)
  },
  /**
   * A table for your queries, with the columns `id`, `reference`, `seller`, `is_test`, `buyer`,
   * `owner`, `name`, `day`, `state`, `check_at` and `customer`. `owner` is the member's address,
   * and is empty if the member was deleted.
   *
   * @example
   * await ctx.db.read(sql`SELECT owner FROM ${ledger.purchases} WHERE state = 'paid'`)
   */
  purchases: sql`(SELECT id, reference, seller, is_test, buyer, owner, name, day, state, check_at, customer FROM member_purchases)`,
  /**
   * Returns a statement that deletes what a seller has sold in test mode.
   *
   * @example
   * await ctx.db.write([ledger.removeTests('my-shop')])
   */
  removeTests: (seller: string): Sql =>
    sql`DELETE FROM member_purchases WHERE is_test AND seller = ${seller}`,
  /**
   * Returns a URL that redirects to the account page in a language. With `unavailable`, that page
   * asks the member to try again in a minute.
   *
   * @example
   * ctx.c.redirect(ledger.accountUrl('en', 'unavailable'), 303)
   */
  accountUrl: (language: string, notice?: 'unavailable'): string =>
    withQuery(ACCOUNT_ROUTE, { notice, language }),
}
