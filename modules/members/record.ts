/** The one way in which a purchase is written, whether a webhook, the buyer's return or a backfill asks. */

import { HttpError, inArray, type ModuleContext, type Sql, sql } from 'flexedge/module'
import { isMailAddress } from 'flexedge/modules/mail'
import { tidyAddress, tidyName } from './addresses.ts'
import { FOREVER } from './grants.ts'
import { type Product, productsWith, readProducts, titleOf } from './products.ts'
import { type Line, type Purchase, sharesOf, sum } from './purchase.ts'

/** The last argument of `ledger.record()`. */
export interface RecordOptions {
  /**
   * What prompted the call: the seller's event for a checkout, or the buyer's return within 25
   * hours. With either, the buyer gets one access mail as soon as the purchase gives access.
   */
  cause?: 'checkout' | 'return'
  /**
   * Whether to create a member for the buyer's address. By default, one is created at a checkout
   * and for a purchase that is new to the site.
   */
  createsMember?: boolean
  /**
   * The origin of the links in the access mail, for a site that has no `SITE_URL`.
   */
  origin?: string
}

/** Asks the seller. `isWanted` tells whether the purchase is known here, or a product id has a page. */
export type Fetch = (
  isWanted: (productIds: readonly string[]) => boolean,
) => Promise<Purchase | undefined>

interface Stored {
  /** 0 for one that a restore has taken away, of which only the owner is known. */
  version: number
  owner: string
  mail: 'none' | 'owed' | 'queued'
}

/** A checkout is open for a day at most, and its buyer returns at once. */
export const RETURN_MS = 25 * 60 * 60_000

/** A checkout sends about four events at once, and each round has one winner. */
const ATTEMPTS = 6

function savePurchase(
  ctx: ModuleContext,
  reference: string,
  purchase: Purchase,
  { version, owner, mail }: Stored,
): Sql {
  const { seller, isTest, email, name, language, created, state, renews, periodEnd, checkAt } =
    purchase
  const { customer, portal, currency, lines, payments } = purchase
  // A version that is not the expected one becomes NULL, which undoes the whole batch.
  return sql`
    INSERT INTO member_purchases (reference, version, seller, is_test, owner, email, name, language, created, day,
      state, renews, period_end, check_at, customer, portal, items, currency, paid, refunded, renewals, mail)
    VALUES (${reference}, ${version + 1}, ${seller}, ${Number(isTest)}, ${owner}, ${email}, ${name}, ${ctx.languageFor(language)}, ${created}, ${ctx.dayOf(created)},
      ${state}, ${Number(renews)}, ${periodEnd}, ${checkAt}, ${customer}, ${portal}, ${lines.map(({ title }) => title).join(', ')}, ${currency},
      ${sum(payments, ({ paid }) => paid)}, ${sum(payments, ({ refunded }) => refunded)},
      ${payments.filter(({ kind }) => kind === 'renewal').length}, ${mail})
    ON CONFLICT (reference) DO UPDATE SET version = iif(version = ${version}, excluded.version, NULL),
      (state, renews, period_end, check_at, items, paid, refunded, renewals, mail) =
        (excluded.state, excluded.renews, excluded.period_end, excluded.check_at, excluded.items,
          excluded.paid, excluded.refunded, excluded.renewals, excluded.mail)`
}

/** A payment that is as it was stays, so that a renewal writes one row however old its subscription is. */
function saveDetails(
  ctx: ModuleContext,
  reference: string,
  { currency, lines, payments }: Purchase,
): Sql[] {
  const id = sql`(SELECT id FROM member_purchases WHERE reference = ${reference})`
  const lineRows = lines.map(({ product, title, quantity, amount, until }, position) => [
    position,
    product,
    title,
    quantity,
    amount,
    Math.min(until, FOREVER),
  ])
  const paymentRows = payments.map((payment) => {
    const { at, kind, paid, refunded } = payment
    return [
      `${ctx.dayOf(at)} ${at} ${payment.reference}`,
      payment.reference,
      kind,
      at,
      paid,
      refunded,
      JSON.stringify(sharesOf(payment, currency)),
    ]
  })
  const wanted = sql`SELECT value ->> 0, ${id}, value ->> 1, value ->> 2, value ->> 3, ${currency}, value ->> 4, value ->> 5, value ->> 6 FROM ${inArray(paymentRows)}`
  return [
    sql`DELETE FROM member_lines WHERE purchase_id = ${id}`,
    sql`INSERT INTO member_lines SELECT ${id}, value ->> 0, value ->> 1, value ->> 2, value ->> 3, value ->> 4, value ->> 5 FROM ${inArray(lineRows)}`,
    sql`DELETE FROM member_payments WHERE purchase_id = ${id} AND (id, purchase_id, reference, kind, at, currency, paid, refunded, shares) NOT IN (${wanted})`,
    sql`INSERT INTO member_payments ${wanted} WHERE true ON CONFLICT DO NOTHING`,
  ]
}

/** The books keep a deleted member's purchase, without its buyer. */
const NOBODY = { email: '', name: '', customer: null, portal: null }

function statementsFor(
  ctx: ModuleContext,
  reference: string,
  purchase: Purchase,
  old: Stored | undefined,
  options: RecordOptions,
): Sql[] {
  const isCheckout =
    options.cause === 'checkout' ||
    (options.cause === 'return' && purchase.created > Date.now() - RETURN_MS)
  const { createsMember = isCheckout || !old, origin } = options
  const address = tidyAddress(purchase.email)
  const owner = old?.owner ?? (isMailAddress(address) ? address : '')
  if (!old && !owner)
    console.warn(`The purchase ${reference} has no mail address, and so no member`)
  const isErased = old?.owner === ''
  const isOwed = old?.mail !== 'queued' && (isCheckout || old?.mail === 'owed')
  const isDue = isOwed && purchase.lines.some(({ until }) => until > Date.now())
  const mail = isDue ? 'queued' : isOwed ? 'owed' : (old?.mail ?? 'none')
  return [
    savePurchase(ctx, reference, isErased ? { ...purchase, ...NOBODY } : purchase, {
      version: old?.version ?? 0,
      owner,
      mail,
    }),
    ...saveDetails(ctx, reference, purchase),
    ...(owner && createsMember ? [ctx.users.add(owner, tidyName(purchase.name))] : []),
    ...(isDue ? [ctx.queue('*.purchased').add({ reference, origin } satisfies Purchased)] : []),
  ]
}

/** A product goes by its page's title, which is what the owner and the buyer know. */
function withPageTitles(purchase: Purchase, products: readonly Product[]): Purchase {
  const titled = <Each extends Pick<Line, 'product' | 'title'>>(line: Each): Each => ({
    ...line,
    title: titleOf(products, line),
  })
  return {
    ...purchase,
    lines: purchase.lines.map(titled),
    payments: purchase.payments.map((payment) => ({
      ...payment,
      lines: payment.lines.map(titled),
    })),
  }
}

/** The job that each module with a queue `purchased` gets, once for each purchase. */
export interface Purchased {
  reference: string
  origin?: string
}

/**
 * It notes the purchase's version, asks the seller, and writes only if that version still stands. So
 * an older answer never replaces a later one, in whichever order they arrive.
 */
export async function record(
  ctx: ModuleContext,
  reference: string,
  fetch: Fetch,
  options: RecordOptions = {},
): Promise<'added' | 'updated' | 'skipped'> {
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const [[old], products] = await Promise.all([
      ctx.db.read(
        sql<Stored>`SELECT version, owner, mail FROM member_purchases WHERE reference = ${reference}
          UNION ALL SELECT 0, owner, 'none' FROM member_former_owners WHERE reference = ${reference}`,
      ),
      readProducts(ctx),
    ])
    const purchase = await fetch(
      (ids) => old !== undefined || ids.some((id) => productsWith(products, id).length > 0),
    )
    if (!purchase) return 'skipped'
    try {
      await ctx.db.write(
        statementsFor(ctx, reference, withPageTitles(purchase, products), old, options),
      )
      return old?.version ? 'updated' : 'added'
    } catch (error) {
      if (!String(error).includes('NOT NULL constraint failed: member_purchases.version'))
        throw error
    }
  }
  throw new HttpError(503, `The purchase ${reference} kept changing. Try again.`)
}
