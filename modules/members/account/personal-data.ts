/** All that the module holds on a member. */

import { coreTables, identifier, type ModuleContext, type Sql, sql } from 'flexedge/module'
import { inUnits } from '../units.ts'

type Row = Record<string, unknown>

const timestamp = (column: string): Sql =>
  sql`strftime('%Y-%m-%dT%H:%M:%SZ', ${identifier(column)} / 1000, 'unixepoch')`

export async function personalData(ctx: ModuleContext, email: string): Promise<object> {
  const { users, pages } = coreTables(ctx)
  const own = sql`(SELECT id FROM member_purchases WHERE buyer = ${email})`
  const [[account], purchases, lines, payments, freeAccess] = await Promise.all([
    ctx.db.read(sql<Row>`SELECT email, name, roles FROM ${users} WHERE email = ${email}`),
    ctx.db.read(sql<Row>`
      SELECT id, reference, ${timestamp('created')} AS created, email, name, customer, language, state, currency
      FROM member_purchases WHERE id IN ${own} ORDER BY id`),
    ctx.db.read(
      sql<Row>`SELECT purchase_id, product, title, quantity, ${inUnits(sql`amount`)} AS amount FROM member_lines WHERE purchase_id IN ${own}`,
    ),
    ctx.db.read(sql<Row>`
      SELECT purchase_id, reference, kind, ${timestamp('at')} AS at, ${inUnits(sql`paid`)} AS paid, ${inUnits(sql`refunded`)} AS refunded
      FROM member_payments WHERE purchase_id IN ${own} ORDER BY id`),
    ctx.db.read(sql<Row>`
      SELECT (SELECT title FROM ${pages} WHERE id = page_id) AS product, ${timestamp('created')} AS created, language
      FROM member_free_access WHERE owner = ${email}`),
  ])
  const of = (rows: readonly Row[], id: unknown): Row[] =>
    rows.filter(({ purchase_id }) => purchase_id === id).map(({ purchase_id: _id, ...row }) => row)
  return {
    ...account,
    roles: JSON.parse(String(account?.roles ?? '[]')),
    purchases: purchases.map(({ id, ...purchase }) => ({
      ...purchase,
      lines: of(lines, id),
      payments: of(payments, id),
    })),
    freeAccess,
  }
}
