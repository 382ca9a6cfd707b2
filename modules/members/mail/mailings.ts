/** Access mails to many members. They are queued a few at a time, so that their links are fresh and a mailing can be stopped. */

import { coreTables, inArray, type ModuleContext, type Sql, sql } from 'flexedge/module'
import { owns, readHoldings } from '../grants.ts'
import { readLockedPages } from '../locks.ts'
import type { AccessMail, Settings } from '../options.ts'
import { MEMBER, type Member, ownsAny } from '../ownership.ts'
import {
  type Catalogue,
  originalsOf,
  type Product,
  readProductPages,
  toCatalogue,
} from '../products.ts'
import { accessMail, entryFor, type Letter } from './access.ts'

export interface Mailing {
  reason: Exclude<AccessMail['reason'], 'purchase'>
  /** Each member hears only of those that they have. */
  pageIds: readonly number[]
  /** Without any, all who have one of the products. */
  addresses: readonly string[]
  minutes: number
  origin: string
  subject?: string
  opening?: string
}

/** About what one invocation sends on the free plan. */
const MAX_WAITING = 15

const chosenBy = ({ pageIds }: Pick<Mailing, 'pageIds'>, products: readonly Product[]): Product[] =>
  products.filter(({ id }) => pageIds.includes(id))

export const recipientsOf = (
  ctx: ModuleContext,
  products: readonly Product[],
  addresses: readonly string[],
): Sql => sql`(
  SELECT ${MEMBER} FROM ${coreTables(ctx).users} AS member
  WHERE ${addresses.length > 0 ? sql`email IN ${inArray(addresses)}` : sql`true`} AND NOT is_staff AND ${ownsAny(products)})`

export const addMailing = (title: string, mailing: Mailing, total: number): Sql => sql`
  INSERT INTO member_mailings (created, title, plan, cursor, sent, total) VALUES (${Date.now()}, ${title}, ${JSON.stringify(mailing)}, 0, 0, ${total})`

async function lettersFor(
  ctx: ModuleContext,
  mailing: Mailing,
  catalogue: Catalogue,
  members: readonly Member[],
): Promise<Letter[]> {
  const [holdings, locked] = await Promise.all([
    readHoldings(
      ctx,
      members.map(({ email }) => email),
    ),
    readLockedPages(
      ctx,
      sql`SELECT value AS id FROM ${inArray(catalogue().flatMap(({ pageIds }) => pageIds))}`,
    ),
  ])
  return members.flatMap((member) => {
    const own = holdings.filter(({ owner }) => owner === member.email)
    const language = own[0]?.language ?? ''
    const products = chosenBy(mailing, catalogue(language))
      .filter((product) => owns(own, product))
      .map((product) => entryFor(product, locked, language))
    return products.length > 0 ? { ...mailing, member, language, products } : []
  })
}

/** Queues the next mails of the mailing that has the fewest left, so that one buyer's link never waits behind news for all. */
export async function continueMailing(ctx: ModuleContext, settings: Settings): Promise<void> {
  const [row] = await ctx.db.read(sql<{
    id: number
    created: number
    plan: string
    cursor: number
    total: number
  }>`
    SELECT id, created, plan, cursor, total FROM member_mailings WHERE plan IS NOT NULL ORDER BY total - sent, id LIMIT 1`)
  if (!row) return
  const mailing: Mailing = JSON.parse(row.plan)
  const [catalogue, { pending }] = await Promise.all([
    readProductPages(
      ctx,
      originalsOf(ctx, sql`SELECT value FROM ${inArray(mailing.pageIds)}`),
    ).then(toCatalogue),
    ctx.queue('mail.bulk').status(),
  ])
  const room = MAX_WAITING - (row.cursor === 0 ? 0 : pending)
  if (room <= 0) return
  const found = await ctx.db.read(sql<Member>`
    SELECT * FROM ${recipientsOf(ctx, chosenBy(mailing, catalogue()), mailing.addresses)} WHERE id > ${row.cursor} ORDER BY id LIMIT ${room + 1}`)
  const members = found.slice(0, room)
  const letters = await lettersFor(ctx, mailing, catalogue, members)
  // The last mail calls for the next few, so a run goes on for as long as its plan allows.
  const bulkOf = (letter: Letter): Letter['bulk'] =>
    row.total > 1 ? { next: letter === letters.at(-1) ? 'members.mailing' : undefined } : undefined
  // The site's hook may fail for one member, which must not stop the others' mail.
  const results = await Promise.allSettled(
    letters.map((letter) => accessMail(ctx, settings, { ...letter, bulk: bulkOf(letter) })),
  )
  const mails = results.flatMap((result) => (result.status === 'fulfilled' ? [result.value] : []))
  const errors = results.flatMap((result) =>
    result.status === 'rejected' ? String(result.reason) : [],
  )
  // Its plan has addresses, and goes when it is done. One that was stopped meanwhile stays so.
  await ctx.db.writeOnce(`mailing ${row.id} ${row.created} ${row.cursor}`, [
    ...mails.flat(),
    // A job that has waited for cron would only use up the queries that these mails need.
    ctx.queue('mailing').clear(),
    sql`UPDATE member_mailings SET cursor = iif(cursor < 0, cursor, ${members.at(-1)?.id ?? row.cursor}), sent = sent + ${mails.length},
      failed = failed + ${errors.length}, error = coalesce(${errors.at(-1) ?? null}, error),
      plan = iif(${Number(found.length > room)}, plan, NULL) WHERE id = ${row.id}`,
  ])
}
