import { createWorker, html } from 'flexedge'
import { accountBlock, ledger, members } from 'flexedge/modules/members'
import { expect, it } from 'vitest'
import { settle } from '../support/background.ts'
import { moduleSite, rowsOf } from '../support/modules.ts'
import { BOOK, CLUB, COURSE, IDS, linkIn, paidSite, paidTemplate } from '../support/paid-site.ts'
import { failing } from '../support/site.ts'
import { refusal } from '../support/stripe-api.ts'
import { invite, PASSWORD, signUp } from '../support/users.ts'

const MEMBER = 'member@site.test'
const codeIn = ({ text }) => /^\d{4} \d{4}$/m.exec(text)[0]
const noticeIn = ({ status, text }) => [status, /role="(?:alert|status)">(.*?)</.exec(text)?.[1]]
const isSignedIn = async (browser) =>
  (await browser.get('/account/')).text.includes('You are signed in')

async function withMember(items = [COURSE], settings = {}) {
  const site = await paidSite(settings)
  const id = await site.sell(MEMBER, items)
  const ask = async (browser = site.browser(), values = {}) => {
    await browser.form('mail', { email: MEMBER, ...values })
    return site.mailsTo(MEMBER).at(-1)
  }
  return { site, id, ask }
}

it('signs in by a link that opening does not use up, once, and leads on to where it was asked', async () => {
  const { site, ask } = await withMember()
  const [scanner, browser, late] = [site.browser(), site.browser(), site.browser()]
  const link = linkIn(
    await ask(browser, { email: ' Member@Site.test', next: '/course/inside/?a=1' }),
  )
  expect(await site.calls(() => scanner.get(link))).not.toContainEqual(
    expect.objectContaining({ sql: expect.stringMatching(/DELETE|UPDATE/) }),
  )
  expect([scanner.cookies.size, (await browser.follow(link)).url, await browser.opens()]).toEqual([
    0,
    '/course/inside/?a=1',
    ['course'],
  ])
  expect([noticeIn(await late.follow(link)), late.cookies.size]).toEqual([
    [422, expect.stringContaining('was used already')],
    0,
  ])
})

it('signs in by the code, even after a scanner has pressed the button, and only by the latest', async () => {
  const { site, ask } = await withMember()
  const browser = site.browser()
  const [older, mail] = [await ask(), await ask()]
  await site.browser().follow(linkIn(mail))
  await site.sell('other@site.test', [BOOK])
  for (const values of [
    { email: MEMBER, code: codeIn(older) },
    { email: 'other@site.test', code: codeIn(mail) },
    { email: MEMBER, code: '' },
  ])
    expect(noticeIn(await browser.form('code', values))).toEqual([
      422,
      'This code is wrong, or has expired.',
    ])
  // Where guesses are not counted, a code is worth nothing.
  await browser.form('link', { link: `${MEMBER} ${codeIn(mail).replace(' ', '')}` })
  expect(await isSignedIn(browser)).toBe(false)
  await browser.form('code', { email: MEMBER, code: codeIn(mail) })
  expect([
    await isSignedIn(browser),
    (await site.browser().form('code', { email: MEMBER, code: codeIn(mail) })).status,
  ]).toEqual([true, 422])
})

it('lets a link and a code expire, and ends them when the address is changed', async () => {
  const { site, ask } = await withMember()
  const browser = site.browser()
  const old = await ask()
  site.clock.advance(30 * 60_000)
  await browser.follow(linkIn(old))
  await browser.form('code', { email: MEMBER, code: codeIn(old) })
  const fresh = await ask()
  await site.grant(MEMBER, ['book'])
  await site.call('PATCH', '/users/1', { email: 'right@site.test' })
  await browser.follow(linkIn(fresh))
  expect([await isSignedIn(browser), await (await site.signIn('right@site.test')).opens()]).toEqual(
    [false, ['course', 'book']],
  )
})

it('answers a stranger as it does a member, by the same queries', async () => {
  const { site } = await withMember()
  const answersTo = async (email) => {
    const browser = site.browser()
    const body = new URLSearchParams({ account: 'mail', email })
    const asked = await site.fetch('/account/', { method: 'POST', body })
    const answers = [{ status: asked.status, text: await asked.text() }]
    const trips = /round trips: \d+/.exec(asked.headers.get('Server-Timing'))[0]
    await settle()
    for (const intent of ['code', 'password'])
      answers.push(await browser.form(intent, { email, code: '1', password: 'x' }))
    return [trips, ...answers.map(({ status, text }) => status + text.replaceAll(email, ''))]
  }
  expect(await answersTo('nobody@site.test')).toEqual(await answersTo(MEMBER))
  expect((await site.report()).failed).toEqual([])
  expect([site.mailsTo('nobody@site.test'), await rowsOf('SELECT email FROM users')]).toEqual([
    [],
    [{ email: MEMBER }],
  ])
})

it('limits mails and guesses for an address, and for an IP address, but never a link', async () => {
  const { site, ask } = await withMember()
  const statuses = async (count, send) => {
    const all = []
    for (let index = 0; index < count; index++) all.push((await send(index)).status)
    return all.slice(-2)
  }
  expect(await statuses(11, () => site.browser().form('mail', { email: MEMBER }))).toEqual([
    200, 429,
  ])
  const mail = await ask()
  expect(
    await statuses(11, (code) => site.browser().form('code', { email: MEMBER, code })),
  ).toEqual([422, 429])
  const browser = site.browser()
  expect((await browser.form('code', { email: MEMBER, code: codeIn(mail) })).status).toBe(429)
  expect(
    await statuses(51, (index) => browser.form('mail', { email: `a${index}@site.test` })),
  ).toEqual([200, 429])
  await browser.follow(linkIn(mail))
  expect([await isSignedIn(browser), site.mailsTo(MEMBER).length]).toEqual([true, 11])
})

it.each([
  'https://evil.test/',
  '//evil.test',
  '/\\evil.test',
  '/.//evil.test',
  '/\t/evil.test',
  'javascript:alert(1)',
  'evil',
])('does not follow %j', async (next) => {
  const { site, ask } = await withMember()
  const browser = site.browser()
  const mail = await ask(browser, { next })
  expect([
    mail.text.includes('next='),
    (await browser.get(`/members/account?${new URLSearchParams({ next })}`)).text.includes(
      'name="next"',
    ),
  ]).toEqual([false, false])
  expect((await browser.form('code', { email: MEMBER, code: codeIn(mail), next })).url).toBe(
    '/account/',
  )
})

it('sets a password, asks for the old one only later on, and signs out elsewhere', async () => {
  const { site, ask } = await withMember()
  const [browser, other, third] = [
    await site.signIn(MEMBER),
    await site.signIn(MEMBER),
    site.browser(),
  ]
  expect(noticeIn(await browser.form('newPassword', { password: 'short' }))).toEqual([
    422,
    expect.stringContaining('from 10'),
  ])
  await browser.form('newPassword', { password: 'forgotten at once' })
  const mail = await ask()
  await browser.form('newPassword', { password: PASSWORD })
  expect((await third.form('code', { email: MEMBER, code: codeIn(mail) })).status).toBe(422)
  site.clock.advance(15 * 60_000)
  expect(noticeIn(await browser.form('newPassword', { password: 'of a passer-by' }))).toEqual([
    422,
    expect.stringContaining('not your current'),
  ])
  await third.form('password', { email: MEMBER, password: PASSWORD })
  expect([await isSignedIn(other), await isSignedIn(third)]).toEqual([false, true])
  expect(
    noticeIn(
      await browser.form('newPassword', { password: 'another long one', current: PASSWORD }),
    ),
  ).toEqual([200, expect.stringContaining('is saved')])

  await browser.get(
    `/stripe/return?session_id=${site.stripe.buy({ email: MEMBER, items: [BOOK] })}`,
  )
  const copied = new Map(browser.cookies)
  await browser.form('signOut')
  expect(browser.cookies.size).toBe(0)
  for (const cookie of copied) browser.cookies.set(...cookie)
  expect(await isSignedIn(browser)).toBe(false)
})

it('is no way into the editor, nor a way to change an editor', async () => {
  const { site } = await withMember()
  const { user, cookie } = await signUp(site, 'admin', { password: PASSWORD })
  const invited = await invite(site, 'editor')
  const browser = site.browser()
  await browser.form('mail', { email: user.email })
  expect(site.mailsTo(user.email).at(-1).text).toBe(
    'This address belongs to an editor of the site. Editors sign in with their password at https://site.test/admin/\n',
  )
  await browser.form('password', { email: user.email, password: PASSWORD })
  await browser.form('link', { link: invited.link.secret })
  expect([
    browser.cookies.size,
    await rowsOf("SELECT kind FROM credentials WHERE user_id > 1 AND kind <> 'session'"),
  ]).toEqual([0, [{ kind: 'link' }]])
  browser.cookies.set(...cookie.split('='))
  expect((await browser.form('delete', { sure: 'yes' })).status).toBe(403)

  const member = await site.signIn(MEMBER)
  expect(JSON.parse((await member.get('/api/session')).text)).toMatchObject({
    scope: null,
    signInPath: '/members/account',
  })
  for (const path of ['/api/pages/', '/api/grants', '/api/screens/members/members'])
    expect((await member.get(path)).status).toBe(403)
})

it('takes an invited user with a role to the account page, and not to the editor', async () => {
  const site = await paidSite()
  await site.patch('/book/inside/', { access: ['friend'] })
  const { link } = await invite(site, 'friend')
  const browser = site.browser()
  await browser.follow(link.url)
  expect([link.url, await browser.opens()]).toEqual([
    expect.stringContaining('/members/account?link='),
    ['book'],
  ])
})

it('shows what is owned, what is free and what is lacking, as cards or a table, in the language of its page', async () => {
  const { site } = await withMember([CLUB])
  await site.grant(MEMBER, ['book'])
  await site.patch('/pro/', { status: 'hidden' })
  await site.put('/club/soon/', {
    title: 'A draft lesson',
    status: 'unpublished',
    access: [`members:${IDS.club}`],
  })
  await site.put('/copy/', { status: 'unpublished', fields: { productIds: 'prod_club' } })
  await site.put('/de/buch/', { title: 'Das Buch', translationOf: '/book/' })
  const browser = await site.signIn(MEMBER)
  const { text, headers } = await browser.get('/account/')
  expect(
    Array.from(
      text.matchAll(/product-(\w+)[^>]*data-standing="(\w+)">\s*<h3.*?>(.*?)</g),
      (match) => match.slice(1).join(),
    ),
  ).toEqual(['owned,free,The book', 'owned,active,The club', 'lacking,lacking,The course'])
  expect([/course.inside|A draft lesson/.test(text), headers.get('Cache-Control')]).toEqual([
    false,
    'no-store',
  ])
  expect((await browser.get('/members/account?language=de-CH')).text).toMatch(
    /<table.*Das Buch<.td><td>Kostenloser Zugang.*Verlängert sich am \d+\. /s,
  )
  await browser.form('mail', { email: MEMBER }, '/de/konto/')
  expect(site.mailsTo(MEMBER).at(-1)).toMatchObject({
    subject: 'Anmeldung bei site.test',
    text: expect.stringContaining('/de/konto/?link='),
  })
})

it('lets a site replace its markup and its words', async () => {
  const account = accountBlock(
    ({ member, products, parts }) =>
      html`<i>${member?.email} ${products.flatMap(({ pages }) => pages.map(({ title }) => title))}</i>${parts.signIn}`,
  )
  const { site } = await withMember([COURSE], {
    definition: {
      templates: [paidTemplate(account)],
      settings: { account: { sendLink: { en: 'Let me in' } } },
    },
  })
  expect(await site.text('/account/')).toContain('Let me in')
  expect((await (await site.signIn(MEMBER)).get('/account/')).text).toMatch(
    /<div class="account"><i>member@site.test Inside the course<.i><.div>$/,
  )
})

it("gives the account's data to a render that replaces the block's own", async () => {
  const own = accountBlock()
  const render = (block, ctx, data) =>
    html`<i>${data.member?.email}</i>${own.render(block, ctx, data)}`
  const account = { ...own, render }
  const { site } = await withMember([COURSE], {
    definition: { templates: [paidTemplate(account)] },
  })
  expect((await (await site.signIn(MEMBER)).get('/account/')).text).toContain(`<i>${MEMBER}</i>`)
})

it('names the products of the purchases that were listed at the call', async () => {
  const { id } = await withMember()
  const titles = await moduleSite(undefined, { templates: [paidTemplate()] }).run((ctx) => {
    const references = [id]
    const result = ledger.titles(ctx, references)
    references.length = 0
    return result
  })
  expect([...titles]).toEqual([[id, ['The course']]])
})

it('changes a name, and takes no form from another site or on another page', async () => {
  const { site } = await withMember()
  const browser = await site.signIn(MEMBER)
  await browser.form('name', { name: ' "Zoë"\n<b> ' })
  expect([
    (await browser.form('name', { name: 'x'.repeat(201) })).status,
    (
      await browser.post(
        '/account/',
        { account: 'name', name: 'x' },
        { Origin: 'https://evil.test' },
      )
    ).status,
    (await browser.form('name', { name: 'x' }, '/course/')).status,
    (await browser.form('constructor', {})).status,
    (await browser.form('mail', { email: 'a@b, c@d' })).status,
    await rowsOf('SELECT name FROM users'),
  ]).toEqual([422, 403, 405, 400, 422, [{ name: '"Zoë" <b>' }]])
})

it('says so when a form cannot be stored', async () => {
  const { site } = await withMember()
  site.d1.before = ({ sql }) => sql.includes('INSERT INTO outbox') && failing('D1 is overloaded')()
  expect(noticeIn(await site.browser().form('mail', { email: MEMBER }))).toEqual([
    503,
    expect.stringContaining('does not work just now'),
  ])
})

it("exports a member's own data", async () => {
  const { site, id } = await withMember()
  await site.sell('other@site.test', [CLUB])
  await site.grant(`${MEMBER} other@site.test`, ['book'])
  const { text, headers } = await (await site.signIn(MEMBER)).form('export')
  expect([
    headers.get('Content-Disposition'),
    headers.get('Cache-Control'),
    JSON.parse(text),
  ]).toMatchObject([
    'attachment; filename="my-data.json"',
    'no-store',
    {
      email: MEMBER,
      name: 'A Buyer',
      purchases: [
        {
          reference: id,
          lines: [{ product: 'prod_course', amount: 49 }],
          payments: [{ paid: 49, at: expect.stringMatching(/^20.*Z$/) }],
        },
      ],
      freeAccess: [{ product: 'The book' }],
    },
  ])
})

it('deletes a member once no subscription runs, keeps the books, and lets no event bring them back', async () => {
  const { site, id } = await withMember([CLUB])
  await site.grant(MEMBER, ['book'])
  const browser = await site.signIn(MEMBER)
  const guest = site.browser()
  await guest.get(`/stripe/return?session_id=${id}`)
  expect(noticeIn(await browser.form('delete', { sure: 'yes' }))).toEqual([
    422,
    expect.stringContaining('cancel your subscription first'),
  ])
  site.stripe.cancel(id)
  await site.deliver()
  expect((await browser.form('delete')).status).toBe(422)
  expect(noticeIn(await browser.form('delete', { sure: 'yes' }))).toEqual([
    200,
    'Your account is deleted.',
  ])

  const late = site.browser()
  await late.get(`/stripe/return?session_id=${id}`)
  site.stripe.refund(id, 100)
  await site.deliver()
  const tables = await rowsOf(
    "SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT LIKE '\\_cf%' ESCAPE '\\' AND name <> 'attempts'",
  )
  for (const { name } of tables)
    expect(JSON.stringify(await rowsOf(`SELECT * FROM ${name}`)), name).not.toMatch(
      /member@|A Buyer|cus_/,
    )
  expect([
    await guest.opens(),
    await late.opens(),
    (await site.screen('members/purchases', { text: 'member' })).rows,
  ]).toEqual([[], [], []])
  expect((await site.screen('members/customers')).rows).toMatchObject([
    { email: '(no member)', net: 8 },
  ])
})

it("opens the billing portal for a member's own customer alone, and says when Stripe does not", async () => {
  const { site, id } = await withMember([CLUB])
  await site.sell('other@site.test', [CLUB])
  await site.sell(MEMBER, [COURSE])
  const browser = await site.signIn(MEMBER)
  expect((await browser.get('/account/')).text.match(/name="purchase" value="\d+"/g)).toEqual([
    'name="purchase" value="1"',
  ])
  for (const purchase of ['2', '3'])
    expect((await browser.post('/stripe/portal', { purchase })).url).toBe('/account/')
  expect(
    (await browser.post('/stripe/portal', { purchase: '1' }, { Origin: 'https://evil.test' }))
      .status,
  ).toBe(403)
  expect((await browser.post('/stripe/portal', { purchase: '1' })).url).toBe(
    'http://127.0.0.1:9/portal/0',
  )
  expect(site.stripe.portals).toMatchObject([{ customer: site.stripe.session(id).customer }])
  site.stripe.before = () => refusal(400, 'No configuration provided')
  expect(noticeIn(await browser.post('/stripe/portal', { purchase: '1' }))[1]).toContain(
    'does not work just now',
  )
})

it('offers on a paywall only what the visitor still lacks', async () => {
  const { site } = await withMember()
  await site.put('/course/inside/more/', { access: [`members:${IDS.club}`, `members:${IDS.pro}`] })
  const { text } = await (await site.signIn(MEMBER)).get('/course/inside/more/')
  expect(Array.from(text.matchAll(/<li><a.*?>(.*?)</g), ([, title]) => title)).toEqual([
    'The club',
    'The pro',
  ])
})

it('refuses to start without the mail module, or with an account that is no path', () => {
  expect(() => createWorker({ templates: [], modules: [members()] })).toThrow(
    '"members" needs the module "mail"',
  )
  expect(() => members({ account: { de: 'konto' } })).toThrow('got "konto"')
})

it("lets nobody use up an address's mails without any being sent", async () => {
  const { site, ask } = await withMember()
  for (let count = 0; count < 11; count++)
    await site.browser().form('code', { email: `MODULE mail ${MEMBER}`, code: '1' })
  expect((await ask()).subject).toBe('Sign in to site.test')
})

it('ends the links and sessions of a member who becomes an editor', async () => {
  const { site } = await withMember()
  const secret = /fx_\w+/.exec(site.mailsTo(MEMBER)[0].text)[0]
  const browser = await site.signIn(MEMBER)
  await site.call('PATCH', '/users/1', { roles: ['friend'] })
  expect(await isSignedIn(browser)).toBe(true)
  await site.call('PATCH', '/users/1', { roles: ['admin'] })
  expect([
    await isSignedIn(browser),
    (await site.api('POST', '/session/link', { secret })).status,
  ]).toEqual([false, 401])
})

it('does not make a member anew who is deleted while an event is being recorded', async () => {
  const { site, id } = await withMember()
  site.stripe.after = () => {
    site.stripe.after = undefined
    return site.api('DELETE', '/users/1')
  }
  await site.browser().get(`/stripe/return?session_id=${id}`)
  expect(await rowsOf('SELECT * FROM users')).toEqual([])
})

it('keeps the messages of other languages beside those that a site replaces, and refuses a misspelt placeholder', async () => {
  const { site } = await withMember([COURSE], {
    options: { messages: { accessSubject: { de: 'Dein Zugang: {products}' } } },
  })
  await site.sell(MEMBER, [BOOK], { locale: 'de' })
  expect(site.mailsTo(MEMBER).map(({ subject }) => subject)).toEqual([
    'Your access to The course',
    'Dein Zugang: The book',
  ])
  expect(() => members({ messages: { signIn: { de: 'Hier: {link}' } } })).toThrow(
    '{link} in its message "signIn", which can have {url}',
  )
})
