/** The one fulfilment. It takes only a checkout's id from its caller, and asks Stripe for all else. */

import type { ModuleContext } from 'flexedge/module'
import { ledger, type Purchase } from 'flexedge/modules/members'
import type Stripe from 'stripe'
import { type Account, connect, idOf, type Settings } from './accounts.ts'
import { oneTimeOutcome } from './one-time.ts'
import { subscriptionOutcome } from './subscription.ts'

export const PORTAL_ROUTE = '/stripe/portal'

export interface Seller {
  account: Account
  stripe: Stripe
  graceMs: number
}

export const sellerFor = async (account: Account, { graceMs }: Settings): Promise<Seller> => ({
  account,
  graceMs,
  stripe: await connect(account),
})

async function readPurchase(
  { account, stripe, graceMs }: Seller,
  id: string,
  isWanted: (productIds: readonly string[]) => boolean,
): Promise<Purchase | undefined> {
  const session = await stripe.checkout.sessions.retrieve(id, {
    expand: ['line_items', 'payment_intent.latest_charge'],
  })
  if (
    session.status !== 'complete' ||
    session.mode === 'setup' ||
    session.livemode !== account.isLive
  )
    return undefined
  const items =
    session.line_items && !session.line_items.has_more
      ? session.line_items.data
      : (await stripe.checkout.sessions.listLineItems(id, { limit: 100 })).data
  // The account may also serve another shop, whose buyers must get no mail from here.
  if (!session.payment_link && !isWanted(items.flatMap(({ price }) => idOf(price?.product) ?? [])))
    return undefined
  const customer = idOf(session.customer) ?? null
  return {
    seller: account.seller,
    isTest: !session.livemode,
    email: session.customer_details?.email ?? session.customer_email ?? '',
    name: session.customer_details?.name ?? '',
    language: session.locale ?? '',
    created: session.created * 1000,
    currency: (session.currency ?? items[0]?.currency ?? 'xxx').toUpperCase(),
    customer,
    portal: customer && PORTAL_ROUTE,
    ...(await (session.subscription
      ? subscriptionOutcome(stripe, session, items, graceMs)
      : oneTimeOutcome(stripe, session, items))),
  }
}

export const fulfil = (
  ctx: ModuleContext,
  seller: Seller,
  id: string,
  options?: Parameters<typeof ledger.record>[3],
): ReturnType<typeof ledger.record> =>
  ledger.record(ctx, id, (isWanted) => readPurchase(seller, id, isWanted), options)
