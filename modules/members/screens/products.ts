/** A row for each of the seller's products and each currency, from the daily sums. */

import { coreTables, type ModuleContext, type Sql, screen, sql } from 'flexedge/module'
import { pagesOf, readLockedPages } from '../locks.ts'
import { productsWith, readProducts } from '../products.ts'
import { inUnits } from '../units.ts'
import { money } from './details.ts'
import type { Table } from './dialogs.ts'
import {
  chartsOf,
  dailySums,
  type Filters,
  filtersFor,
  hasAmounts,
  hasText,
  SALES,
  totalsOf,
  withinAmounts,
  withinDays,
} from './reports.ts'

/** A product's page names it, and else its seller does. */
const titleOf = (ctx: ModuleContext): Sql => sql`coalesce(
  (SELECT page.title FROM ${coreTables(ctx).pagesWith('productIds')} AS page
    WHERE instr(' ' || replace(replace(fields ->> 'productIds', ',', ' '), ';', ' ') || ' ', ' ' || product || ' ')
    ORDER BY status = 'unpublished', id <> original_id, id LIMIT 1),
  sold.title || ' (no page)')`

function products(ctx: ModuleContext, filters: Filters): Sql {
  const text = filters.text.trim()
  return sql`
    SELECT * FROM (
      SELECT currency || ' ' || product AS id, product, ${titleOf(ctx)} AS title, currency, purchases, renewals, paid, refunded FROM (
        SELECT product, currency, title, max(day), sum(purchases) AS purchases, sum(renewals) AS renewals, sum(paid) AS paid, sum(refunded) AS refunded
        FROM member_revenue WHERE product > '' AND ${withinDays(sql`day`, filters)} GROUP BY product, currency) AS sold)
    WHERE instr(lower(title || ' ' || product), lower(${text})) AND ${withinAmounts(sql`paid - refunded`, filters)}`
}

/** Unfiltered, a purchase of several products counts once. */
const sums = (ctx: ModuleContext, filters: Filters): Sql =>
  hasText(filters) || hasAmounts(filters)
    ? sql`SELECT * FROM member_revenue WHERE (product, currency) IN (SELECT product, currency FROM (${products(ctx, filters)})) AND ${withinDays(sql`day`, filters)}`
    : dailySums(filters)

const FIGURES = {
  purchases: { label: 'Purchases', type: 'number' },
  renewals: { label: 'Renewals', type: 'number' },
  paid: money('Paid', true),
  refunded: money('Refunded'),
  net: money('Revenue'),
  currency: 'Currency',
} as const

const AMOUNTS = sql`${inUnits(sql`paid`)} AS paid, ${inUnits(sql`refunded`)} AS refunded, ${inUnits(sql`paid - refunded`)} AS net`

export const productsScreen = screen({
  ...SALES,
  name: 'products',
  title: 'Products',
  ascending: true,
  filters: filtersFor('Title or id', 'Date', 'Revenue'),
  columns: { title: 'Product', product: { label: 'Product id', hidden: true }, ...FIGURES },
  rows: (ctx) =>
    sql`SELECT id, product, title, currency, purchases, renewals, ${AMOUNTS} FROM (${products(ctx, ctx.filters)})`,
  summary: (ctx) => totalsOf(ctx, sums(ctx, ctx.filters)),
  charts: (ctx) => chartsOf(ctx, sums(ctx, ctx.filters)),
  async details(ctx) {
    const [currency = '', productId = ''] = String(ctx.id).split(/ (.*)/s)
    const [all, locked, months] = await Promise.all([
      readProducts(ctx),
      readLockedPages(ctx),
      ctx.db.read(sql<Table['rows'][number]>`
        SELECT month, currency, purchases, renewals, ${AMOUNTS} FROM (
          SELECT substr(day, 1, 7) AS month, currency, sum(purchases) AS purchases, sum(renewals) AS renewals, sum(paid) AS paid, sum(refunded) AS refunded
          FROM member_revenue WHERE product = ${productId} AND currency = ${currency} GROUP BY month)
        ORDER BY month DESC`),
    ])
    const pages = productsWith(all, productId)
    const unlocked = pages
      .flatMap((product) => pagesOf(product, locked))
      .map(({ url }) => decodeURI(url))
    return {
      title: pages[0]?.title ?? productId,
      text:
        pages.length > 0
          ? `Product id: ${productId}\nUnlocks: ${unlocked.join(', ') || 'nothing yet'}`
          : 'No page has this product id, so it unlocks nothing. Its buyers get access as soon as one has.',
      tables: [{ columns: { month: 'Month', ...FIGURES }, rows: months }],
    }
  },
})
