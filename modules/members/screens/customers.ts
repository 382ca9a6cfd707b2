/** A row for each buyer and each currency, the highest lifetime value first. */

import { identifier, type Sql, screen, sql } from 'flexedge/module'
import { inUnits } from '../units.ts'
import { memberDetails, money } from './details.ts'
import {
  dailySums,
  type Filters,
  filtersFor,
  hasAmounts,
  hasDays,
  hasText,
  purchasesWith,
  SALES,
  totalsOf,
  withinAmounts,
  withinDays,
} from './reports.ts'

function customers(filters: Filters, isExport = false): Sql {
  const passes = sql`${withinAmounts(sql`net`, filters)} AND ${withinDays(sql`last_day`, filters)}`
  if (hasText(filters))
    return sql`(SELECT * FROM member_customers INDEXED BY member_customers_by_buyer
      WHERE buyer IN (SELECT buyer FROM member_purchases WHERE id IN ${purchasesWith(filters.text)}) AND ${passes})`
  if (isExport || !(hasDays(filters) || hasAmounts(filters)))
    return sql`(SELECT * FROM member_customers WHERE ${withinAmounts(sql`+net`, filters)} AND ${withinDays(sql`+last_day`, filters)})`
  const index = identifier(
    hasDays(filters) ? 'member_customers_by_day' : 'member_customers_by_value',
  )
  return sql`(SELECT * FROM member_customers INDEXED BY ${index} WHERE ${passes})`
}

const sums = (filters: Filters): Sql =>
  hasText(filters) || hasDays(filters) || hasAmounts(filters)
    ? sql`SELECT currency, purchases, renewals, net + refunded AS paid, refunded FROM ${customers(filters)}`
    : dailySums(filters)

export const customersScreen = screen({
  ...SALES,
  name: 'customers',
  title: 'Customers',
  filters: filtersFor('Address, name or product', 'Last purchase', 'Lifetime value'),
  columns: {
    email: 'Address',
    name: 'Name',
    purchases: { label: 'Purchases', type: 'number' },
    renewals: { label: 'Renewals', type: 'number' },
    refunded: money('Refunded'),
    net: money('Lifetime value'),
    currency: 'Currency',
    first_at: { label: 'First purchase', type: 'date', hidden: true },
    last_at: { label: 'Last purchase', type: 'date' },
  },
  rows: ({ filters, isExport }) => sql`
    SELECT id, iif(instr(buyer, '@'), buyer, '(no member)') AS email, name, purchases, renewals, currency, first_at, last_at,
      ${inUnits(sql`refunded`)} AS refunded, ${inUnits(sql`net`)} AS net
    FROM ${customers(filters, isExport)}`,
  summary: (ctx) => totalsOf(ctx, sums(ctx.filters)),
  details: (ctx) => memberDetails(ctx, String(ctx.id).split(' ')[2] ?? ''),
})
