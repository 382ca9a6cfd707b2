import { expect, it, vi } from 'vitest'
import { settle } from '../support/background.ts'
import { pdf } from '../support/files.ts'
import { behindCdn } from '../support/model-cdn.ts'
import { rowsOf } from '../support/modules.ts'
import { BOOK, CLUB, COURSE, DAY_MS, IDS, linkIn, paidSite } from '../support/paid-site.ts'
import { block } from '../support/site.ts'
import { StandInStripe } from '../support/stripe.ts'
import { refusal } from '../support/stripe-api.ts'
import { signUp } from '../support/users.ts'

const BUYER = 'buyer@site.test'
const returnOf = (id, account = '') => `/stripe/return${account}?session_id=${id}`

it('records each line, makes the member, and sends one mail with the introductions', async () => {
  const site = await paidSite()
  await site.sell(' Buyer@Site.test', [COURSE, BOOK, { product: 'prod_mug', amount: 700 }], {
    name: 'Zoë <b>\nB',
  })
  const [mail, ...others] = site.mailsTo(BUYER)
  expect([mail.subject, others]).toEqual([
    "Your access to The course, The book, Stripe's prod_mug",
    [],
  ])
  expect(mail.text).toMatch(
    /^Thank you.*The course\nWelcome to the course.\nhttps:.*next=%2Fcourse%2Finside%2F\n.*within 7 days/s,
  )
  expect(await rowsOf('SELECT email, name, roles FROM users')).toEqual([
    { email: BUYER, name: 'Zoë <b> B', roles: '[]' },
  ])

  const browser = site.browser()
  expect(await browser.follow(linkIn(mail))).toMatchObject({ status: 200, url: '/course/inside/' })
  expect(await browser.opens()).toEqual(['course', 'book'])
  expect((await site.browser().follow(mail.text.match(/https:\S+/g)[1])).url).toBe('/book/inside/')
  // A link that is used up still leads on, where it has signed in.
  expect((await browser.follow(linkIn(mail))).url).toBe('/course/inside/')
  expect((await browser.get('/account/')).text).toMatch(
    /Stripe&#39;s prod_mug.*Bought.*Zoë &lt;b&gt; B/s,
  )
})

it("writes to a buyer in the checkout's language, and lets the site change the mail", async () => {
  const accessMail = async (message, { reason, member, products }) => ({
    ...message,
    text: `${reason} ${member.name} ${products[0].title}\n${message.text}`,
  })
  const site = await paidSite({ options: { accessMail } })
  await site.put('/de/kurs/', {
    title: 'Der Kurs',
    translationOf: '/course/',
    fields: { mailIntroduction: 'Willkommen.' },
  })
  await site.sell(BUYER, [COURSE], { locale: 'de' })
  expect(site.mailsTo(BUYER)).toMatchObject([
    {
      subject: 'Ihr Zugang zu Der Kurs',
      text: expect.stringMatching(
        /^purchase A Buyer Der Kurs\nVielen Dank.*Willkommen.\nhttps:..site.test.de.konto.*7 Tage lang/s,
      ),
    },
  ])
})

it('gives earlier buyers what their product unlocks later, and a page that it gets later', async () => {
  const site = await paidSite()
  await site.sell(BUYER, [COURSE, { product: 'prod_mug', amount: 700 }])
  const browser = await site.signIn(BUYER)
  await site.put('/bonus/', { access: [`members:${IDS.course}`] })
  await site.patch('/book/', { fields: { productIds: 'prod_book, prod_mug' } })
  await site.patch('/course/', { status: 'unpublished' })
  expect([(await browser.get('/bonus/')).status, await browser.opens()]).toEqual([
    200,
    ['course', 'book'],
  ])
  expect(await site.status('/bonus/')).toBe(403)
})

it('takes a free order, and one of twenty blocks', async () => {
  const site = await paidSite()
  const many = Array.from({ length: 19 }, (_, index) => ({ product: `prod_${index}`, amount: 100 }))
  await site.sell(BUYER, [{ ...COURSE, amount: 0 }])
  await site.sell(BUYER, [...many, BOOK])
  expect(await (await site.signIn(BUYER)).opens()).toEqual(['course', 'book'])
  expect(await rowsOf('SELECT count(*) AS lines FROM member_lines')).toEqual([{ lines: 21 }])
})

it('opens a delayed payment, and mails, only once it has arrived', async () => {
  const site = await paidSite()
  const [good, bad] = [
    await site.sell(BUYER, [COURSE], { isDelayed: true }),
    await site.sell(BUYER, [BOOK], { isDelayed: true }),
  ]
  const browser = site.browser()
  expect((await browser.get(returnOf(good))).text).toContain('Your payment is on its way')
  await browser.get(returnOf(bad))
  expect([await browser.opens(), site.services.sent]).toEqual([[], []])
  site.stripe.settle(good)
  site.stripe.settle(bad, false)
  await site.deliver()
  expect([await browser.opens(), site.services.sent.length]).toEqual([['course'], 1])
  expect(await rowsOf('SELECT state FROM member_purchases')).toEqual([
    { state: 'paid' },
    { state: 'failed' },
  ])
})

it('opens a purchase at its return, before any event, for a day, and signs nobody in', async () => {
  const site = await paidSite()
  const browser = site.browser()
  const answer = await browser.get(returnOf(site.stripe.buy({ email: BUYER, items: [COURSE] })))
  expect(answer).toMatchObject({
    url: '/account/?notice=thanks',
    text: expect.stringMatching(/Open in this browser.*Inside the course.*Send me a link/s),
  })
  await browser.get(returnOf(site.stripe.buy({ email: BUYER, items: [CLUB] })))
  expect([await browser.opens(), [...browser.cookies.keys()]]).toEqual([
    ['course', 'club'],
    ['__Host-flexedge_purchases'],
  ])
  await site.deliver()
  expect(site.services.sent.length).toBe(2)
  site.clock.advance(DAY_MS)
  expect(await browser.opens()).toEqual([])
})

it("opens nothing of a member's to someone who pays with their address", async () => {
  const site = await paidSite()
  await site.sell(BUYER, [CLUB], { name: 'The Member' })
  const member = await site.signIn(BUYER)
  const stranger = site.browser()
  const { text } = await stranger.get(
    returnOf(site.stripe.buy({ email: BUYER, name: 'A Stranger', items: [BOOK] })),
  )
  expect([await stranger.opens(), /club|buyer@|The Member/.test(text)]).toEqual([['book'], false])
  for (const intent of ['export', 'name', 'newPassword', 'delete'])
    expect(
      (await stranger.form(intent, { name: 'x', password: 'a long password', sure: 'yes' })).text,
    ).toContain('You were signed out')
  await stranger.post('/stripe/portal', { purchase: '1' })
  expect(site.stripe.portals).toEqual([])
  expect((await member.get('/account/')).text).toContain('value="The Member"')
})

it('opens nothing for a return URL that is replayed, raced or old', async () => {
  const site = await paidSite()
  const id = await site.sell(BUYER, [COURSE])
  const [first, second, third] = [site.browser(), site.browser(), site.browser()]
  // The second has found it unclaimed too, and writes later.
  site.d1.before = async ({ sql }) => {
    if (!sql.includes('SET pass =')) return
    site.d1.before = undefined
    await first.get(returnOf(id))
  }
  await second.get(returnOf(id))
  expect((await third.get(returnOf(id))).url).toBe('/account/')
  expect([await first.opens(), await second.opens(), await third.opens()]).toEqual([
    ['course'],
    [],
    [],
  ])

  const unclaimed = await site.sell(BUYER, [BOOK])
  site.clock.advance(26 * 3_600_000)
  await third.get(returnOf(unclaimed))
  expect(await third.opens()).toEqual([])
})

it('tells a buyer to wait while Stripe is down, unless the webhook was first', async () => {
  const site = await paidSite()
  vi.spyOn(console, 'warn').mockImplementation(() => {})
  const known = await site.sell(BUYER, [COURSE])
  const fresh = site.stripe.buy({ email: BUYER, items: [BOOK] })
  const browser = site.browser()
  site.stripe.before = () => refusal(429, 'Too many')
  await browser.get(returnOf(known))
  const waiting = await browser.get(returnOf(fresh))
  expect([waiting.status, waiting.headers.get('Refresh'), await browser.opens()]).toEqual([
    503,
    '30',
    ['course'],
  ])
  site.stripe.before = undefined
  await browser.get(returnOf(fresh))
  expect(await browser.opens()).toEqual(['course', 'book'])

  site.stripe.session(site.stripe.buy({ email: BUYER, items: [CLUB] })).status = 'open'
  const open = site.stripe.api.all('checkout.session').at(-1).id
  for (const id of ['cs_test_none', '{CHECKOUT_SESSION_ID}', '../charges', open])
    expect((await browser.get(returnOf(id))).status).toBe(404)
  expect(site.stripe.requests.filter((path) => /%7B|\.\./.test(path))).toEqual([])
})

it('does not let strangers make it call Stripe without end', async () => {
  const site = await paidSite()
  const browser = site.browser()
  for (let count = 0; count < 60; count++) await browser.get(returnOf(`cs_test_${count}`))
  expect(site.stripe.requests.length).toBe(50)
})

it('refuses an event that is unsigned, forged, old or huge, and believes nothing in one', async () => {
  const site = await paidSite()
  const { stripe } = site
  stripe.buy({ email: BUYER, items: [COURSE], isDelayed: true })
  const [event] = stripe.events
  const statusOf = async (init) => (await site.fetch('/webhooks/stripe', await init)).status
  expect([
    await statusOf({ method: 'POST', body: JSON.stringify(event) }),
    await statusOf(stripe.signed(event, { secret: 'whsec_other' })),
    await statusOf(stripe.signed(event, { timestamp: Math.floor(Date.now() / 1000) - 301 })),
    await statusOf(stripe.signed({ ...event, pad: 'x'.repeat(1_100_000) })),
    await rowsOf('SELECT * FROM member_purchases'),
  ]).toEqual([400, 400, 400, 413, []])
  event.data.object.payment_status = 'paid'
  expect([
    await statusOf(stripe.signed(event)),
    await rowsOf('SELECT state FROM member_purchases'),
  ]).toEqual([200, [{ state: 'pending' }]])
  site.env.STRIPE_WEBHOOK_SECRET = ' '
  expect(await statusOf(stripe.signed(event))).toBe(403)
})

it('unlocks nothing from test mode on a live key, and loses no live sale on a test key', async () => {
  const [test, live] = [new StandInStripe(), new StandInStripe({ livemode: true })]
  const site = await paidSite({ accounts: [test, live] })
  vi.spyOn(console, 'log').mockImplementation(() => {})
  await site.sell(BUYER, [BOOK])
  const browser = await site.signIn(BUYER)
  live.buy({ email: BUYER, items: [CLUB] })
  expect((await site.post(live.events.at(-1))).status).toBe(409)
  await site.cron()
  expect(await browser.opens()).toEqual(['book'])

  site.env.STRIPE_SECRET_KEY = live.key
  const id = await site.sell(BUYER, [COURSE])
  expect(live.requests).toEqual([])
  // Even if a live key could read it.
  for (const [key, object] of test.api.objects) live.api.objects.set(key, object)
  expect((await browser.get(returnOf(id))).status).toBe(404)
  await site.deliver(live)
  await site.cron()
  expect([
    await browser.opens(),
    (await site.screen('members/purchases')).summary.map(({ value }) => value),
  ]).toEqual([['club'], [1, 0, '€9.00', '€0.00']])
})

it('keeps several accounts apart', async () => {
  const [main, japan] = [new StandInStripe(), new StandInStripe({ name: 'japan' })]
  const site = await paidSite({
    accounts: [main, japan],
    stripeOptions: { accounts: ['japan'] },
    settings: { STRIPE_SECRET_KEY_JAPAN: japan.key, STRIPE_WEBHOOK_SECRET_JAPAN: japan.secret },
  })
  await site.sell(BUYER, [COURSE])
  const id = japan.buy({ email: BUYER, items: [CLUB], currency: 'jpy' })
  const [event] = japan.events
  expect([
    (await site.post(event, japan)).status,
    (await site.post(event, japan, '/webhooks/stripe/other')).status,
  ]).toEqual([400, 404])
  const guest = site.browser()
  await guest.get(returnOf(id, '/japan'))
  await site.deliver(japan, '/webhooks/stripe/japan')
  const member = await site.signIn(BUYER)
  expect([await guest.opens(), await member.opens()]).toEqual([['club'], ['course', 'club']])
  await member.post('/stripe/portal', { purchase: '2', language: 'de' })
  expect([main.portals, japan.portals]).toEqual([
    [],
    [
      {
        customer: japan.session(id).customer,
        return_url: 'https://site.test/members/account?language=de',
      },
    ],
  ])
})

it('leaves alone what another shop sells through the same account, and keeps a sale that has no address', async () => {
  const site = await paidSite()
  const warned = vi.spyOn(console, 'warn').mockImplementation(() => {})
  await site.sell('other@site.test', [{ product: 'prod_shoes', amount: 100 }], { isForeign: true })
  await site.sell(BUYER, [COURSE], { isForeign: true })
  site.stripe.session(site.stripe.buy({ email: 'card@site.test', items: [] })).mode = 'setup'
  await site.sell('a@site.test\nBcc: b@site.test', [BOOK])
  expect(await rowsOf('SELECT owner FROM member_purchases')).toEqual([
    { owner: BUYER },
    { owner: '' },
  ])
  expect([site.services.sent.length, warned.mock.calls.join()]).toEqual([
    1,
    expect.stringContaining('has no mail address'),
  ])
})

it('leads from the paywall and the button to the Payment Link, with the address of a member', async () => {
  const site = await paidSite()
  const hrefIn = ({ text }) => /href="(\/members\/buy.*?)"/.exec(text)[1]
  const stranger = site.browser()
  const teaser = await stranger.get('/course/inside/')
  expect([teaser.status, teaser.text]).toEqual([
    403,
    expect.stringMatching(/^(?!.*The book).*The course.*next=%2Fcourse%2Finside/s),
  ])
  expect(hrefIn(await stranger.get('/course/'))).toBe(hrefIn(teaser))
  expect((await stranger.get(hrefIn(teaser))).url).toBe('https://pay.test/course?locale=en')

  await site.sell('a+b@site.test', [CLUB])
  const member = await site.signIn('a+b@site.test')
  expect((await member.get(hrefIn(teaser))).url).toBe(
    'https://pay.test/course?locale=en&locked_prefilled_email=a%2Bb%40site.test',
  )
  expect((await member.get(`/members/buy/${IDS.club}`)).text).toContain(
    'You have ordered this already',
  )

  await site.patch('/book/', { fields: { paymentLink: '' } })
  await site.patch('/course/', { status: 'unpublished' })
  expect([
    await site.text('/book/'),
    (await stranger.get(hrefIn(teaser))).status,
    await site.text('/course/inside/'),
  ]).toEqual([
    expect.stringContaining('not on sale'),
    404,
    expect.not.stringContaining('The course'),
  ])
})

it("gives a product's files to its buyers alone, and shows others the way to sign in", async () => {
  const site = await paidSite()
  const file = await site.call('POST', '/media?name=a.pdf', pdf())
  await site.patch('/course/inside/', {
    fields: { content: [block('download', 0, { file: { id: file.id } })] },
  })
  const [buyer, other] = [site.browser(), site.browser()]
  await buyer.get(returnOf(site.stripe.buy({ email: BUYER, items: [COURSE] })))
  await other.get(returnOf(site.stripe.buy({ email: BUYER, items: [BOOK] })))
  const [given, refused] = [await buyer.get(file.url), await other.get(file.url)]
  expect([given.status, given.headers.get('Cache-Control'), refused.status]).toEqual([
    200,
    'no-store',
    403,
  ])
  expect(refused.text).toContain('href="/members/account?next=%2Fmedia%2F')
})

it('keeps public pages cached for members, and takes at most 3 round trips for a restricted one', async () => {
  const site = await paidSite()
  await site.put('/course/inside/list/', {
    fields: { content: [block('page-list', 0, { selector: 'template=page' })] },
  })
  await site.sell(BUYER, [COURSE])
  const member = await site.signIn(BUYER)
  await member.get(returnOf(site.stripe.buy({ email: BUYER, items: [CLUB] })))
  await settle()
  const { cdn } = behindCdn(site)
  const Cookie = [...member.cookies].map((cookie) => cookie.join('=')).join('; ')
  const visit = (path) => cdn.fetch(path, () => site.fetch(path, { headers: { Cookie } }))
  const [first, second] = [await visit('/course/'), await visit('/course/')]
  expect([first.hit, second.hit, second.body]).toEqual([false, true, await site.text('/course/')])
  expect(await site.calls(() => member.get('/course/'))).toEqual([])

  const trips = []
  for (const path of ['/course/inside/', '/course/inside/list/', '/book/inside/', '/account/']) {
    trips.push((await site.calls(() => visit(path))).length)
    expect(cdn.entries.has(path)).toBe(false)
  }
  expect(trips).toEqual([2, 3, 3, 3])
})

it("records an editor's own test purchase, and mails them no link that signs in", async () => {
  const site = await paidSite()
  const { user, call } = await signUp(site, 'admin')
  await site.sell(user.email, [COURSE])
  expect(site.mailsTo(user.email).at(-1).text).toMatch(/^(?!.*link=).*Editors sign in/s)
  expect(await rowsOf("SELECT * FROM credentials WHERE kind = 'link'")).toEqual([])
  expect((await call('GET', `/members/buy/${IDS.course}`)).headers.get('Location')).toBe(
    'https://pay.test/course',
  )
})

it('names each missing or mistaken setting, and each mistake in the pages', async () => {
  const site = await paidSite({
    stripeOptions: { accounts: ['eu'] },
    settings: {
      STRIPE_SECRET_KEY: 'pk_test_1',
      STRIPE_WEBHOOK_SECRET: '',
      RESEND_API_KEY: '',
      MAIL_FROM: '',
      MAILCHIMP_API_KEY: 'key',
    },
  })
  await site.patch('/de/konto/', { status: 'unpublished' })
  await site.put('/de/drinnen/', { translationOf: '/book/inside/', access: [] })
  await site.put('/de/club/', { access: ['friend'] })
  await site.put('/de/club/drinnen/', { translationOf: '/pro/inside/', access: [] })
  expect(
    (await site.api('PATCH', '/pages/book/', { fields: { productIds: 'prod_1, price_1' } })).status,
  ).toBe(422)
  await site.patch('/club/', { fields: { productIds: '' } })
  const like = (...patterns) => patterns.map((pattern) => expect.stringMatching(pattern))
  expect((await site.report()).modules).toEqual([
    { name: 'mail', missing: ['RESEND_API_KEY or the binding EMAIL', 'MAIL_FROM'], problems: [] },
    {
      name: 'members',
      problems: like(
        /konto. must be/,
        /^.de.drinnen. is public.*book.inside/,
        /club.inside. is for the buyers/,
      ),
    },
    {
      name: 'stripe',
      missing: ['STRIPE_WEBHOOK_SECRET', 'STRIPE_SECRET_KEY_EU', 'STRIPE_WEBHOOK_SECRET_EU'],
      problems: like(/no secret key/, /SECRET is not set/),
    },
    {
      name: 'mailchimp',
      missing: ['MAILCHIMP_AUDIENCE_ID'],
      problems: like(/needs both/, /data centre/),
    },
  ])
  await site.patch('/', { access: ['friend'] })
  expect((await site.report()).modules[1].problems[0]).toBe(
    'Members cannot sign in at /account/, since / is restricted',
  )
  expect(await site.call('GET', '/grants')).toMatchObject({
    'members:101': 'buyers of “The course”',
  })
})

it("finds a buyer's product by any of its ids, through edits and the trash", async () => {
  const site = await paidSite()
  await site.sell(BUYER, [COURSE])
  const browser = await site.signIn(BUYER)
  for (const [productIds, opened] of [
    ['prod_a,prod_course;prod_"b\\', ['course']],
    ['prod_COURSE prod_course2', []],
    ['prod_a\u00a0prod_course\u2003prod_a', ['course']],
  ]) {
    await site.patch('/course/', { fields: { productIds } })
    expect(await browser.opens(), productIds).toEqual(opened)
  }
  await site.remove('/course/?trash=true&recursive=true')
  await site.call('POST', `/trash/${IDS.course}/restore`, {})
  expect(await browser.opens()).toEqual(['course'])
})
