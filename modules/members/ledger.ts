/** What a module that takes payments, or that hears of them, needs of this one. */

import { type ModuleContext, type Sql, sql } from 'flexedge/module'
import type * as Queries from './ledger-queries.ts'
import { ACCOUNT_ROUTE, withQuery } from './paths.ts'

// The index file makes this one eager, though no page needs it.
const load = () => import('./ledger-queries.ts')

export const ledger = {
  record: async (...given: Parameters<typeof Queries.record>) => (await load()).record(...given),
  /**
   * For a buyer's return: opens that one purchase in this browser for a day, if no browser has asked
   * before, and leads to the account page. It signs nobody in. Undefined if the purchase is unknown.
   */
  unlock: async (...given: Parameters<typeof Queries.unlock>) => (await load()).unlock(...given),
  /** The titles of each purchase's products, by its reference. A product's page names it, if it has one. */
  async titles(ctx: ModuleContext, references: readonly string[]): Promise<Map<string, string[]>> {
    // Its caller may change the list while the code loads.
    const copy = [...references]
    return (await load()).titles(ctx, copy)
  },
  /** For queries. `owner` is the address of its member, and empty where that was deleted. */
  purchases: sql`(SELECT id, reference, seller, is_test, buyer, owner, name, day, state, check_at, customer FROM member_purchases)`,
  /** A statement that deletes what a seller has sold in test mode. */
  removeTests: (seller: string): Sql =>
    sql`DELETE FROM member_purchases WHERE is_test AND seller = ${seller}`,
  /** The route that leads to the account page, with `notice` and `language`. */
  accountUrl: (language: string, notice?: 'unavailable'): string =>
    withQuery(ACCOUNT_ROUTE, { notice, language }),
}
