/** A row for each payment, so that a month's rows and totals have its renewals too. */

import { HttpError, type Sql, screen, sql } from 'flexedge/module'
import { STATES, type State } from '../purchase.ts'
import { inUnits } from '../units.ts'
import { KINDS, labelled, money, paymentsTable } from './details.ts'
import type { Table } from './dialogs.ts'
import {
  chartsOf,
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

/** It names its index, since D1 has no statistics to choose one by. An export goes through them once, in order. */
function payments(filters: Filters, isExport = false, after?: string | number): Sql {
  const isInDays = withinDays(sql`id`, after ? { ...filters, to: String(after) } : filters)
  const passes = sql`${withinAmounts(sql`paid`, filters)} AND ${isInDays}`
  if (hasText(filters))
    return sql`(SELECT * FROM member_payments INDEXED BY member_payments_by_purchase WHERE purchase_id IN ${purchasesWith(filters.text)} AND ${passes})`
  if (hasAmounts(filters) && !hasDays(filters) && !isExport)
    return sql`(SELECT * FROM member_payments INDEXED BY member_payments_by_amount WHERE ${passes})`
  return sql`(SELECT * FROM member_payments WHERE ${withinAmounts(sql`+paid`, filters)} AND ${isInDays})`
}

const sums = (filters: Filters): Sql =>
  hasText(filters) || hasAmounts(filters)
    ? sql`SELECT substr(id, 1, 10) AS day, currency, kind = 'purchase' AS purchases, kind = 'renewal' AS renewals, paid, refunded
        FROM ${payments(filters)} WHERE kind <> 'unpaid'`
    : dailySums(filters)

interface Details {
  id: number
  reference: string
  seller: string
  is_test: number
  owner: string
  email: string
  name: string
  state: State
  customer: string | null
}

export const purchasesScreen = screen({
  ...SALES,
  name: 'purchases',
  title: 'Purchases',
  filters: filtersFor('Address, name, product, currency or id', 'Date', 'Amount'),
  columns: {
    at: { label: 'Date', type: 'date' },
    owner: 'Member',
    name: { label: 'Name', hidden: true },
    email: { label: 'Billed to', hidden: true },
    products: 'Products',
    kind: 'Kind',
    state: 'State',
    paid: money('Paid'),
    refunded: money('Refunded'),
    net: money('Revenue', true),
    currency: { label: 'Currency', hidden: true },
    seller: { label: 'Account', hidden: true },
    checkout: { label: 'Checkout', hidden: true },
    reference: { label: 'Payment', hidden: true },
    customer: { label: 'Customer', hidden: true },
  },
  rows: ({ filters, isExport, after }) => sql`
    SELECT payment.id, at, coalesce(nullif(owner, ''), '(no member)') AS owner, name, email, seller, customer, payment.currency,
      purchase.reference AS checkout, payment.reference,
      (SELECT group_concat(value ->> 1, ', ') FROM json_each(shares)) AS products,
      ${labelled(sql`kind`, KINDS)} || iif(is_test, ' (test)', '') AS kind, ${labelled(sql`state`, STATES)} AS state,
      ${inUnits(sql`payment.paid`)} AS paid, ${inUnits(sql`payment.refunded`)} AS refunded,
      ${inUnits(sql`payment.paid - payment.refunded`)} AS net
    FROM ${payments(filters, isExport, after)} AS payment CROSS JOIN member_purchases AS purchase ON purchase.id = purchase_id`,
  summary: (ctx) => totalsOf(ctx, sums(ctx.filters)),
  charts: (ctx) => chartsOf(ctx, sums(ctx.filters)),
  async details(ctx) {
    const id = sql`(SELECT purchase_id FROM member_payments WHERE id = ${ctx.id})`
    const [[purchase], lines, history] = await Promise.all([
      ctx.db.read(sql<Details>`SELECT * FROM member_purchases WHERE id = ${id}`),
      ctx.db.read(sql<Table['rows'][number]>`
        SELECT title, product, quantity, ${inUnits(sql`amount`)} AS amount, currency, iif(until > ${Date.now()}, 'Yes', 'No') AS access
        FROM member_purchases CROSS JOIN member_lines ON purchase_id = id WHERE id = ${id} ORDER BY position`),
      paymentsTable(ctx, sql`purchase.id = ${id}`),
    ])
    if (!purchase) throw new HttpError(404, 'This payment has changed since the list was loaded')
    const { owner, name, email, state, seller, reference, customer } = purchase
    const metadata = {
      Member: owner,
      'Billed to': `${name} ${email}`.trim(),
      State: STATES[state],
      Account: seller + (purchase.is_test ? ', in test mode' : ''),
      Checkout: reference,
      Customer: customer,
    }
    const columns = {
      title: 'Product',
      product: 'Product id',
      quantity: { label: 'Quantity', type: 'number' },
      amount: money('At checkout'),
      currency: 'Currency',
      access: 'Access',
    } as const
    return {
      title: 'Purchase',
      text: Object.entries(metadata)
        .flatMap(([label, value]) => (value ? `${label}: ${value}` : []))
        .join('\n'),
      tables: [{ columns, rows: lines }, history],
    }
  },
})
