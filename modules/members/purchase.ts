/** A purchase as its seller has it now. Times are milliseconds, and amounts thousandths of the currency's unit. */

export const STATES = {
  pending: 'Awaiting payment',
  failed: 'Payment failed',
  paid: 'Paid',
  trial: 'Trial',
  active: 'Subscribed',
  ending: 'Cancelled, still running',
  overdue: 'Payment overdue',
  paused: 'Paused',
  ended: 'Ended',
  refunded: 'Refunded',
  disputed: 'Dispute lost',
}
export type State = keyof typeof STATES

/**
 * One product in a purchase.
 *
 * @example
 * const line: Line = { product: 'p1', title: 'Course', quantity: 1, amount: 49_000, until: Infinity }
 */
export interface Line {
  /** The seller's id for the product. */
  product: string
  /** The seller's name for the product. */
  title: string
  /** How many were bought. */
  quantity: number
  /** The line's amount, in thousandths of the currency's unit. */
  amount: number
  /** When its access ends: 0 for no access, and `Infinity` for never. */
  until: number
}

/**
 * One payment for a purchase.
 *
 * @example
 * const net = (payment: Payment) => (payment.paid - payment.refunded) / 1000
 */
export interface Payment {
  /** The seller's id for the payment. */
  reference: string
  /**
   * `unpaid` is a placeholder until there is a first payment, and `change` is any later payment
   * that is not a renewal.
   */
  kind: 'purchase' | 'renewal' | 'change' | 'unpaid'
  /** When it was paid. */
  at: number
  /** The amount that was paid. */
  paid: number
  /** The amount that was refunded, including what a lost dispute has taken. */
  refunded: number
  /** What it paid for. The payment is divided among these lines in proportion to their amounts. */
  lines: readonly Pick<Line, 'product' | 'title' | 'amount'>[]
}

/**
 * A purchase as its seller has it now. Times are in milliseconds, and amounts are in thousandths of
 * the currency's unit.
 *
 * @example
 * const titles = (purchase: Purchase) => purchase.lines.map((line) => line.title)
 */
export interface Purchase {
  /** The name of the account that sold it, such as `stripe`. */
  seller: string
  /** Whether it was made in test mode. */
  isTest: boolean
  /** The buyer's address. */
  email: string
  /** The buyer's name. */
  name: string
  /** The buyer's language code, or an empty string. */
  language: string
  /** When the checkout was created. */
  created: number
  /** The currency's code in capitals, such as `EUR`. */
  currency: string
  /**
   * `pending`, `failed`, `paid`, `trial`, `active`, `ending`, `overdue`, `paused`, `ended`,
   * `refunded` or `disputed`.
   */
  state: State
  /** Whether it will be charged again unless it is cancelled. */
  renews: boolean
  /** When a subscription renews, or ends. */
  periodEnd: number | null
  /** When to ask the seller again if no event arrives. */
  checkAt: number | null
  /** The seller's id for the customer. */
  customer: string | null
  /** The path that accepts a POST with `purchase`, and opens the billing portal. */
  portal: string | null
  /** The products in it. */
  lines: readonly Line[]
  /** Its payments so far. */
  payments: readonly Payment[]
}

export const sum = <Each>(list: readonly Each[], value: (each: Each) => number): number =>
  list.reduce((total, each) => total + value(each), 0)

export type Share = [product: string, title: string, paid: number, refunded: number]

/** A payment by product. The shares add up exactly, since each is the step between two rounded running totals. */
export function sharesOf({ paid, refunded, lines }: Payment, currency: string): Share[] {
  const products = [...Map.groupBy(lines, ({ product }) => product)]
  const hasPrices = sum(lines, ({ amount }) => amount) > 0
  const weights = products.map(([, own]) => (hasPrices ? sum(own, ({ amount }) => amount) : 1))
  const { maximumFractionDigits = 2 } = new Intl.NumberFormat('en', {
    style: 'currency',
    currency,
  }).resolvedOptions()
  // So that neither a cent nor a yen is split.
  const step = 10 ** Math.max(3 - maximumFractionDigits, 0)
  const upTo = (count: number, total: number): number =>
    count === weights.length
      ? total
      : Math.round((total * sum(weights.slice(0, count), Number)) / sum(weights, Number) / step) *
        step
  const share = (index: number, total: number): number =>
    upTo(index + 1, total) - upTo(index, total)
  return products.map(([product, [first]], index) => [
    product,
    first?.title ?? '',
    share(index, paid),
    share(index, refunded),
  ])
}
