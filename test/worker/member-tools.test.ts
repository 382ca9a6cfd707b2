import { expect, it } from 'vitest'
import { rowsOf } from '../support/modules.ts'
import { BOOK, CLUB, COURSE, cellsOf, DAY_MS, IDS, linkIn, paidSite } from '../support/paid-site.ts'
import { saveDraft } from '../support/site.ts'
import { DAY } from '../support/stripe.ts'
import { refusal } from '../support/stripe-api.ts'
import { invite, signUp } from '../support/users.ts'

const [A, B] = ['a@site.test', 'b@site.test']
const ACTIONS = 'members/members/actions'
const keysOf = (...names) => names.map((name) => `page${IDS[name]}`)

/** Gives the dialog of a dry run, which must have written nothing. */
async function dryRun(site, path, values) {
  let dialog
  const calls = await site.calls(async () => {
    ;({ dialog } = await site.act(path, values))
  })
  expect(calls.filter(({ rowsWritten }) => rowsWritten > 0)).toEqual([])
  return dialog
}

const faultOf = async (site, path, values) =>
  (await (await site.api('POST', `/screens/${path}`, { steps: [values] })).json()).errors

it('grants and withdraws free access, each with a dry run and a report', async () => {
  const site = await paidSite()
  const { user } = await invite(site, 'editor')
  await site.sell(B, [COURSE])
  const values = {
    addresses: `"Doe, A" <A@site.test>; ${B}\n${user.email}, ${A}`,
    products: keysOf('course'),
    language: 'de',
  }
  const dialog = await dryRun(site, `${ACTIONS}/grant`, values)
  expect([dialog.text, cellsOf(dialog).map((row) => row.at(-1))]).toEqual([
    'Nothing has changed yet. 2 members would get free access, and a mail with a link.',
    [
      'Free access, and a new account',
      'Free access, beside the purchase',
      'Left out: an editor sees every page',
    ],
  ])
  const { report } = await site.act(`${ACTIONS}/grant`, values, {})
  expect([report.text, cellsOf(report).length]).toEqual([
    expect.stringMatching(/^2 members got/),
    3,
  ])
  const browser = site.browser()
  await browser.follow(linkIn(site.mailsTo(A)[0]))
  expect([await browser.opens(), site.mailsTo(A)[0].text]).toEqual([
    ['course'],
    expect.stringMatching(/^Sie haben kostenlosen.*Welcome to the course/s),
  ])
  await site.act(`${ACTIONS}/grant`, values, {})
  await site.grant(A, ['book'], { mail: false })
  expect(site.mailsTo(A).length).toBe(1)

  const withdrawal = { addresses: `${A} ${B} c@site.test`, products: keysOf('course') }
  expect(
    cellsOf(await dryRun(site, `${ACTIONS}/withdraw`, withdrawal)).map((row) => row.at(-1)),
  ).toEqual(['Free access ends', 'Free access ends, and the purchase stays', 'Has no free access'])
  await site.act(`${ACTIONS}/withdraw`, withdrawal, {})
  expect([await browser.opens(), await (await site.signIn(B)).opens()]).toEqual([
    ['book'],
    ['course'],
  ])
})

it('names an entry that is no address, and drops none', async () => {
  const site = await paidSite()
  const grant = (addresses) => ({ addresses, products: keysOf('course') })
  expect(await faultOf(site, `${ACTIONS}/grant`, grant(`${A} nobody`))).toEqual([
    { path: 'addresses', message: '“nobody” is not a mail address' },
  ])
  expect(
    cellsOf(
      await dryRun(site, `${ACTIONS}/grant`, grant(`${A} Some One <${B}>\tc@site.test\r\n`)),
    ).map(([email]) => email),
  ).toEqual([A, B, 'c@site.test'])
  const many = (count) =>
    Array.from({ length: count }, (_, index) => `m${index}@site.test`).join('\n')
  expect((await faultOf(site, `${ACTIONS}/grant`, grant(many(501))))[0].message).toContain(
    'at most 500',
  )
  await site.grant(many(500), ['course', 'book'])
  expect(await rowsOf('SELECT count(*) AS count FROM member_free_access')).toEqual([
    { count: 1_000 },
  ])
})

it('sends access links only for what each has, valid from a minute to a week', async () => {
  const site = await paidSite()
  await site.sell(A, [COURSE, CLUB])
  site.stripe.refund(await site.sell(B, [BOOK]))
  await site.sell('unchosen@site.test', [COURSE])
  const { user } = await invite(site, 'editor')
  await site.sell(user.email, [COURSE])
  site.services.sent.length = 0
  const values = {
    addresses: `${A} ${B} c@site.test`,
    products: keysOf('course', 'book'),
    count: 1,
    unit: 'minute',
  }
  expect(
    cellsOf(await dryRun(site, `${ACTIONS}/links`, { ...values, addresses: '' })).map(
      ([email]) => email,
    ),
  ).toEqual([A, 'unchosen@site.test'])
  expect(cellsOf(await dryRun(site, `${ACTIONS}/links`, values))).toEqual([
    [A, 'The course'],
    [B, 'No mail: has none of these'],
    ['c@site.test', 'No mail: no account'],
  ])
  await site.act(`${ACTIONS}/links`, values, {})
  await site.act(`${ACTIONS}/links`, { ...values, count: 7, unit: 'day' }, {})
  expect(site.services.sent.map(({ to, subject }) => [...to, subject])).toEqual(
    Array(2).fill([A, 'Your access to The course']),
  )
  const [short, long] = site.services.sent.map(linkIn)
  site.clock.advance(60_000)
  expect((await site.browser().follow(short)).status).toBe(422)
  site.clock.advance(7 * DAY_MS - 61_000)
  expect((await site.browser().follow(long)).url).toBe('/course/inside/')
  for (const count of [0, 8])
    expect(
      await faultOf(site, `${ACTIONS}/links`, { ...values, count, unit: 'day' }),
    ).toMatchObject([{ path: 'count' }])
})

it('tells all buyers of new content, once each, without holding up a sign-in, and can be stopped', async () => {
  const site = await paidSite()
  await site.grant(
    Array.from({ length: 60 }, (_, index) => `m${index}@site.test`).join(),
    ['course'],
    { mail: false },
  )
  await site.sell(A, [COURSE])
  await site.sell(B, [BOOK])
  const values = { products: keysOf('course'), subject: 'A {new} lesson', opening: 'See {url} <b>' }
  const news = () => site.services.sent.filter(({ subject }) => subject === values.subject)
  expect((await dryRun(site, `${ACTIONS}/news`, values)).text).toMatch(/61 members.*the first 50/)
  await site.act(`${ACTIONS}/news`, values, {})
  expect([news().length, await (await site.signIn(B)).opens()]).toEqual([15, ['book']])
  for (let minute = 0; minute < 8; minute++) await Promise.all([site.cron(), site.cron()])
  expect([news().length, new Set(news().flatMap(({ to }) => to)).size, news()[0].text]).toEqual([
    61,
    61,
    expect.stringMatching(/^See \{url\} <b>\n\nThe course\nhttps/),
  ])

  site.services.fault = [500, {}]
  await site.act(`${ACTIONS}/news`, values, {})
  await site.cron()
  await site.call('POST', '/screens/members/mailings/rowActions/stop', { id: 2, steps: [{}] })
  expect((await site.screen('members/mailings')).rows).toMatchObject([
    { sent: 15, state: 'Stopped' },
    { sent: 61, total: 61, state: 'Done' },
  ])
})

it("sends one buyer's link before news for all, past a hook that fails, and never once it has expired", async () => {
  const accessMail = (message, { member }) =>
    member.email === 'm1@site.test' ? Promise.reject(new Error('No')) : message
  const site = await paidSite({ options: { accessMail } })
  await site.grant(
    Array.from({ length: 40 }, (_, index) => `m${index}@site.test`).join(),
    ['course'],
    { mail: false },
  )
  site.services.fault = [500, {}]
  await site.act(
    `${ACTIONS}/news`,
    { products: keysOf('course'), subject: 'News', opening: 'News' },
    {},
  )
  await site.act(
    `${ACTIONS}/links`,
    { addresses: 'm2@site.test', products: keysOf('course'), unit: 'minute' },
    {},
  )
  site.services.fault = undefined
  await site.grant(A, ['book'])
  expect(site.services.sent.map(({ to }) => to)).toEqual([[A]])
  for (let minute = 0; minute < 6; minute++) {
    site.clock.advance(61_000)
    await site.cron()
  }
  expect([
    site.services.sent.length,
    (await site.screen('members/mailings')).rows[2],
    (await site.report()).modules[0].problems,
  ]).toMatchObject([
    40,
    { sent: 39, failed: 1, state: 'Done. Error: No' },
    [expect.stringMatching(/m2@site.test was given up. It expired/)],
  ])
})

it('merges two accounts with their purchases, free access and roles, and later events follow', async () => {
  const site = await paidSite()
  await site.sell(A, [COURSE])
  const id = await site.sell(B, [CLUB])
  await site.grant(`${A} ${B}`, ['book'])
  await site.grant(B, ['pro'])
  await site.call('PATCH', '/users/2', { roles: ['friend'] })
  const [kept, gone] = [await site.signIn(A), await site.signIn(B)]
  const values = { from: B, into: ` ${A.toUpperCase()}` }
  expect(cellsOf(await dryRun(site, `${ACTIONS}/merge`, values)).length).toBe(3)
  expect(cellsOf((await site.act(`${ACTIONS}/merge`, values, {})).report).length).toBe(4)
  site.stripe.renew(id)
  await site.deliver()
  await site.browser().get(`/stripe/return?session_id=${id}`)
  expect([
    await kept.opens(),
    await gone.opens(),
    await rowsOf('SELECT email, roles FROM users'),
  ]).toEqual([Object.keys(IDS), [], [{ email: A, roles: '["friend"]' }]])
  expect((await site.screen('members/customers')).rows).toMatchObject([
    { email: A, purchases: 2, renewals: 1, net: 67 },
  ])

  await site.act(`${ACTIONS}/merge`, { from: A, into: 'new@site.test' }, {})
  expect([
    await (await site.signIn('new@site.test')).opens(),
    await rowsOf('SELECT name FROM users'),
  ]).toEqual([Object.keys(IDS), [{ name: 'A Buyer' }]])
  const { user } = await invite(site, 'admin')
  for (const [from, into, path] of [
    ['new@site.test', user.email, 'into'],
    [user.email, A, 'from'],
    [B, A, 'from'],
    [A, A, 'into'],
  ])
    expect(await faultOf(site, `${ACTIONS}/merge`, { from, into })).toMatchObject([{ path }])
})

it('lists members, shows and deletes one, and keeps the Users screen short', async () => {
  const site = await paidSite()
  await site.sell(A, [CLUB])
  await site.grant(A, ['book'])
  await invite(site, 'editor')
  expect((await site.screen('members/members', { text: 'buyer' })).rows).toMatchObject([
    { email: A, bought: 'The club', free: 'The book' },
  ])
  const emailsOf = async (query) =>
    (await site.call('GET', `/users${query}`)).users.map(({ email }) => email)
  expect([await emailsOf(''), await emailsOf('?limit=1'), await emailsOf('?q=A@')]).toEqual([
    [A, 'editor@site.test'],
    ['editor@site.test'],
    [A],
  ])
  const remove = (id, steps) =>
    site.call('POST', '/screens/members/members/rowActions/delete', { id, steps })
  expect((await remove(1, [])).dialog.text).toContain('goes on being charged')
  await remove(1, [{}])
  await remove(2, [{}])
  expect(await emailsOf('')).toEqual(['editor@site.test'])
})

it('lets an editor say which pages a product unlocks, and makes none public by that', async () => {
  const site = await paidSite()
  const { call } = await signUp(site, 'editor')
  await site.sell(A, [COURSE])
  const buyer = await site.signIn(A)
  const pages = [
    await site.put('/bonus/'),
    await site.put('/shared/', { access: ['friend'], status: 'hidden' }),
    await site.read('/course/inside/'),
  ]
  const ids = pages.map(({ id }) => id)
  await saveDraft(site, pages[0], { title: 'A draft' })
  const run = async (name, ...steps) =>
    (
      await call('POST', `/api/screens/members/paid-pages/rowActions/${name}`, {
        id: IDS.course,
        steps,
      })
    ).json()
  const statuses = (browser) =>
    Promise.all(pages.map(async ({ path }) => (await browser.get(path)).status))
  expect(Object.fromEntries(cellsOf((await run('add', { pages: ids })).dialog))).toEqual({
    '/bonus/': 'For its buyers alone',
    '/shared/': 'For its buyers, beside those who see it now',
    '/course/inside/': 'It unlocks this already',
  })
  expect(await statuses(site.browser())).toEqual([200, 403, 403])
  await run('add', { pages: ids }, {})
  expect([await statuses(site.browser()), await statuses(buyer)]).toEqual([
    [403, 403, 403],
    [200, 200, 200],
  ])
  expect((await site.screen('members/paid-pages')).rows[0].unlocks.split('\n').sort()).toEqual([
    '/bonus/',
    '/course/inside/',
    '/shared/',
  ])
  expect((await site.call('GET', `/drafts/${ids[0]}`)).draft.content.title).toBe('A draft')

  const below = await site.put('/book/inside/more/')
  const above = await site.read('/book/inside/')
  expect((await run('add', { pages: [below.id] })).errors[0].message).toContain(
    'is below /book/inside/',
  )
  expect(cellsOf((await run('add', { pages: [below.id, above.id] })).dialog).length).toBe(2)

  expect((await run('add', { pages: [ids[0], 9_999] })).errors[0].message).toContain(
    'no longer exists',
  )
  expect((await run('add', { pages: [(await site.read('/')).id] })).errors[0].message).toContain(
    'where members sign in',
  )
  await site.put('/de/mehr/', { translationOf: '/shared/', access: [] })
  const pathsFor = async (translations) =>
    cellsOf((await run('add', { pages: [ids[1]], translations })).dialog)
      .map(([path]) => path)
      .sort()
  expect([await pathsFor(), await pathsFor(false)]).toEqual([
    ['/de/mehr/', '/shared/'],
    ['/shared/'],
  ])
  await site.patch('/book/', { fields: { productIds: 'prod_bok' } })
  await site.sell(A, [BOOK])
  expect((await site.screen('members/paid-pages')).summary).toMatchObject([
    { value: "Stripe's prod_book (prod_book)" },
  ])

  await run('remove', { pages: ids.slice(0, 2).map(String) }, {})
  expect([await statuses(site.browser()), await statuses(buyer)]).toEqual([
    [403, 403, 403],
    [403, 403, 200],
  ])
  expect(await site.read('/shared/')).toMatchObject({ access: ['friend'], status: 'hidden' })
})

it('shows all else to admins alone', async () => {
  const site = await paidSite()
  const { call } = await signUp(site, 'editor')
  const { paths } = await site.call('GET', '/openapi.json')
  const routes = Object.entries(paths).filter(([path]) =>
    /^.api.screens(?!.*paid-pages)/.test(path),
  )
  expect(routes.length).toBeGreaterThan(30)
  for (const [path, methods] of routes)
    expect((await call(Object.keys(methods)[0].toUpperCase(), path)).status, path).toBe(403)
})

const BACKFILL = 'stripe/stripe/actions/backfill'

async function finish(site, screen) {
  for (let step = 0; step < 40 && (await site.screen(screen)).rows[0].state === 'Under way'; step++)
    site.clock.advance(60_000)
  return (await site.screen(screen)).rows[0]
}

it("backfills by the site's days and by address, makes members only if asked, and mails nobody", async () => {
  const site = await paidSite()
  Object.assign(site.env, site.audience.settings)
  for (const [email, moment] of [
    [A, '2026-02-28T22:59Z'],
    ['A@Site.test', '2026-02-28T23:00Z'],
    [B, '2026-03-31T21:59Z'],
    [B, '2026-03-31T22:00Z'],
  ])
    site.stripe.buy({ email, items: [COURSE], created: Date.parse(moment) / 1000 })
  const march = { from: '2026-03-01', to: '2026-03-31' }
  const dialog = await dryRun(site, BACKFILL, march)
  expect([dialog.text, cellsOf(dialog).map((row) => row.slice(1))]).toEqual([
    expect.stringMatching(/found: 2, of which 2 are new.*without an account: 2/s),
    [
      [B, 49, 'EUR', 'Added'],
      [A, 49, 'EUR', 'Added'],
    ],
  ])
  await site.act(BACKFILL, { ...march, members: false }, {})
  expect([await finish(site, 'stripe/stripe'), await rowsOf('SELECT * FROM users')]).toMatchObject([
    { state: 'Done', added: 2 },
    [],
  ])
  await site.act(BACKFILL, { email: A }, {})
  expect(await finish(site, 'stripe/stripe')).toMatchObject({ state: 'Done', added: 1, updated: 1 })
  expect([
    site.services.sent,
    site.audience.contacts.size,
    await rowsOf('SELECT email FROM users'),
  ]).toEqual([[], 0, [{ email: A }]])
  expect(await (await site.signIn(A)).opens()).toEqual(['course'])
  // Someone opens an old return URL from their history.
  await site
    .browser()
    .get(`/stripe/return?session_id=${site.stripe.api.all('checkout.session')[2].id}`)
  await site.cron()
  expect([site.mailsTo(B), (await rowsOf('SELECT * FROM users')).length]).toEqual([[], 1])
})

it('goes on with a backfill after an outage or a stop, within the subrequests, and reports what it left out', async () => {
  const site = await paidSite()
  const { stripe } = site
  const created = Math.floor(Date.now() / 1000) - DAY
  const ids = Array.from({ length: 108 }, (_, index) =>
    stripe.buy({ email: `m${index}@site.test`, items: [index % 5 ? BOOK : CLUB], created }),
  )
  const foreign = stripe.buy({
    email: B,
    items: [{ product: 'prod_shoes', amount: 1 }],
    isForeign: true,
    created,
  })
  stripe.events.length = 0
  stripe.buy({ email: A, items: [COURSE] })
  let isDown = false
  let hiccups = 1
  stripe.before = ({ url }) =>
    isDown || (url.includes(`sessions/${ids[50]}`) && hiccups-- > 0)
      ? refusal(429, 'Too many')
      : url.includes(`sessions/${ids[3]}`) && refusal(404, 'Gone')
  await site.act(BACKFILL, {}, {})
  isDown = true
  await site.screen('stripe/stripe')
  expect((await site.screen('stripe/stripe')).summary.at(-1).value).toBe('Too many')
  isDown = false
  const press = (name) => site.call('POST', `/screens/stripe/stripe/rowActions/${name}`, { id: 1 })
  await press('stop')
  await site.cron()
  expect((await site.screen('stripe/stripe')).rows).toMatchObject([{ state: 'Stopped', added: 6 }])
  stripe.requests.length = 0
  await press('resume')
  expect(stripe.requests.length).toBeLessThan(40)
  expect(await finish(site, 'stripe/stripe')).toMatchObject({
    state: 'Done',
    added: 108,
    updated: 0,
    skipped: 1,
    failed: 1,
  })
  expect(cellsOf(await site.call('GET', '/screens/stripe/stripe/details?id=1'))).toEqual([
    [ids[3], 'Stripe: Gone'],
    [foreign, expect.stringContaining('not from a Payment Link')],
  ])

  // The backfill was quicker than this buyer's event, and must not cost them their mail.
  await site.deliver()
  stripe.renew(ids[0])
  await site.deliver()
  expect(site.services.sent.map(({ to }) => to)).toEqual([[A]])
})

it('sends buyers to Mailchimp with their tags, later if it is down, and never overrides an unsubscribe', async () => {
  const site = await paidSite()
  const { audience } = site
  Object.assign(site.env, audience.settings)
  await site.sell('A@site.test', [COURSE, { product: 'prod_mug', amount: 1 }], {
    name: 'Ann Marie Doe',
  })
  expect(audience.contacts.get(A)).toMatchObject({
    status: 'pending',
    FNAME: 'Ann Marie',
    LNAME: 'Doe',
    tags: ['The course', "Stripe's prod_mug"],
  })
  audience.contacts.get(A).status = 'unsubscribed'
  audience.forgotten.add(B)
  audience.isDown = () => true
  await site.sell(A, [BOOK], { name: 'A Stranger' })
  await site.sell(B, [BOOK])
  await site.sell('c@site.test', [BOOK], { isDelayed: true })
  expect(site.services.sent.length).toBe(3)
  audience.isDown = () => false
  site.clock.advance(61_000)
  await site.cron()
  expect([...audience.contacts.values()]).toMatchObject([
    { status: 'unsubscribed', LNAME: 'Doe', tags: { length: 3 } },
  ])
  expect([
    (await site.report()).failed,
    cellsOf((await site.act('mailchimp/mailchimp/actions/refusals')).report),
  ]).toEqual([
    [],
    [
      [
        expect.any(Number),
        B,
        'Forgotten Email Not Subscribed: The address was permanently deleted.',
      ],
    ],
  ])
})

it('resyncs Mailchimp by dates and address, with a dry run and a report', async () => {
  const site = await paidSite()
  const { audience } = site
  const RESYNC = 'mailchimp/mailchimp/actions/resync'
  for (let index = 0; index < 20; index++) await site.sell(`m${index}@site.test`, [BOOK])
  await site.sell(A, [COURSE], { created: Date.parse('2026-03-01T12:00Z') / 1000 })
  site.stripe.refund(await site.sell(B, [COURSE]))
  await site.deliver()
  await site.call('DELETE', '/users/20')
  Object.assign(site.env, audience.settings)
  expect(cellsOf(await dryRun(site, RESYNC, { from: '2026-03-01', to: '2026-03-01' }))).toEqual([
    ['2026-03-01', A, 'The course'],
  ])
  await site.act(RESYNC, { email: A }, {})
  expect([...audience.contacts.keys()]).toEqual([A])

  audience.contacts.get(A).status = 'unsubscribed'
  audience.forgotten.add('m3@site.test')
  let calls = 0
  audience.isDown = () => ++calls === 9
  await site.act(RESYNC, {}, {})
  expect(await finish(site, 'mailchimp/mailchimp')).toMatchObject({
    state: 'Done',
    total: 20,
    sent: 18,
    unsubscribed: 1,
    refused: 1,
  })
  expect([audience.contacts.size, audience.automations, audience.contacts.get(A).status]).toEqual([
    19,
    0,
    'unsubscribed',
  ])
})
