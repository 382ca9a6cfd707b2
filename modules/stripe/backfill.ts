/** Records earlier checkouts, a few in each step, and mails nobody. */

import { inArray, type ModuleContext, sql } from 'flexedge/module'
import type Stripe from 'stripe'
import { accountNamed, isRefusal, type Settings } from './accounts.ts'
import { fulfil, type Seller, sellerFor } from './fulfil.ts'

export interface Scope {
  account: string
  first_day: string | null
  last_day: string | null
  email: string
}

interface Backfill extends Scope {
  id: number
  creates_members: number
  cursor: string | null
}

/** A subscription takes four or five requests, and an invocation has fifty. */
const PER_STEP = 7

/** The most that Stripe returns at once. */
export const PER_LIST = 100

const DAY_SECONDS = 24 * 60 * 60

export const emailOf = ({ customer_details }: Stripe.Checkout.Session): string =>
  customer_details?.email?.trim().toLowerCase() ?? ''

/** The latest first. It asks for a day more on each side, since the days are the site's. */
export function listCheckouts(
  stripe: Stripe,
  { first_day, last_day }: Scope,
  after: string | null | undefined,
): Promise<Stripe.ApiList<Stripe.Checkout.Session>> {
  const secondsAt = (day: string | null, days: number): number | undefined =>
    day ? Math.max(Date.parse(day) / 1000 + days * DAY_SECONDS, 0) : undefined
  return stripe.checkout.sessions.list({
    status: 'complete',
    created: { gte: secondsAt(first_day, -1), lt: secondsAt(last_day, 2) },
    starting_after: after ?? undefined,
    limit: PER_LIST,
  })
}

/** The address is compared here, since Stripe's own filter may mind its case. */
export function isWithin(
  ctx: ModuleContext,
  { first_day, last_day, email }: Scope,
  session: Stripe.Checkout.Session,
): boolean {
  const day = ctx.dayOf(session.created * 1000)
  return (
    day >= (first_day ?? day) && day <= (last_day ?? day) && (!email || email === emailOf(session))
  )
}

const SKIPPED = 'Skipped: it is not from a Payment Link, and no page has its products'

/** A step takes up no checkout later than this, since `waitUntil` ends after 30 seconds. */
const STEP_MS = 12_000

interface Result {
  id: string
  kind: 'added' | 'updated' | 'skipped' | 'failed'
  note?: string
}

/** Throws only where another try may help. */
async function bring(
  ctx: ModuleContext,
  seller: Seller,
  id: string,
  createsMember: boolean,
): Promise<Result> {
  try {
    const kind = await fulfil(ctx, seller, id, { createsMember })
    return { id, kind, note: kind === 'skipped' ? SKIPPED : undefined }
  } catch (error) {
    if (!isRefusal(error)) throw error
    return { id, kind: 'failed', note: `Stripe: ${(error as Error).message}` }
  }
}

/** If Stripe or D1 fails, it keeps how far it has come, and throws. */
export async function backfillStep(ctx: ModuleContext, settings: Settings): Promise<boolean> {
  const [run, next] = await ctx.db.read(
    sql<Backfill>`SELECT * FROM stripe_backfills WHERE state = 'Under way' ORDER BY id LIMIT 2`,
  )
  if (!run) return true
  const seller = await sellerFor(accountNamed(ctx.env, settings, run.account), settings)
  const { data, has_more } = await listCheckouts(seller.stripe, run, run.cursor)
  const matches = data.filter((session) => isWithin(ctx, run, session))
  const results: Result[] = []
  const deadline = Date.now() + STEP_MS
  const isCut = (): boolean => results.length < matches.length
  const count = (kind: Result['kind']): number =>
    results.filter((each) => each.kind === kind).length
  try {
    for (const { id } of matches.slice(0, PER_STEP))
      if (Date.now() < deadline)
        results.push(await bring(ctx, seller, id, run.creates_members === 1))
  } finally {
    await ctx.db.write([
      sql`INSERT OR REPLACE INTO stripe_backfill_notes SELECT ${run.id}, value ->> 'id', value ->> 'note' FROM ${inArray(results.filter(({ note }) => note))}`,
      sql`UPDATE stripe_backfills SET cursor = ${(isCut() ? results : data).at(-1)?.id ?? run.cursor}, state = iif(${Number(isCut() || has_more)}, state, 'Done'),
      added = added + ${count('added')}, updated = updated + ${count('updated')}, skipped = skipped + ${count('skipped')}, failed = failed + ${count('failed')}
      WHERE id = ${run.id}`,
    ])
  }
  return !isCut() && !has_more && !next
}
