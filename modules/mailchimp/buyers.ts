/** Which purchases go to the audience, and what became of each. */

import { coreTables, type ModuleContext, type Sql, sql } from 'flexedge/module'
import { ledger } from 'flexedge/modules/members'
import { type Audience, type Contact, Refused } from './audience.ts'

export const MIGRATIONS = [
  [
    // `cursor` is the id of the last purchase that it has sent.
    `CREATE TABLE mailchimp_resyncs (
      id INTEGER PRIMARY KEY AUTOINCREMENT,
      started INTEGER NOT NULL,
      state TEXT NOT NULL,
      first_day TEXT,
      last_day TEXT,
      email TEXT NOT NULL,
      total INTEGER NOT NULL,
      cursor INTEGER NOT NULL DEFAULT 0,
      sent INTEGER NOT NULL DEFAULT 0,
      unsubscribed INTEGER NOT NULL DEFAULT 0,
      refused INTEGER NOT NULL DEFAULT 0
    ) STRICT`,
    // It names the purchase and not the address, which so goes when its member is deleted.
    'CREATE TABLE mailchimp_refusals (purchase_id INTEGER PRIMARY KEY, at INTEGER NOT NULL, reason TEXT NOT NULL) STRICT',
  ],
]

export interface Buyer extends Contact {
  /** Of the purchase. */
  id: number
  day: string
}

export interface Scope {
  first_day: string | null
  last_day: string | null
  email: string
}

export const within = ({ first_day, last_day, email }: Scope): Sql =>
  sql`day BETWEEN ${first_day ?? ''} AND ${last_day ?? '~'} AND ${email ? sql`buyer = ${email}` : sql`true`}`

/** Not one that was never paid or was paid back, nor one whose member is deleted. */
export const purchasesWhere = (condition: Sql): Sql => sql`(
  SELECT * FROM ${ledger.purchases} WHERE ${condition} AND owner <> '' AND state NOT IN ('pending', 'failed', 'refunded', 'disputed'))`

/** By the name in their account, which a stranger's checkout with their address does not change. */
export async function readBuyers(
  ctx: ModuleContext,
  condition: Sql,
  limit: number,
): Promise<Buyer[]> {
  const rows = await ctx.db.read(sql<Omit<Buyer, 'tags'> & { reference: string }>`
    SELECT id, reference, day, owner AS email,
      coalesce((SELECT name FROM ${coreTables(ctx).users} WHERE email = owner), purchase.name) AS name
    FROM ${purchasesWhere(condition)} AS purchase ORDER BY id LIMIT ${limit}`)
  const titles = await ledger.titles(
    ctx,
    rows.map(({ reference }) => reference),
  )
  return rows.map(({ reference, ...buyer }) => ({ ...buyer, tags: titles.get(reference) ?? [] }))
}

export interface Delivery {
  outcome: 'sent' | 'unsubscribed' | 'refused'
  /** Notes a refusal, or forgets an earlier one. */
  statement: Sql
}

export async function deliver(
  audience: Audience,
  buyer: Buyer,
  isResync: boolean,
): Promise<Delivery> {
  try {
    const status = await audience.add(buyer, isResync)
    return {
      outcome: ['unsubscribed', 'cleaned'].includes(status) ? 'unsubscribed' : 'sent',
      statement: sql`DELETE FROM mailchimp_refusals WHERE purchase_id = ${buyer.id}`,
    }
  } catch (error) {
    if (!(error instanceof Refused)) throw error
    const reason = error.message.replace(/\S+@\S+/g, 'The address')
    return {
      outcome: 'refused',
      statement: sql`INSERT OR REPLACE INTO mailchimp_refusals VALUES (${buyer.id}, ${Date.now()}, ${reason})`,
    }
  }
}

/** Each takes two of an invocation's fifty subrequests. */
const PER_STEP = 15

export async function resyncStep(ctx: ModuleContext, audience: Audience): Promise<boolean> {
  const [run, next] = await ctx.db.read(
    sql<
      Scope & { id: number; cursor: number }
    >`SELECT * FROM mailchimp_resyncs WHERE state = 'Under way' ORDER BY id LIMIT 2`,
  )
  if (!run) return true
  const buyers = await readBuyers(ctx, sql`id > ${run.cursor} AND ${within(run)}`, PER_STEP)
  const deliveries: Delivery[] = []
  // One by one, since two may be for the same contact. It stops in time for `waitUntil`.
  const deadline = Date.now() + 12_000
  for (const buyer of buyers)
    if (Date.now() < deadline) deliveries.push(await deliver(audience, buyer, true))
  const count = (wanted: Delivery['outcome']): number =>
    deliveries.filter(({ outcome }) => outcome === wanted).length
  const isDone = buyers.length < PER_STEP && deliveries.length === buyers.length
  await ctx.db.write([
    ...deliveries.map(({ statement }) => statement),
    sql`UPDATE mailchimp_resyncs SET cursor = ${buyers[deliveries.length - 1]?.id ?? run.cursor}, state = iif(${Number(isDone)}, 'Done', state),
      sent = sent + ${count('sent')}, unsubscribed = unsubscribed + ${count('unsubscribed')}, refused = refused + ${count('refused')} WHERE id = ${run.id}`,
  ])
  return isDone && !next
}
