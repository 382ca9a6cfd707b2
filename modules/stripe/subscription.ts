/** A checkout that began a subscription, as that stands now. */

import type { Line } from 'flexedge/modules/members'
import type Stripe from 'stripe'
import { idOf } from './accounts.ts'
import { type Bill, readBills, toPayment } from './invoices.ts'
import { HOUR_MS, isPaid, type Outcome, type Reversal, toLine } from './money.ts'

type SubscriptionStatus = Pick<Outcome, 'state' | 'periodEnd'> & { until: number }

const closed = (state: Outcome['state']): SubscriptionStatus => ({
  state,
  periodEnd: null,
  until: 0,
})

const isSettled = ({ invoice }: Bill): boolean => invoice.status === 'paid'

const periodEndOf = (items: readonly Stripe.SubscriptionItem[]): number =>
  Math.min(...items.map((item) => item.current_period_end)) * 1000

/** In flexible billing mode, a cancellation sets only `cancel_at`. */
const endOf = (
  { cancel_at, cancel_at_period_end }: Stripe.Subscription,
  items: readonly Stripe.SubscriptionItem[],
): number =>
  cancel_at
    ? cancel_at * 1000
    : cancel_at_period_end
      ? periodEndOf(items)
      : Number.POSITIVE_INFINITY

/** The period moves on even when its payment fails, so grace counts from the first invoice that is still open. */
function overdueSince(bills: readonly Bill[], items: readonly Stripe.SubscriptionItem[]): number {
  const lastPaid = bills.findLastIndex(isSettled)
  const unpaid = bills
    .slice(lastPaid + 1)
    .find(({ invoice }) => invoice.status === 'open' || invoice.status === 'uncollectible')
  return (
    (unpaid?.invoice.created ?? Math.min(...items.map((item) => item.current_period_start))) * 1000
  )
}

/** Money of the running period that has gone back, unless as much was paid after it, as for a change to a yearly plan. */
function reversalIn(paid: readonly Bill[]): Reversal['state'] {
  const period = paid.slice(
    Math.max(
      paid.findLastIndex(({ invoice }) => invoice.billing_reason === 'subscription_cycle'),
      0,
    ),
  )
  const isMadeUp = ({ invoice }: Bill, index: number): boolean =>
    period
      .slice(index + 1)
      .some((later) => !later.reversal.state && later.invoice.amount_paid >= invoice.amount_paid)
  return period.find((bill, index) => bill.reversal.state && !isMadeUp(bill, index))?.reversal.state
}

/** A status that is not known here gives no access. */
function statusOf(
  subscription: Stripe.Subscription,
  items: readonly Stripe.SubscriptionItem[],
  bills: readonly Bill[],
  hasPaid: boolean,
  graceMs: number,
): SubscriptionStatus {
  const { status, pause_collection } = subscription
  // With a delayed method it is active from the start, and stays so when its first invoice is voided.
  const isAwaited =
    ['incomplete', 'active', 'trialing'].includes(status) && bills.at(-1)?.invoice.status !== 'void'
  if (!hasPaid) return closed(isAwaited ? 'pending' : 'failed')
  if (status === 'incomplete') return closed('pending')
  const reversed = reversalIn(bills.filter(isSettled))
  if (reversed) return closed(reversed)
  if (status === 'paused') return closed('paused')
  if (status === 'unpaid') return closed('overdue')
  if (!['trialing', 'active', 'past_due'].includes(status) || items.length === 0)
    return closed('ended')
  if (pause_collection) return closed('paused')

  const [periodEnd, end] = [periodEndOf(items), endOf(subscription, items)]
  if (status === 'past_due')
    return {
      state: 'overdue',
      periodEnd,
      until: Math.min(end, overdueSince(bills, items) + graceMs),
    }
  // The news of a renewal takes a while, but access must not last for ever without any.
  const until = Math.min(end, periodEnd + Math.max(graceMs, 24 * HOUR_MS))
  return end <= periodEnd
    ? { state: 'ending', periodEnd: end, until }
    : { state: status === 'trialing' ? 'trial' : 'active', periodEnd, until }
}

/** Those of the checkout, of which a change of plan may have ended some, and those that it has brought. */
function linesOf(
  bought: readonly Stripe.LineItem[],
  items: readonly Stripe.SubscriptionItem[],
  until: number,
  keepsExtras: boolean,
): Line[] {
  const current = new Map(items.map((item) => [idOf(item.price.product) as string, item]))
  const first = bought.map((item) =>
    item.price?.recurring
      ? toLine(item, current.has(idOf(item.price.product) ?? '') ? until : 0)
      : toLine(item, keepsExtras ? Number.POSITIVE_INFINITY : 0),
  )
  const subscribed = bought.flatMap(({ price }) =>
    price?.recurring ? (idOf(price.product) ?? []) : [],
  )
  const later = [...current].flatMap(([product, { price, quantity = 1 }]) =>
    subscribed.includes(product)
      ? []
      : { product, quantity, until, amount: 0, title: Object(price.product).name ?? product },
  )
  return [...first, ...later]
}

/** Twice a day while news is due, as of a renewal, whose invoice is paid an hour after the period ends. Else weekly. */
function nextCheck({ state, periodEnd }: Omit<SubscriptionStatus, 'until'>): number {
  const soon = Date.now() + 12 * HOUR_MS
  if (periodEnd === null) return state === 'pending' ? soon : Date.now() + 7 * 24 * HOUR_MS
  return state === 'overdue' ? soon : Math.max(periodEnd + 2 * HOUR_MS, soon)
}

export async function subscriptionOutcome(
  stripe: Stripe,
  session: Stripe.Checkout.Session,
  bought: readonly Stripe.LineItem[],
  graceMs: number,
): Promise<Outcome> {
  const subscription = await stripe.subscriptions.retrieve(idOf(session.subscription) ?? '', {
    expand: ['items.data.price.product'],
  })
  const items = subscription.items.has_more
    ? (
        await stripe.subscriptionItems.list({
          subscription: subscription.id,
          expand: ['data.price.product'],
          limit: 100,
        })
      ).data
    : subscription.items.data
  const bills = await readBills(stripe, subscription)
  const paid = bills.filter(isSettled)
  const hasPaid = isPaid(session) || paid.length > 0
  const { state, periodEnd, until } = statusOf(subscription, items, bills, hasPaid, graceMs)
  const first = bills.find(({ invoice }) => invoice.billing_reason === 'subscription_create')
  const isFirstPaid = first ? isSettled(first) : isPaid(session)
  const lines = linesOf(bought, items, until, isFirstPaid && !first?.reversal.state)
  const payments = paid.map((bill) => toPayment(bill, lines))
  if (!payments.some(({ kind }) => kind === 'purchase'))
    payments.unshift({
      reference: session.id,
      kind: isFirstPaid ? 'purchase' : 'unpaid',
      at: session.created * 1000,
      paid: 0,
      refunded: 0,
      lines,
    })
  const isOver = ['canceled', 'incomplete_expired'].includes(subscription.status)
  return {
    ...{ state, periodEnd, lines, payments },
    // An end that is periods away, as for instalments, still has payments before it.
    renews: !isOver && endOf(subscription, items) > periodEndOf(items),
    checkAt: isOver ? null : nextCheck({ state, periodEnd }),
  }
}
