/** Who has which product. It is asked on each request, and nothing derived from it is stored. */

import { inArray, type ModuleContext, type Sql, sql } from 'flexedge/module'
import { hashOfPass, passesIn } from './passes.ts'
import { grantsOf, type Product, type Reader, read, readProductsAt } from './products.ts'
import type { State } from './purchase.ts'

/** For access that does not end. */
export const FOREVER = Number.MAX_SAFE_INTEGER

/** A line of a purchase, or free access. */
export interface Holding {
  owner: string
  state: State | 'free'
  until: number
  language: string
  created: number
  /** Only free access has this, and only a line the others. */
  pageId: number | null
  product: string | null
  title: string | null
  purchaseId: number | null
  renews: number | null
  periodEnd: number | null
  customer: string | null
  portal: string | null
}

const purchaseIds = (emails: readonly string[], passes: readonly string[]): Sql => sql`
  SELECT id FROM member_purchases WHERE buyer IN ${inArray(emails)}
  UNION ALL SELECT id FROM member_purchases WHERE pass IN ${inArray(passes)} AND pass_expires > ${Date.now()}`

/** Selects as `value` the ids of the pages that these addresses and passes may own. `owns` decides. */
export const heldPageIds = (emails: readonly string[], passes: readonly string[] = []): Sql => sql`
  SELECT page_id AS value FROM (${purchaseIds(emails, passes)}) AS bought
    CROSS JOIN member_lines ON purchase_id = bought.id CROSS JOIN member_product_ids AS ids ON ids.product = lower(member_lines.product)
  UNION ALL SELECT page_id FROM member_product_ids WHERE product = ''
  UNION ALL SELECT page_id FROM member_free_access WHERE owner IN ${inArray(emails)}`

/** All that these addresses and passes have or had, the latest first. */
export function readHoldings(
  ctx: Reader,
  emails: readonly string[],
  passes: readonly string[] = [],
): Promise<Holding[]> {
  return read(
    ctx,
    sql`
    SELECT owner, state, until, language, created, NULL AS pageId, product, title, id AS purchaseId, renews,
      period_end AS periodEnd, customer, portal
    FROM member_purchases CROSS JOIN member_lines ON purchase_id = id WHERE id IN (${purchaseIds(emails, passes)})
    UNION ALL SELECT owner, 'free', ${FOREVER}, language, created, page_id, NULL, NULL, NULL, NULL, NULL, NULL, NULL
    FROM member_free_access WHERE owner IN ${inArray(emails)}
    ORDER BY created DESC`,
  )
}

export const isOpen = ({ until }: Holding): boolean => until > Date.now()

export const isOf = (product: Product, holding: Holding): boolean =>
  holding.pageId === null
    ? product.productIds.includes(holding.product ?? '')
    : product.pageIds.includes(holding.pageId)

export const owns = (holdings: readonly Holding[], product: Product): boolean =>
  holdings.some((holding) => isOpen(holding) && isOf(product, holding))

export async function grants(
  user: { email: string } | null,
  ctx: ModuleContext & { request: Request },
): Promise<string[]> {
  const passes = await Promise.all(passesIn(ctx.request).map(hashOfPass))
  if (!user && passes.length === 0) return []
  const emails = user ? [user.email] : []
  const [products, holdings] = await Promise.all([
    readProductsAt(ctx, heldPageIds(emails, passes)),
    readHoldings(ctx, emails, passes),
  ])
  return products.filter((product) => owns(holdings, product)).flatMap(grantsOf)
}
