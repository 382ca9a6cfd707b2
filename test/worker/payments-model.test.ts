import { env } from 'cloudflare:workers'
import { expect, it } from 'vitest'
import { settle } from '../support/background.ts'
import { rowsOf } from '../support/modules.ts'
import { BOOK, CLUB, COURSE, DAY_MS, IDS, PRO, paidSite } from '../support/paid-site.ts'

const BUYERS = ['a@site.test', 'b@site.test', 'c@site.test', 'd@site.test']
const STEPS = 45

/** Mulberry32. */
function randomFrom(seed) {
  let state = seed
  const next = () => {
    state = (state + 0x6d2b79f5) | 0
    let mixed = Math.imul(state ^ (state >>> 15), state | 1)
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61)
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32
  }
  return {
    chance: (share) => next() < share,
    pick: (list) => list[Math.floor(next() * list.length)],
  }
}

const isLost = (stripe, charge) =>
  stripe.api
    .all('dispute')
    .some((dispute) => dispute.charge === charge.id && dispute.status === 'lost')
const isReversed = (stripe, charge) =>
  Boolean(charge) && (charge.refunded || isLost(stripe, charge))

/** What a checkout should open, read from Stripe's state alone. */
function productsOf(stripe, id) {
  const session = stripe.session(id)
  if (!session.subscription)
    return session.payment_status === 'unpaid' || isReversed(stripe, stripe.charges(id)[0])
      ? []
      : session.line_items.data.map(({ price }) => price.product)
  const { status, pause_collection } = stripe.subscription(id)
  const invoices = stripe.invoices(id)
  const paid = invoices.filter((invoice) => invoice.status === 'paid')
  if (paid.length === 0) return []
  const period = paid.slice(
    paid.findLastIndex((invoice) => invoice.billing_reason !== 'subscription_update'),
  )
  const isBack = (invoice) =>
    isReversed(
      stripe,
      stripe
        .charges(id)
        .find(
          (charge) => charge.payment_intent === invoice.payments.data[0]?.payment.payment_intent,
        ),
    )
  const isMadeUp = (invoice, index) =>
    period
      .slice(index + 1)
      .some((later) => !isBack(later) && later.amount_paid >= invoice.amount_paid)
  const isInGrace = () =>
    Date.now() < invoices.find((invoice) => invoice.status === 'open').created * 1000 + 3 * DAY_MS
  const isRunning =
    status === 'active' || status === 'trialing' || (status === 'past_due' && isInGrace())
  return isRunning &&
    !pause_collection &&
    !period.some((invoice, index) => isBack(invoice) && !isMadeUp(invoice, index))
    ? stripe.plan(id).map(({ product }) => product)
    : []
}

const isRunning = (stripe, id) =>
  stripe.session(id).subscription &&
  ['trialing', 'active', 'past_due'].includes(stripe.subscription(id).status)

/** What can happen to a checkout now. */
function movesFor(stripe, id, { chance, pick }) {
  const session = stripe.session(id)
  if (session.payment_status === 'unpaid')
    return session.isSettled
      ? []
      : [() => stripe.settle(Object.assign(session, { isSettled: true }).id, chance(0.7))]
  const charge = stripe.charges(id).at(-1)
  const subscription = session.subscription && stripe.subscription(id)
  return [
    charge && !charge.refunded && (() => stripe.refund(id, chance(0.5) ? undefined : 1)),
    charge?.refunded && (() => stripe.refund(id, -charge.amount)),
    charge && (() => stripe.dispute(id, pick([undefined, 'won', 'lost']))),
    subscription?.status === 'past_due' && (() => stripe.payOverdue(id)),
    subscription?.status === 'past_due' && (() => stripe.setStatus(id, 'unpaid')),
    subscription?.status === 'active' && (() => stripe.setStatus(id, 'paused')),
    subscription?.status === 'paused' &&
      stripe.periodEnd(id) * 1000 > Date.now() &&
      (() => stripe.setStatus(id, 'active')),
    ...(isRunning(stripe, id)
      ? [
          subscription.status !== 'past_due' &&
            (() => stripe.pauseCollection(id, !subscription.pause_collection)),
          () => stripe.changePlan(id, [pick([CLUB, PRO])]),
          () => stripe.cancel(id, chance(0.5)),
          chance(0.3) && (() => stripe.cancelNow(id)),
        ]
      : []),
  ].filter(Boolean)
}

it.each([1, 2, 3, 4, 5, 6, 7, 8])(
  'ends as Stripe says, with one purchase and one mail each, whatever is late or fails (seed %i)',
  async (seed) => {
    const random = randomFrom(seed)
    const { chance, pick } = random
    const site = await paidSite()
    const { stripe, d1, services } = site
    await env.DB.batch([
      env.DB.prepare('CREATE TABLE queued (job TEXT PRIMARY KEY)'),
      env.DB.prepare(
        "CREATE TRIGGER watches AFTER INSERT ON outbox WHEN new.lane = 'mail.send' BEGIN INSERT OR IGNORE INTO queued VALUES (new.job); END",
      ),
    ])
    const checkouts = []
    const delivered = []
    const seen = { failures: 0, overtaken: 0 }

    function buy() {
      const [first, ...others] = pick([
        [COURSE],
        [BOOK],
        [COURSE, BOOK],
        [{ ...BOOK, amount: 0 }],
        [CLUB],
        [CLUB],
        [PRO],
      ])
      // It tells this purchase's mail from the others.
      const mark = {
        product: `prod_mark${checkouts.length}x`,
        amount: 0,
        recurring: first.recurring,
      }
      checkouts.push(
        stripe.buy({
          email: pick(BUYERS),
          items: [first, ...others, mark],
          isDelayed: chance(0.25),
          trialDays: chance(0.25) ? 30 : undefined,
        }),
      )
    }

    function move(id = pick(checkouts)) {
      pick(movesFor(stripe, id, random))?.()
    }

    async function passMonth() {
      // Cron repeats a failed job within minutes. After a week, `writeOnce` would not know it again.
      const waiting = `SELECT 1 FROM outbox WHERE lane = 'members.purchased'
        UNION ALL SELECT 1 FROM failed_jobs WHERE lane = 'members.purchased'`
      await settle()
      for (let round = 0; round < 6 && (await rowsOf(waiting)).length > 0; round++) {
        site.clock.advance(20 * 60_000)
        await site.cron()
      }
      site.clock.advance(30 * DAY_MS)
      for (const id of checkouts.filter((each) => isRunning(stripe, each))) {
        if (stripe.session(id).payment_status === 'unpaid' && !stripe.session(id).isSettled)
          stripe.settle(Object.assign(stripe.session(id), { isSettled: true }).id)
        stripe.renew(id, stripe.subscription(id).status !== 'past_due' && chance(0.7))
      }
    }

    /** Stripe keeps an event until it is answered with 200. */
    async function deliver(event) {
      if (stripe.events.includes(event)) stripe.events.splice(stripe.events.indexOf(event), 1)
      const { status } = await site.post(event)
      if (status !== 200) seen.failures++
      ;(status === 200 ? delivered : stripe.events).push(event)
    }

    const comeBack = (id) => site.browser().get(`/stripe/return?session_id=${id}`)

    /** A request has its answer from Stripe, and writes it only after a later change was recorded. */
    async function overtake() {
      const id = pick(checkouts)
      const [isHeld, release] = [Promise.withResolvers(), Promise.withResolvers()]
      d1.before = ({ sql }) => {
        if (!sql.includes('INSERT INTO member_purchases')) return undefined
        d1.before = undefined
        isHeld.resolve()
        return release.promise
      }
      const slow = comeBack(id)
      await Promise.race([isHeld.promise, slow])
      const from = stripe.events.length
      move(id)
      const news = stripe.events.slice(from)
      seen.overtaken += Math.sign(news.length)
      d1.before = undefined
      for (const event of news) await deliver(event)
      release.resolve()
      await slow
    }

    async function race() {
      const fails = () =>
        chance(0.06)
          ? Promise.reject(new Error(pick(['D1 is overloaded', 'Network connection lost'])))
          : undefined
      Object.assign(d1, { before: fails, after: fails })
      stripe.before = () =>
        chance(0.06) &&
        Response.json(
          { error: { type: 'api_error', message: 'Down' } },
          { status: 500, headers: { 'Stripe-Should-Retry': 'false' } },
        )
      services.fault = chance(0.4) ? [500, { message: 'Down' }] : undefined
      const events = [
        pick(stripe.events),
        pick(stripe.events),
        stripe.events.at(-1),
        pick(delivered),
      ].filter(Boolean)
      await Promise.all([
        ...events.map(deliver),
        comeBack(checkouts.at(-1)),
        chance(0.2) && site.cron().catch(() => {}),
      ])
      await settle().catch(() => {})
      Object.assign(d1, { before: undefined, after: undefined })
      stripe.before = undefined
      services.fault = undefined
    }

    async function catchUp() {
      while (stripe.events.length > 0) await deliver(pick(stripe.events))
      await settle()
    }

    buy()
    for (let step = 0; step < STEPS; step++)
      await pick([
        buy,
        buy,
        move,
        move,
        move,
        race,
        race,
        race,
        race,
        overtake,
        overtake,
        chance(0.5) ? passMonth : move,
      ])()
    await catchUp()
    // Before cron, which would fix a stale state by asking again.
    const stored = await rowsOf(
      `SELECT reference, (SELECT json_group_array(product) FROM member_lines WHERE purchase_id = id AND until > ${Date.now()}) AS open FROM member_purchases ORDER BY reference`,
    )
    expect(stored.map(({ reference, open }) => [reference, JSON.parse(open).sort()])).toEqual(
      checkouts.map((id) => [id, productsOf(stripe, id).sort()]),
    )
    for (let round = 0; round < 6; round++) {
      site.clock.advance(20 * 60_000)
      await site.cron()
    }

    const queued = await rowsOf('SELECT job FROM queued')
    for (const [index, id] of checkouts.entries()) {
      const isOwn = (text) => text.includes(`prod_mark${index}x`)
      const mails = queued.filter(({ job }) => isOwn(job)).length
      const isPaid = stripe.session(id).payment_status !== 'unpaid' || stripe.charges(id).length > 0
      // One that was closed again before any news of it arrived has none.
      expect(mails).toBeOneOf(productsOf(stripe, id).length > 0 ? [1] : isPaid ? [0, 1] : [0])
      expect(services.sent.filter(({ subject }) => isOwn(subject)).length).toBeLessThanOrEqual(
        mails,
      )
    }
    for (const email of new Set(checkouts.map((id) => stripe.session(id).customer_details.email))) {
      const products = checkouts
        .filter((id) => stripe.session(id).customer_details.email === email)
        .flatMap((id) => productsOf(stripe, id))
      expect(await (await site.signIn(email)).opens()).toEqual(
        Object.keys(IDS).filter((name) => products.includes(`prod_${name}`)),
      )
    }

    const kept = checkouts
      .flatMap(stripe.charges, stripe)
      .reduce(
        (sum, charge) =>
          sum + (isLost(stripe, charge) ? 0 : charge.amount - charge.amount_refunded),
        0,
      )
    const [sums] =
      await rowsOf(`SELECT (SELECT sum(paid - refunded) FROM member_revenue WHERE product = '') AS payments,
    (SELECT sum(paid - refunded) FROM member_revenue WHERE product > '') AS products, (SELECT sum(net) FROM member_customers) AS customers`)
    expect(sums).toEqual({ payments: kept * 10, products: kept * 10, customers: kept * 10 })
    expect([seen.failures > 0, seen.overtaken > 0]).toEqual([true, true])
  },
)
