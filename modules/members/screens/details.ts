/** A member's products and payments, for a dialog. */

import { type ModuleContext, type Sql, sql } from 'flexedge/module'
import { isOf, isOpen, readHoldings } from '../grants.ts'
import { readMembers } from '../ownership.ts'
import { readProducts } from '../products.ts'
import { type Payment, STATES } from '../purchase.ts'
import { inUnits } from '../units.ts'
import type { Table } from './dialogs.ts'

export const money = (label: string, hidden?: boolean) =>
  ({ label, type: 'money', hidden }) as const

/** A column's keys as their labels. */
export const labelled = (column: Sql, labels: Readonly<Record<string, string>>): Sql =>
  sql`(${JSON.stringify(labels)} ->> ${column})`

export const KINDS: Record<Payment['kind'], string> = {
  purchase: 'Purchase',
  renewal: 'Renewal',
  change: 'Change',
  unpaid: 'Unpaid',
}

type Row = Table['rows'][number]

const MAX_PAYMENTS = 200

/** Of the purchases that meet a condition, the latest first. */
export async function paymentsTable({ db }: ModuleContext, condition: Sql): Promise<Table> {
  return {
    columns: {
      at: { label: 'Date', type: 'date' },
      kind: 'Kind',
      items: 'Products',
      paid: money('Paid'),
      refunded: money('Refunded'),
      currency: 'Currency',
    },
    rows: await db.read(sql<Row>`
      SELECT at, ${labelled(sql`kind`, KINDS)} AS kind, items, payment.currency,
        ${inUnits(sql`payment.paid`)} AS paid, ${inUnits(sql`payment.refunded`)} AS refunded
      FROM member_purchases AS purchase CROSS JOIN member_payments AS payment ON purchase_id = purchase.id
      WHERE ${condition} ORDER BY payment.id DESC LIMIT ${MAX_PAYMENTS}`),
  }
}

export async function holdingsTable(ctx: ModuleContext, email: string): Promise<Table> {
  const [products, holdings] = await Promise.all([readProducts(ctx), readHoldings(ctx, [email])])
  return {
    columns: {
      product: 'Product',
      state: 'State',
      access: 'Access',
      since: { label: 'Since', type: 'date' },
    },
    rows: holdings.map((holding) => ({
      product:
        products.find((product) => isOf(product, holding))?.title ??
        `${holding.title ?? 'A product'} (no page)`,
      state: holding.state === 'free' ? 'Free access' : STATES[holding.state],
      access: isOpen(holding) ? 'Yes' : 'No',
      since: holding.created,
    })),
  }
}

export async function memberDetails(
  ctx: ModuleContext,
  buyer: string,
): Promise<{ title: string; text?: string; tables: Table[] }> {
  const [[member], ...tables] = await Promise.all([
    readMembers(ctx, [buyer]),
    holdingsTable(ctx, buyer),
    paymentsTable(ctx, sql`buyer = ${buyer}`),
  ])
  const metadata = [
    member ? member.name : 'There is no account.',
    tables[0].rows.length === 0 && 'No products.',
  ]
  return {
    title: buyer.includes('@') ? buyer : 'No member',
    text: metadata.filter(Boolean).join('\n'),
    tables,
  }
}
