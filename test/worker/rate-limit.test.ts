import { createWorker, defineTemplate, getContext, HttpError, html, sql } from 'flexedge'
import { defineModule, route } from 'flexedge/module'
import { Hono } from 'hono'
import { beforeEach, describe, expect, it, vi } from 'vitest'
import { limits } from '../../src/core/config/limits.ts'
import { Budgets } from '../../src/serve/cost/budgets.ts'
import { background, settle } from '../support/background.ts'
import { skippingClock } from '../support/clock.ts'
import { pdf } from '../support/files.ts'
import { startSite, TOKEN } from '../support/site.ts'
import { PASSWORD, signUp } from '../support/users.ts'

/** A row a second, so that rows and seconds are the same figures. */
const BUDGET = { rows: 1_000, seconds: 1_000 }
const CLIENT = '203.0.113.7'
const FILE = '/media/2e4be29aa0854d1d8e0ed29b029377ff-734.pdf/sheet.pdf'
const BROWSER = { Accept: 'text/html' }

const scan = (rows) => sql`SELECT count(*) FROM json_each(${JSON.stringify(Array(rows).fill(0))})`
const readAsked = (ctx) => ctx.db.read(scan(Number(ctx.query.get('rows'))), { tags: [] })

const templates = [
  defineTemplate({
    name: 'page',
    query: ['rows', 'n'],
    action: () => 'done',
    load: (_page, ctx) => readAsked(ctx),
    render: ({ title }) => html`<h1>${title}</h1>`,
  }),
  defineTemplate({
    name: 'stream',
    query: ['rows'],
    render: (_page, ctx) =>
      html`<h1>Head</h1>${(async function* () {
        await scheduler.wait(1)
        await readAsked(ctx)
        yield 'Tail'
      })()}`,
  }),
]
const dear = (method, path) =>
  route({
    method,
    path,
    access: 'open',
    summary: 'Reads',
    handle: ({ db }) => db.read(scan(1_500)),
  })
const conflict = {
  ...dear('GET', '/conflict'),
  async handle({ db }) {
    await db.read(scan(1_500))
    throw new HttpError(409, 'Sold out')
  },
}
const shop = defineModule({
  name: 'shop',
  routes: () => [dear('GET', '/shop/stock'), dear('POST', '/webhooks/shop'), conflict],
  queues: { work: async (_job, { db }) => void (await db.read(scan(5_000))) },
})
const readInRoute = async (c) => c.json(await (await getContext(c, 'open')).db.read(scan(1_500)))
const routes = new Hono()
  .use('*', (_c, next) => next())
  .use('/guarded/', async (c, next) => {
    await getContext(c, 'open')
    await next()
  })
  .get('/:any/own', readInRoute)
  .post('/webhooks/mine', readInRoute)
  .get('/twice', async (c) => {
    await getContext(c, 'open')
    return c.json(await (await getContext(c, 'open')).db.read(scan(600)))
  })
  .get('/free', (c) => c.text('Free'))
  .get('/order', async (c) => {
    const { db, queue } = await getContext(c, 'open')
    await db.write([queue('shop.work').add({})])
    return c.text('Ordered')
  })

let clock
let warn
beforeEach(() => {
  warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
})

async function start(rateLimit = BUDGET) {
  const site = startSite({
    templates,
    routes,
    rateLimit,
    modules: [shop],
    roles: ['member'],
    languages: { en: '/', de: '/de/' },
  })
  await site.seed('rate-limit', [
    ...['/', '/de/', '/404/', '/about/', '/guarded/'].map((path) => ({ path })),
    { path: '/stream/', template: 'stream' },
  ])
  clock = skippingClock()
  async function visit(path, { from = CLIENT, method, body, ...headers } = {}) {
    const response = await site.fetch(path, {
      method,
      body,
      headers: { ...(from && { 'CF-Connecting-IP': from }), ...headers },
    })
    return { status: response.status, headers: response.headers, text: await response.text() }
  }
  let fresh = 0
  return {
    ...site,
    visit,
    /** The status of a page that is not in memory. */
    uncached: async (init) => (await visit(`/?n=${++fresh}`, init)).status,
    spend: (init) => visit(`/?rows=1500&n=${++fresh}`, init),
  }
}

const rowsIn = (calls) => calls.reduce((sum, { rowsRead }) => sum + rowsRead, 0)

describe('a client with nothing left', () => {
  it('gets 429 with the true wait, in the language of the URL, before anything is read', async () => {
    const site = await start()
    const spent = rowsIn(await site.calls(site.spend))
    let refused
    expect(await site.calls(async () => (refused = await site.visit('/de/')))).toEqual([])
    const wait = spent - BUDGET.rows + 1
    expect(refused).toMatchObject({
      status: 429,
      text: expect.stringMatching(/Zu viele .* in \d+ Minuten? noch/),
    })
    expect(Object.fromEntries(refused.headers)).toMatchObject({
      'retry-after': String(wait),
      'cache-control': 'no-store',
      'content-type': 'text/html; charset=utf-8',
    })
    expect((await site.visit('/about/')).text).toContain('Too many requests')

    clock.advance((wait - 1) * 1000)
    expect(await site.uncached()).toBe(429)
    clock.advance(1000)
    expect(await site.uncached()).toBe(200)
  })

  it('is refused wherever it would read, limits nobody else, and is logged once', async () => {
    const site = await start()
    await site.spend()
    const calls = await site.calls(async () => {
      for (const path of ['/about/', '/nowhere/', FILE, '/shop/stock', '/my/own', '/webhooks/own'])
        expect([path, (await site.visit(path)).status]).toEqual([path, 429])
      for (const method of ['HEAD', 'POST']) expect(await site.uncached({ method })).toBe(429)
      expect(await site.visit('/api/nothing', BROWSER)).toMatchObject({
        status: 404,
        text: expect.stringContaining('There is no route'),
      })
    })
    expect(calls).toEqual([])
    expect((await site.visit(FILE)).headers.get('Content-Type')).toBe('application/problem+json')
    expect(await site.uncached({ from: '203.0.113.8' })).toBe(200)
    expect(warn.mock.calls).toEqual([[expect.stringContaining(`${CLIENT} has used up`)]])
  })

  it('still gets pages in memory, routes that read nothing, and its webhooks taken', async () => {
    const site = await start()
    await site.visit('/about/')
    await site.spend()
    expect((await site.visit('/about/')).status).toBe(200)
    clock.advance(5_000)
    expect((await site.visit('/about/')).headers.get('Cache-Status')).toBe('Flexedge; hit')
    expect((await site.visit('/free')).status).toBe(200)
    for (const path of ['/webhooks/shop', '/webhooks/mine'])
      expect((await site.visit(path, { method: 'POST' })).status).toBe(200)
    expect(await site.uncached()).toBe(429)
  })

  it('is let in as staff and can sign in, but not as a member or with a made-up secret', async () => {
    const site = await start()
    const editor = await signUp(site, 'editor', { password: PASSWORD })
    const member = await signUp(site, 'member')
    const within = await site.calls(() => site.spend({ Cookie: editor.cookie }))
    expect(within.filter(({ sql }) => sql.includes('credentials'))).toEqual([])

    expect(await site.uncached({ Cookie: editor.cookie })).toBe(200)
    expect(await site.uncached({ Cookie: editor.cookie, method: 'POST' })).toBe(200)
    expect(await site.uncached({ Authorization: `Bearer ${TOKEN}` })).toBe(200)
    expect((await site.visit('/api/pages/', { Cookie: editor.cookie })).status).toBe(200)
    expect(await site.uncached({ Cookie: member.cookie })).toBe(429)
    const madeUp = await site.calls(async () => {
      expect(await site.uncached({ Cookie: '__Host-flexedge_session=fx_1' })).toBe(429)
      expect(await site.uncached({ Authorization: 'Bearer fx_1' })).toBe(429)
    })
    expect(rowsIn(madeUp)).toBeLessThanOrEqual(2)
    const headers = { 'CF-Connecting-IP': CLIENT, Authorization: 'Bearer fx_1' }
    const withoutTokens = { ...site.bindings(), ADMIN_TOKEN: '' }
    expect((await site.worker.request('/de/', { headers }, withoutTokens)).status).toBe(429)
    const body = JSON.stringify({ email: editor.user.email, password: PASSWORD })
    expect((await site.visit('/api/session', { method: 'POST', body })).status).toBe(200)
  })
})

describe('what is charged', () => {
  it('is each read of a visitor’s request', async () => {
    // A single row empties it.
    const site = await start({ rows: 0.5, seconds: 1_000 })
    const { id } = await site.call('POST', '/media?name=sheet.pdf', pdf())
    const requests = [
      ['/about/', { method: 'HEAD' }],
      ['/about/', { method: 'POST' }],
      ['/nowhere/'],
      [`/media/${id}`],
      ['/shop/stock'],
      ['/my/own'],
      ['/api/nothing', BROWSER],
    ]
    for (const [index, [path, init]] of requests.entries()) {
      const from = `198.51.100.${index}`
      expect((await site.visit(path, { ...init, from })).status).not.toBe(429)
      expect([path, await site.uncached({ from })]).toEqual([path, 429])
    }
  })

  it('includes the tail of a stream, but no job that the request starts', async () => {
    const site = await start()
    const calls = await site.calls(() => site.visit('/order').then(settle))
    expect(rowsIn(calls)).toBeGreaterThan(5_000)
    expect((await site.visit('/stream/?rows=1500')).text).toContain('Tail')
    expect(await site.uncached()).toBe(429)
  })

  it('is each row once, and a long pause saves up no more than one budget', async () => {
    const site = await start()
    await site.visit('/twice')
    expect(await site.uncached()).toBe(200)
    clock.advance(100 * BUDGET.seconds * 1000)
    // The request empties the budget, so its error page reads nothing.
    expect(await site.calls(() => site.visit('/conflict', BROWSER))).toHaveLength(1)
    expect(await site.uncached()).toBe(429)
  })

  it('includes a query whose client hangs up, for which the runtime is asked to wait', async () => {
    const site = await start()
    await site.uncached()
    await settle()
    const held = Promise.withResolvers()
    const sent = Promise.withResolvers()
    site.d1.before = () => {
      sent.resolve()
      return held.promise
    }
    const visit = site.uncached()
    await sent.promise
    const waitedFor = background.length
    held.resolve()
    await visit
    expect(waitedFor).toBe(1)
  })

  it('goes to an IPv6 /64 as one, and to neither loopback nor an unknown address', async () => {
    const site = await start()
    await site.spend({ from: '2001:db8::1' })
    expect(await site.uncached({ from: '2001:db8::2' })).toBe(429)
    for (const from of ['127.0.0.1', '::1', '::ffff:127.0.0.1', '']) {
      await site.spend({ from })
      expect([from, await site.uncached({ from })]).toEqual([from, 200])
    }
  })
})

describe('requests at once', () => {
  it('do not all get in before the first is charged', async () => {
    const site = await start()
    const answers = await Promise.all(Array.from({ length: 200 }, () => site.spend()))
    const { 200: served, 429: refused } = Object.groupBy(answers, ({ status }) => status)
    expect([served.length, refused.length]).toEqual([20, 180])
  })

  it('take turns while the budget lasts, and give their shares back', async () => {
    const site = await start({ rows: 100_000 })
    vi.mocked(scheduler.wait).mockRestore()
    const paths = [FILE, '/my/own'].flatMap((path) => Array(21).fill(path))
    const answers = await Promise.all(paths.map((path) => site.visit(path)))
    expect(new Set(answers.map(({ status }) => status))).toEqual(new Set([404, 200]))
  })

  it('wait a few seconds for one that hangs, and not for one that was cancelled', async () => {
    const site = await start({ rows: 1_000, seconds: 1e9 })
    await site.uncached({ from: '' })
    const usual = rowsIn(await site.calls(() => site.uncached({ from: '' })))
    // Leaves less than one share of 50 rows, so that requests go one at a time.
    await site.visit(`/?rows=${1_000 - usual - 45}`)
    const held = Promise.withResolvers()
    const sent = Promise.withResolvers()
    site.d1.before = () => {
      site.d1.before = undefined
      sent.resolve()
      return held.promise
    }
    const hung = site.visit(FILE)
    await sent.promise
    vi.mocked(scheduler.wait).mockImplementation(async () => clock.advance(1_000))
    const refused = await site.visit('/about/')
    clock.advance(30_000)
    // Its middleware and its page take one share between them.
    const served = await site.visit('/guarded/')
    held.resolve()
    await hung
    expect([refused.status, refused.headers.get('Retry-After')]).toEqual([429, '1'])
    expect(served.status).toBe(200)
    expect(warn).not.toHaveBeenCalled()
  })
})

it('gives every page to a crawler that obeys Retry-After, at the rate of the refill', async () => {
  const site = await start()
  let waited = 0
  const calls = await site.calls(async () => {
    // The last costs more than the whole budget.
    for (const rows of [400, 401, 402, 403, 404, 405, 406, 3_000]) {
      let { status, headers } = await site.visit(`/?rows=${rows}`)
      if (status === 429) {
        waited += Number(headers.get('Retry-After'))
        clock.advance(headers.get('Retry-After') * 1000)
        status = (await site.visit(`/?rows=${rows}`)).status
      }
      expect(status).toBe(200)
    }
  })
  expect(waited).toBeGreaterThan(7 * 400 - BUDGET.rows)
  expect(waited).toBeLessThan(rowsIn(calls) - 3_000 - BUDGET.rows + 2)
  expect(calls.filter(({ rowsWritten }) => rowsWritten > 0)).toEqual([])
  expect(warn.mock.calls.length).toBeLessThanOrEqual(Math.ceil(waited / BUDGET.seconds))
})

it('remembers a bounded number of clients, and forgets those who owe least', () => {
  const budgets = new Budgets()
  budgets.charge(CLIENT, 2 * limits.clientRows)
  budgets.charge('light', 100)
  for (let index = 0; index < 2 * limits.clients; index++) budgets.charge(`crowd ${index}`, 1_000)
  expect(budgets.hasRoom(budgets.of(CLIENT))).toBe(false)
  expect(budgets.of('light').fullAt).toBe(0)
})

describe('the option', () => {
  it('is 500,000 rows in 12 hours unless it is set', async () => {
    const site = await start({})
    const budgets = new Budgets()
    expect([budgets.rows, budgets.period]).toEqual([500_000, 12 * 3_600_000])
    await site.spend()
    expect(await site.uncached()).toBe(200)
  })

  it('switches the limit off with false', async () => {
    const site = await start(false)
    await site.uncached()
    await settle()
    await site.spend()
    expect(background).toEqual([])
  })

  it('stops the worker for a value that it does not take', () => {
    const wrong = [true, null, 5, [], { row: 5 }, { rows: 0 }, { rows: '5' }, { seconds: 1 / 0 }]
    for (const rateLimit of wrong)
      expect(() => createWorker({ templates, rateLimit })).toThrow(/rateLimit.*above 0/)
  })
})
