import { expect, it } from 'vitest'
import { rowsOf } from '../support/modules.ts'
import { BOOK, CLUB, COURSE, DAY_MS, PRO, paidSite } from '../support/paid-site.ts'
import { refusal } from '../support/stripe-api.ts'

const BUYER = 'buyer@site.test'

/** `after` lets something happen at Stripe, and gives what the buyer can then open. */
async function subscribed(items = [CLUB], more = {}, settings = {}) {
  const site = await paidSite(settings)
  const id = await site.sell(BUYER, items, more)
  const browser = await site.signIn(BUYER)
  await browser.form('newPassword', { password: 'a long password' })
  async function after(change, days = 0) {
    site.clock.advance(days * DAY_MS)
    change?.()
    await site.deliver()
    if (days > 0) await browser.form('password', { email: BUYER, password: 'a long password' })
    return (await browser.opens()).join()
  }
  const productStatus = async () =>
    /data-standing="(\w+)"/.exec((await browser.get('/account/')).text)[1]
  return { site, stripe: site.stripe, id, browser, after, productStatus }
}

it('follows a trial, a renewal, a failed payment with its grace, and its recovery', async () => {
  const { site, stripe, id, browser, after, productStatus } = await subscribed([CLUB], {
    trialDays: 14,
  })
  expect([await after(), await productStatus()]).toEqual(['club', 'trial'])
  expect([await after(() => stripe.renew(id), 14), await productStatus()]).toEqual([
    'club',
    'active',
  ])
  expect([await after(() => stripe.renew(id, false), 30), await productStatus()]).toEqual([
    'club',
    'overdue',
  ])
  expect([await after(null, 2.9), await after(null, 0.2)]).toEqual(['club', ''])
  // The next period begins unpaid too, and brings no new grace.
  expect(await after(() => stripe.renew(id, false), 26.9)).toBe('')
  expect([await productStatus(), (await browser.get('/members/buy/103')).url]).toEqual([
    'unpaid',
    '/account/?notice=owned',
  ])
  expect(await after(() => stripe.payOverdue(id))).toBe('club')
  expect(await rowsOf('SELECT renewals, paid FROM member_purchases')).toEqual([
    { renewals: 3, paid: 27_000 },
  ])
  expect(site.services.sent.filter(({ subject }) => subject.includes('access')).length).toBe(1)
})

it('has no grace where the site wants none', async () => {
  const { stripe, id, after } = await subscribed([CLUB], {}, { stripeOptions: { graceDays: 0 } })
  expect([await after(null, 30.01), await after(() => stripe.renew(id, false))]).toEqual([
    'club',
    '',
  ])
})

it('follows both kinds of pause, and gives nothing for a status that it does not know', async () => {
  const { stripe, id, after, productStatus } = await subscribed()
  expect([
    await after(() => stripe.pauseCollection(id)),
    await after(() => stripe.pauseCollection(id, false)),
  ]).toEqual(['', 'club'])
  for (const status of ['paused', 'unpaid', 'incomplete', 'incomplete_expired', 'hibernating'])
    expect([
      await after(() => stripe.setStatus(id, status)),
      await after(() => stripe.setStatus(id, 'active')),
    ]).toEqual(['', 'club'])
  expect([
    await productStatus(),
    await after(() => stripe.setStatus(id, 'unpaid')),
    await productStatus(),
  ]).toEqual(['active', '', 'unpaid'])
})

it('follows a change of plan, and keeps what was bought once beside it', async () => {
  const extras = Array.from({ length: 11 }, (_, index) => ({
    product: `prod_${index}`,
    amount: 100,
    recurring: true,
  }))
  const { site, stripe, id, after } = await subscribed([CLUB, BOOK])
  expect(await after(() => stripe.changePlan(id, [...extras, PRO]))).toBe('book,pro')
  expect(
    (await site.screen('members/products', { text: 'the' })).rows.map(({ title, net }) => [
      title,
      net,
    ]),
  ).toEqual([
    ['The book', 12.5],
    ['The club', 4.5],
    ['The pro', 29],
  ])
  expect(await after(() => stripe.cancelNow(id))).toBe('book')
  expect(await after(() => stripe.refund(id, undefined, stripe.charges(id)[0]))).toBe('')
})

it.each([true, false])(
  'ends a cancelled one with its period, even if no event comes (flexible billing: %s)',
  async (isFlexible) => {
    const { stripe, id, after, productStatus } = await subscribed()
    expect([await after(() => stripe.cancel(id, isFlexible)), await productStatus()]).toEqual([
      'club',
      'ending',
    ])
    expect([await after(null, 29.99), await after(null, 0.01)]).toEqual(['club', ''])
  },
)

it('asks Stripe by itself when the news of a renewal is missing, and never grants on the date alone', async () => {
  const { site, stripe, id, after } = await subscribed()
  const unheard = () => {
    stripe.renew(id)
    stripe.events.length = 0
  }
  await site.cron()
  const asked = stripe.requests.length
  await site.cron()
  expect([stripe.requests.length, await after(unheard, 33.1)]).toEqual([asked, ''])
  stripe.before = () => refusal(429, 'Too many')
  await site.cron()
  expect((await site.report()).modules[2].problems).toEqual([
    `Its cron fails: Stripe was asked about ${id}: Too many`,
  ])
  stripe.before = undefined
  await site.cron()
  expect(await after()).toBe('club')
})

it('gives nothing for a subscription whose first payment is still on its way', async () => {
  const { site, stripe, id, after } = await subscribed([CLUB, BOOK], { isDelayed: true })
  expect(await after()).toBe('')
  stripe.settle(id)
  // Any event brings the mail that the checkout is owed.
  stripe.events.pop()
  expect([await after(), site.mailsTo(BUYER).at(-1).subject]).toEqual([
    'book,club',
    'Your access to The club, The book',
  ])
})

it.each([
  [COURSE, 'course'],
  [CLUB, 'club'],
])('ends access to %o with a full refund or a lost dispute alone', async (product, name) => {
  const { stripe, id, after } = await subscribed([product])
  expect([
    await after(() => stripe.refund(id, 100)),
    await after(() => stripe.refund(id)),
    await after(() => stripe.refund(id, -100)),
    await after(() => stripe.dispute(id)),
    await after(() => stripe.dispute(id, 'won')),
    await after(() => stripe.dispute(id, 'lost')),
  ]).toEqual([name, '', name, name, name, ''])
  expect(await rowsOf('SELECT state, paid - refunded AS net FROM member_purchases')).toEqual([
    { state: 'disputed', net: 0 },
  ])
})

it('opens a refunded subscription again with its next payment, and keeps a product that was bought twice', async () => {
  const { site, stripe, id, after } = await subscribed()
  expect([await after(() => stripe.refund(id)), await after(() => stripe.renew(id), 30)]).toEqual([
    '',
    'club',
  ])
  const first = await site.sell(BUYER, [COURSE])
  await site.sell(BUYER, [COURSE])
  expect(await after(() => stripe.refund(first))).toBe('course,club')
})

it('records ten years of renewals in a few requests, and writes only the latest anew', async () => {
  const { site, stripe, id, after } = await subscribed()
  for (let month = 0; month < 120; month++) stripe.renew(id)
  stripe.events.splice(0, stripe.events.length - 1)
  await after()
  stripe.renew(id)
  stripe.events.shift()
  stripe.requests.length = 0
  const calls = await site.calls(() => site.deliver())
  expect([stripe.requests.length, calls.length]).toEqual([7, 2])
  expect(calls[1].rowsWritten).toBeLessThan(30)
  expect(await rowsOf('SELECT renewals FROM member_purchases')).toEqual([{ renewals: 121 }])
})

it('never gives what was on a first invoice that has failed, though the subscription goes on', async () => {
  const { stripe, id, browser, after, productStatus } = await subscribed([CLUB, COURSE], {
    isDelayed: true,
  })
  expect((await browser.form('delete', { sure: 'yes' })).status).toBe(422)
  expect([await after(() => stripe.settle(id, false)), await productStatus()]).toEqual([
    '',
    'unpaid',
  ])
  expect([
    await after(() => stripe.renew(id), 30),
    await after(() => stripe.cancelNow(id)),
  ]).toEqual(['club', ''])
})

it('lets no change of plan undo a lost dispute, unless it pays as much', async () => {
  const { stripe, id, after } = await subscribed([PRO])
  expect([
    await after(() => stripe.dispute(id, 'lost')),
    await after(() => stripe.changePlan(id, [CLUB])),
    await after(() => stripe.changePlan(id, [{ ...PRO, amount: 29_000 }])),
  ]).toEqual(['', '', 'pro'])
})

it('keeps an account whose instalments have an end, or whose debit is on its way', async () => {
  const { site, stripe, id, browser, after } = await subscribed()
  const deletes = async () => (await browser.form('delete', { sure: 'yes' })).status === 200
  stripe.subscription(id).cancel_at = stripe.periodEnd(id) + 1
  expect([await after(() => stripe.setStatus(id, 'active')), await deletes()]).toEqual([
    'club',
    false,
  ])
  stripe.cancel(id)
  const debit = await site.sell(BUYER, [BOOK], { isDelayed: true })
  expect([await deletes(), await after(() => stripe.settle(debit)), await deletes()]).toEqual([
    false,
    'book,club',
    true,
  ])
})

it('follows a subscription whose customer Stripe no longer lists charges for', async () => {
  const { stripe, id, after } = await subscribed()
  stripe.before = ({ url }) => url.includes('charges?customer') && refusal(400, 'No such customer')
  expect(await after(() => stripe.refund(id))).toBe('')
})
