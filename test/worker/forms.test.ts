import { env } from 'cloudflare:workers'
import { parse } from 'csv-parse/browser/esm/sync'
import { defineBlock, defineRegion, defineTemplate, field, html } from 'flexedge'
import { formBlocks, forms } from 'flexedge/modules/forms'
import { mail } from 'flexedge/modules/mail'
import { contentRenderer, div, include, text } from 'flexedge/uikit'
import { beforeEach, expect, it, vi } from 'vitest'
import { settle } from '../support/background.ts'
import { skippingClock } from '../support/clock.ts'
import { standInServices } from '../support/mail.ts'
import { imbalance } from '../support/markup.ts'
import { block, copiesInKv, startSite } from '../support/site.ts'

const gate = defineBlock({ name: 'gate', protected: true })
const content = field.blocks({
  renderer: contentRenderer,
  blocks: [text, div, gate, include, ...formBlocks],
})
const regions = { footer: defineRegion('footer', content) }
const templates = [
  defineTemplate({
    name: 'page',
    fields: { content },
    regions,
    paywall: (_page, ctx) => ctx.regions.footer.render(),
    render: ({ fields }, ctx) => html`${fields.content.render()}${ctx.regions.footer.render()}`,
  }),
  defineTemplate({
    name: 'closed',
    fields: { content },
    load: (_page, ctx) => ctx.notFound(),
    render: ({ fields }) => fields.content.render(),
  }),
  defineTemplate({
    name: 'bare',
    fields: { content: field.blocks({ renderer: contentRenderer, blocks: [include] }) },
    render: ({ fields }) => fields.content.render(),
  }),
]
const ask = (id, type, question, fields, depth = 1) =>
  block(`form-${type}`, depth, { question, ...fields }, { id })
const contact = (fields) => [
  block('form', 0, { name: 'Contact', notify: 'owner@site.test', ...fields }, { id: 'f' }),
  ask('name', 'input', 'Name', { required: true, hint: '<em>Yours</em>' }),
  block('div', 1),
  ask('mail', 'input', 'Mail', { kind: 'email' }, 2),
  ask('text', 'input', 'Message', { kind: 'textarea' }),
  ask('count', 'input', 'Count', { kind: 'number' }),
  ask('day', 'input', 'Day', { kind: 'date' }),
  ask('wood', 'choice', 'Wood', { kind: 'checkboxes', choices: 'Oak\r\n Ash "A" \n\nElm' }),
  ask('size', 'choice', 'Size', { kind: 'select', choices: 'S\nL' }),
  ask('ok', 'checkbox', 'Agreed'),
  block('text', 0, { html: 'After' }),
]
const signup = (depth = 0) => [
  block('form', depth, { name: 'News' }, { id: 'f' }),
  ask('mail', 'input', 'Mail', { kind: 'email', required: true }, depth + 1),
]

let clock
let services
beforeEach(() => {
  clock = skippingClock()
  services = standInServices()
  vi.spyOn(console, 'error').mockImplementation(() => {})
})

async function start({ options, settings, timeZone, modules = [forms(options), mail()] } = {}) {
  const site = startSite({ templates, modules, timeZone }, { ...services.settings, ...settings })
  await site.put('/', { fields: { content: contact() } })
  const post = (values, { url = '/?form=f-contact', address = '192.0.2.1' } = {}) => {
    const pairs = Object.entries(values).flatMap(([name, given]) =>
      [given].flat().map((value) => [name.includes('-') ? name : `field-${name}`, value]),
    )
    return site.fetch(url, {
      method: 'POST',
      body: new URLSearchParams([['leave-empty', ''], ...pairs]),
      headers: { 'CF-Connecting-IP': address },
    })
  }
  async function send(...call) {
    const response = await post(...call)
    const result = {
      status: response.status,
      body: await response.text(),
      location: response.headers.get('Location'),
    }
    await settle()
    return result
  }
  const rows = async (filters = {}) =>
    (
      await site.call(
        'GET',
        `/screens/forms/submissions?${new URLSearchParams({ filters: JSON.stringify(filters) })}`,
      )
    ).rows
  const csv = async () => (await site.api('GET', '/screens/forms/submissions/csv')).text()
  return { ...site, post, send, rows, csv }
}

it('stores a submission before it answers, thanks on a cached page, and announces it', async () => {
  const site = await start()
  const markup = await site.text('/')
  expect([markup, imbalance(markup)]).toEqual([
    expect.stringMatching(/action="\/\?form=f-contact#form-f-contact".*<\/form>After$/s),
    undefined,
  ])
  expect(markup).not.toContain('owner@site.test')

  const response = await site.post({
    name: ' Zoë ',
    mail: 'zoe@example.org',
    text: 'One\r\nTwo',
    wood: ['Oak', 'Ash "A"'],
    ok: 'yes',
  })
  const count = await env.DB.prepare('SELECT count(*) AS count FROM form_submissions').first(
    'count',
  )
  expect([response.status, response.headers.get('Location'), count]).toEqual([
    303,
    '/?sent=f-contact#form-f-contact',
    1,
  ])
  await settle()
  expect(services.sent).toEqual([
    {
      from: '"A Studio, Inc" <studio@site.test>',
      to: ['owner@site.test'],
      reply_to: 'zoe@example.org',
      subject: 'Contact: a new submission',
      text: expect.stringMatching(
        /^Name\n {2}Zoë\n\nMail.*Message\n {2}One\n {2}Two\n.*Wood\n {2}Oak\n {2}Ash "A"\n.*Agreed\n {2}Yes\n\nSent from https:\/\/site.test\//s,
      ),
    },
  ])
  expect([await site.text('/?sent=f-contact'), await site.cacheStatus('/')]).toEqual([
    expect.stringMatching(/^<p[^>]*role="status">Thank you[^<]*<\/p>(?!.*<input)/),
    'hit',
  ])
  expect(await copiesInKv()).not.toContain('Zoë')
})

it('shows each error beside its field, with the values kept', async () => {
  const site = await start()
  const { status, body } = await site.send({
    mail: '"><b>@a',
    text: '</textarea>x',
    count: '1e',
    day: '2026-02-30',
    wood: ['Elm', 'Teak'],
    size: 'L',
    ok: 'yes',
  })
  const errors = Array.from(
    body.matchAll(/id="form-f-contact-(\w+)-notes"><div class="uk-text-danger[^>]*>(.*?)</g),
    ([, name, error]) => `${name}: ${error.slice(0, 22)}`,
  )
  expect([status, errors, await site.rows()]).toEqual([
    422,
    [
      'name: This is required.',
      'mail: Please enter a mail ad',
      'count: Please enter a number.',
      'day: Please enter a date, s',
      'wood: Please choose among th',
    ],
    [],
  ])
  for (const kept of [
    'value="&quot;&gt;&lt;b&gt;@a"',
    '>&lt;/textarea&gt;x</textarea>',
    'value="Elm" checked',
    'value="L" selected',
    'value="yes" checked',
    'role="alert"',
  ])
    expect(body).toContain(kept)
  for (const values of [
    { name: 'a'.repeat(501) },
    { name: ['a', 'b'] },
    { name: ' \0' },
    { name: 'a', mail: 'a@b.de\nBcc: c@d.de' },
    { name: 'a', mail: 'a@b.de,c@d.de' },
  ])
    expect((await site.send(values)).status, JSON.stringify(values)).toBe(422)
})

it('counts a double submit once, but the same answers from two people twice', async () => {
  const site = await start()
  const statuses = (await Promise.all([1, 2, 3].map(() => site.post({ name: 'A' })))).map(
    ({ status }) => status,
  )
  await site.send({ name: 'A' })
  await site.cron()
  expect([statuses, (await site.rows()).length, services.sent.length]).toEqual([
    [303, 303, 303],
    1,
    1,
  ])
  await site.send({ name: 'A' }, { address: '192.0.2.2' })
  expect((await site.rows()).length).toBe(2)
})

it('limits an address, and an IPv6 network, also when requests come at once', async () => {
  const site = await start({ options: { limit: 2 } })
  const addresses = ['2001:db8::1', '2001:db8:0:0:1::2', '2001:db8::3', '2001:db8::4']
  const statuses = (
    await Promise.all(addresses.map((address, n) => site.post({ name: `A${n}` }, { address })))
  ).map(({ status }) => status)
  expect(statuses.sort()).toEqual([303, 303, 429, 429])
  expect(await site.send({ name: 'Kept' }, { address: addresses[0] })).toMatchObject({
    status: 429,
    body: expect.stringContaining('value="Kept"'),
  })
  expect((await site.send({ name: 'B' }, { address: '2001:db8:0:1::1' })).status).toBe(303)
  clock.advance(11 * 60_000)
  expect((await site.send({ name: 'Kept' }, { address: addresses[0] })).status).toBe(303)
})

it('thanks a program that fills in the honeypot, and stores nothing', async () => {
  const site = await start()
  const warned = vi.spyOn(console, 'warn').mockImplementation(() => {})
  expect([
    (await site.send({ name: 'A', 'leave-empty': 'x' })).status,
    await site.rows(),
    warned.mock.calls.length,
  ]).toEqual([303, [], 1])
})

it('asks Turnstile where it is set up', async () => {
  const site = await start({
    settings: { TURNSTILE_SITE_KEY: 'site-key', TURNSTILE_SECRET_KEY: 'secret' },
  })
  expect(await site.text('/')).toContain('data-sitekey="site-key"')
  const good = { success: true, hostname: 'site.test', action: 'form' }
  services.tokens = new Map(
    Object.entries({
      good,
      host: { ...good, hostname: 'other.test' },
      action: { ...good, action: 'login' },
      down: { success: false, 'error-codes': ['internal-error'] },
    }),
  )
  const statuses = []
  for (const token of ['', 'wrong', 'host', 'action', 'down', 'good', 'good'])
    statuses.push((await site.send({ name: 'A', 'cf-turnstile-response': token })).status)
  expect([statuses, (await site.rows()).length]).toEqual([[403, 403, 403, 403, 503, 303, 303], 1])
})

it('keeps the submission while mail fails, and sends the mail later, once', async () => {
  const site = await start()
  services.fault = [500, { name: 'application_error', message: 'Down' }]
  expect([
    (await site.send({ name: 'A' })).status,
    (await site.rows()).length,
    services.sent,
  ]).toEqual([303, 1, []])
  expect((await site.report()).failed).toMatchObject([
    { lane: 'mail.send', message: 'Resend answered 500: Down' },
  ])
  services.fault = undefined
  for (const _minute of [1, 2, 3]) {
    clock.advance(61_000)
    await site.cron()
  }
  expect([services.sent.length, (await site.report()).failed]).toEqual([1, []])
})

it('keeps it without a mail module, and says so', async () => {
  const site = await start({ modules: [forms()] })
  await site.send({ name: 'A' })
  expect([(await site.rows()).length, (await site.report()).failed]).toMatchObject([
    1,
    [{ message: expect.stringContaining('mail.send') }],
  ])
})

it('gives the values back where they could not be stored', async () => {
  const site = await start()
  site.d1.before = ({ sql }) => {
    if (sql.includes('INSERT INTO form_submissions')) throw new Error('D1 is down')
  }
  expect(await site.send({ name: 'Kept' })).toMatchObject({
    status: 503,
    body: expect.stringContaining('value="Kept"'),
  })
})

it('keeps formulas and line breaks as text in the CSV and in mail headers', async () => {
  const site = await start()
  await site.patch('/', { fields: { content: contact({ name: 'Contact\r\nBcc: x@evil.test' }) } })
  await site.send(
    { name: '=1+1', text: 'a,"b"\r\n@SUM(1)', count: '-2' },
    { url: '/?form=f-contact-bcc-x-evil' },
  )
  expect(await site.csv()).toMatch(
    /^Form,Sent,Page,Name,Mail,Message,Count,Day,Wood,Size,Agreed\r\n"Contact\r\nBcc: x@evil.test",[\dT:.Z-]+,\/,'=1\+1,,"a,""b""\n@SUM\(1\)",'-2,,,,No\r\n$/,
  )
  expect(services.sent[0].subject).toBe('Contact Bcc: x@evil.test: a new submission')
})

it.each(['messages', 'words'])(
  "has the notification's subject from the option %s",
  async (option) => {
    const site = await start({ options: { [option]: { subject: 'New in {form}' } } })
    await site.send({ name: 'A' })
    expect(services.sent).toMatchObject([{ subject: 'New in Contact' }])
  },
)

it('tells two forms on a page apart, in a region, on a paywall and in an included page', async () => {
  const site = await start({ options: { to: 'all@site.test' } })
  await site.import([
    { path: '/_footer/', template: '_footer', fields: { content: signup() } },
    { path: '/club/', access: ['editor'], fields: { content: contact() } },
    { path: '/thanks/' },
    { path: '/host/', template: 'bare', fields: { content: [block('include', 0, { page: '/' })] } },
    { path: '/next/', fields: { content: contact({ next: '/thanks/' }) } },
  ])
  const { body } = await site.send({ mail: 'bad' }, { url: '/?form=f-news' })
  expect([body.match(/value="bad"/g).length, body.match(/aria-invalid/g).length]).toEqual([1, 1])
  expect((await site.send({ mail: 'a@b.de' }, { url: '/club/?form=f-news' })).status).toBe(303)
  expect((await site.send({ name: 'A' }, { url: '/club/?form=f-contact' })).status).toBe(409)
  expect(await site.send({ name: 'B' }, { url: '/host/?form=f-contact' })).toMatchObject({
    status: 200,
    body: expect.stringContaining('Thank you'),
  })
  expect((await site.send({ name: 'C' }, { url: '/next/?form=f-contact' })).location).toBe(
    '/thanks/',
  )
  expect([
    (await site.rows()).map(({ form, page }) => form + page),
    (await site.rows({ form: 'news', text: 'B.de' })).length,
  ]).toEqual([['Contact/next/', 'Contact/host/', 'News/club/'], 1])
  expect(services.sent[0].to).toEqual(['all@site.test'])
})

it('takes nothing for a form that the visitor is not shown, and drops no answer to a field that has gone', async () => {
  const site = await start()
  await site.put('/a/', { fields: { content: [block('gate'), ...signup(1)] } })
  expect((await site.send({ mail: 'a@b.de' }, { url: '/a/?form=f-news' })).status).toBe(409)
  expect(await site.send({ name: 'A', gone: 'Words' })).toMatchObject({
    status: 409,
    body: expect.stringContaining('has changed'),
  })
  expect([(await site.fetch('/', { method: 'POST' })).status, await site.rows()]).toEqual([405, []])
})

it('deletes a submission after its time, and its hashes after ten minutes', async () => {
  const site = await start({ options: { keepDays: 30 } })
  await site.send({ name: 'A' })
  const after = async (ms) => {
    clock.advance(ms)
    await site.cron()
    return (await env.DB.prepare('SELECT sender, digest FROM form_submissions').all()).results
  }
  expect(await after(60_000)).toEqual([
    { sender: expect.stringMatching(/^[\da-f]{32}$/), digest: expect.any(String) },
  ])
  expect([await after(29 * 86_400_000), await after(86_400_000)]).toEqual([
    [{ sender: null, digest: null }],
    [],
  ])
})

it('mails and lists a long form of 90 questions', async () => {
  const site = await start()
  const ids = Array.from({ length: 90 }, (_, n) => `q${n}`)
  await site.patch('/', {
    fields: {
      content: [contact()[0], ...ids.map((id) => ask(id, 'input', `${id}?`, { kind: 'textarea' }))],
    },
  })
  await site.send(
    Object.fromEntries(ids.map((id) => [id, '音"\n'.repeat(id === 'q0' ? 3_000 : 100)])),
  )
  const [headings, cells] = parse(await site.csv())
  expect([
    services.sent[0].text.includes('The rest is in the editor'),
    cells[headings.indexOf('q79?')].length,
    cells.at(-1).includes('q89?: '),
    (await site.rows())[0].summary.split('\n').map(({ length }) => length),
  ]).toEqual([true, 299, true, [101, 101, 101, 101]])
})

it("exports the site's time and a column for each question, and filters in any case", async () => {
  const site = await start({ timeZone: 'America/St_Johns' })
  await site.patch('/', {
    fields: { content: [contact()[0], ask('a', 'input', 'Name'), ask('b', 'input', 'Name')] },
  })
  const before = Date.now()
  await site.send({ a: 'Änna', b: 'Öle' })
  const [headings, [, sent, ...cells]] = parse(await site.csv())
  expect([headings.slice(3), cells, sent]).toEqual([
    ['Name', 'Name (2)'],
    ['/', 'Änna', 'Öle'],
    expect.stringMatching(/-0[23]:30$/),
  ])
  expect(Math.abs(Date.parse(sent) - before)).toBeLessThan(60_000)
  expect(await site.rows({ text: 'äNNA' })).toMatchObject([
    { summary: 'Name: Änna\nName (2): Öle' },
  ])
})

it('refuses a field that is not under a form', async () => {
  const site = await start()
  const content = [contact()[0], ask('a', 'input', 'Name', {}, 0)]
  await expect(site.put('/a/', { fields: { content } })).rejects.toThrow(
    /content.1: This block must be indented under/,
  )
})

it('takes a form on the 404 page, and none on a page whose load turns the visitor away', async () => {
  const site = await start()
  await site.import([
    { path: '/404/', fields: { content: signup() } },
    { path: '/closed/', template: 'closed', fields: { content: contact() } },
  ])
  const [, url] = /action="([^"#]+)/.exec(await (await site.fetch('/nowhere/')).text())
  expect(await site.send({ mail: 'a@b.de' }, { url })).toMatchObject({
    status: 200,
    body: expect.stringContaining('Thank you'),
  })
  expect((await site.send({ name: 'A' }, { url: '/closed/?form=f-contact' })).status).toBe(404)
  expect((await site.rows()).map(({ form }) => form)).toEqual(['News'])
})

it('refuses thousands of values before it parses them', async () => {
  const site = await start()
  const statusFor = async (count, Body) => {
    const body = new Body()
    for (let n = 0; n < count; n++) body.append('field-wood', 'Oak')
    return (await site.fetch('/?form=f-contact', { method: 'POST', body })).status
  }
  for (const Body of [URLSearchParams, FormData])
    expect([await statusFor(2_000, Body), await statusFor(2_001, Body)]).toEqual([422, 413])
})

it('takes a form that was renamed while the visitor filled it in, and no other with its id', async () => {
  const site = await start()
  await site.put('/_footer/', { template: '_footer', fields: { content: signup() } })
  await site.put('/', { fields: { content: contact({ name: 'Write to us' }) } })
  const { status, location } = await site.send({ name: 'Ada', mail: 'ada@site.test' })
  expect([status, location]).toEqual([303, '/?sent=f-write-to-us#form-f-write-to-us'])
  // Either form could have asked just this, and once the first is gone, the footer's has not asked for a name.
  expect((await site.send({ mail: 'bob@site.test' })).status).toBe(409)
  await site.put('/', {})
  expect((await site.send({ name: 'Cy', mail: 'cy@site.test' })).status).toBe(409)
  expect((await site.rows()).map(({ form }) => form)).toEqual(['Write to us'])
})
