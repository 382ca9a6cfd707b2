/** What a module that takes payments, or that hears of them, needs of this one. */

import { among, type ModuleContext, type Sql, sql } from 'flexedge'
import type { Context as HonoContext } from 'hono'
import { hashOfPass, newPass, PASS_MS, passesIn, setPasses } from './passes.ts'
import { ACCOUNT_ROUTE, withQuery } from './paths.ts'
import { readProducts, titleOf } from './products.ts'
import type { State } from './purchase.ts'
import { RETURN_MS, record } from './record.ts'

interface Claim {
  state: State
  language: string
  isClaimable: number
}

async function unlock(
  ctx: ModuleContext & { c: HonoContext },
  reference: string,
): Promise<Response | undefined> {
  const { c, db } = ctx
  const isClaimable = sql`pass_expires IS NULL AND created > ${Date.now() - RETURN_MS}`
  const [found] = await db.read(sql<Claim>`
    SELECT state, language, ${isClaimable} AS isClaimable FROM member_purchases WHERE reference = ${reference}`)
  if (!found) return undefined
  let notice: string | undefined
  if (found.isClaimable) {
    const pass = newPass()
    const hash = await hashOfPass(pass)
    await db.write([
      sql`UPDATE member_purchases SET pass = ${hash}, pass_expires = ${Date.now() + PASS_MS} WHERE reference = ${reference} AND ${isClaimable}`,
    ])
    // It is set in any case, since it opens nothing unless this request was the first.
    setPasses(c, [...passesIn(c.req.raw), pass])
    notice = ['pending', 'failed'].includes(found.state) ? found.state : 'thanks'
  }
  return c.redirect(withQuery(ACCOUNT_ROUTE, { notice, language: found.language }), 303)
}

async function titles(
  ctx: ModuleContext,
  references: readonly string[],
): Promise<Map<string, string[]>> {
  const [products, lines] = await Promise.all([
    readProducts(ctx),
    ctx.db.read(sql<{ reference: string; product: string; title: string }>`
      SELECT reference, product, title FROM member_purchases CROSS JOIN member_lines ON purchase_id = id WHERE reference IN ${among(references)}`),
  ])
  return new Map(
    Array.from(
      Map.groupBy(lines, ({ reference }) => reference),
      ([reference, own]) => [reference, [...new Set(own.map((line) => titleOf(products, line)))]],
    ),
  )
}

export const ledger = {
  record,
  /**
   * For a buyer's return: opens that one purchase in this browser for a day, if no browser has asked
   * before, and leads to the account page. It signs nobody in. Undefined if the purchase is unknown.
   */
  unlock,
  /** The titles of each purchase's products, by its reference. A product's page names it, if it has one. */
  titles,
  /** For queries. `owner` is the address of its member, and empty where that was deleted. */
  purchases: sql`(SELECT id, reference, seller, is_test, buyer, owner, name, day, state, check_at, customer FROM member_purchases)`,
  /** A statement that deletes what a seller has sold in test mode. */
  removeTests: (seller: string): Sql =>
    sql`DELETE FROM member_purchases WHERE is_test AND seller = ${seller}`,
  /** The route that leads to the account page, with `notice` and `language`. */
  accountUrl: (language: string, notice?: 'unavailable'): string =>
    withQuery(ACCOUNT_ROUTE, { notice, language }),
}
