/** The functions of `ledger` that read and write purchases. */

import { inArray, type ModuleContext, sql } from 'flexedge/module'
import type { Context as HonoContext } from 'hono'
import { hashOfPass, newPass, PASS_MS, passesIn, setPasses } from './passes.ts'
import { ACCOUNT_ROUTE, withQuery } from './paths.ts'
import { readProducts, titleOf } from './products.ts'
import type { State } from './purchase.ts'
import { RETURN_MS } from './record.ts'

export { record } from './record.ts'

interface Claim {
  state: State
  language: string
  isClaimable: number
}

export async function unlock(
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

export async function titles(
  ctx: ModuleContext,
  references: readonly string[],
): Promise<Map<string, string[]>> {
  const [products, lines] = await Promise.all([
    readProducts(ctx),
    ctx.db.read(sql<{ reference: string; product: string; title: string }>`
      SELECT reference, product, title FROM member_purchases CROSS JOIN member_lines ON purchase_id = id WHERE reference IN ${inArray(references)}`),
  ])
  return new Map(
    Array.from(
      Map.groupBy(lines, ({ reference }) => reference),
      ([reference, own]) => [reference, [...new Set(own.map((line) => titleOf(products, line)))]],
    ),
  )
}
