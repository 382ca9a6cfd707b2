import { env } from 'cloudflare:workers'
import { sql } from 'flexedge'
import { beforeEach, describe, expect, it, vi } from 'vitest'
import { Quota } from '../../src/manage/jobs/quota.ts'
import { settle } from '../support/background.ts'
import { skippingClock } from '../support/clock.ts'
import { behindCdn } from '../support/model-cdn.ts'
import { moduleSite } from '../support/modules.ts'
import { coldExample, exampleSite } from '../support/site.ts'

const [ONE, TWO] = ['http://127.0.0.1:9/one', 'http://127.0.0.2:9/two']
const [SECOND, MINUTE, HOUR, DAY] = [1_000, 60_000, 3_600_000, 86_400_000]
const notifying = (...addresses) => ({
  NOTIFY_URLS: addresses.join(' '),
  NOTIFY_SECRET: `whsec_${btoa('x'.repeat(24))}`,
})

let clock
/** Every request that has arrived, whether or not its sender waited for the answer. */
let received
/** Gives a response's `status` and `headers`, and the `ms` that it takes. */
let answer
beforeEach(() => {
  clock = skippingClock()
  received = []
  answer = () => ({})
  for (const level of ['error', 'warn']) vi.spyOn(console, level).mockImplementation(() => {})
  const timeouts = new Map()
  vi.spyOn(AbortSignal, 'timeout').mockImplementation((ms) => {
    const controller = new AbortController()
    timeouts.set(controller.signal, { ms, controller })
    return controller.signal
  })
  vi.spyOn(globalThis, 'fetch').mockImplementation(async (url, { headers, body, signal }) => {
    const { data } = JSON.parse(new TextDecoder().decode(body))
    received.push({ url, id: headers['webhook-id'], at: Date.now(), ...data })
    const { ms = 0, ...init } = await answer(url)
    const timeout = timeouts.get(signal)
    clock.advance(Math.min(ms, timeout.ms))
    if (ms > timeout.ms) timeout.controller.abort()
    signal.throwIfAborted()
    return new Response(null, init)
  })
})

async function subscribed(...addresses) {
  await exampleSite()
  return coldExample(notifying(...addresses))
}
const pathsAt = (address) => received.flatMap(({ url, paths }) => (url === address ? paths : []))
const queueOf = async (site, address) =>
  (await site.report()).lanes.find(({ name }) => name === `notify ${address}`)

/** Cron, and a request that may take up the outbox. */
async function after(ms, site) {
  clock.advance(ms)
  await site.cron()
  await site.status('/')
  await settle()
}

describe('a slow subscriber', () => {
  it.each([12, 25])('that takes %i seconds gets each event once, in order', async (seconds) => {
    const site = await subscribed(ONE)
    behindCdn(site)
    answer = () => ({ ms: seconds * SECOND })
    const paths = ['/a/', '/b/', '/c/', '/d/', '/e/', '/f/']
    for (const path of paths) {
      const start = Date.now()
      await site.put(path)
      expect(Date.now() - start).toBeLessThan(30 * SECOND)
    }
    await after(MINUTE, site)
    await after(MINUTE, site)
    expect([pathsAt(ONE), await site.report()]).toMatchObject([
      paths,
      { pending: 0, lastError: null },
    ])
  })

  it('is left to the next invocation by a request that has spent its time', async () => {
    const site = await subscribed(ONE)
    const { cdn } = behindCdn(site)
    cdn.fault = () => void clock.advance(8 * SECOND)
    answer = () => ({ ms: 25 * SECOND })
    await site.put('/a/')
    expect(received).toEqual([])
    await site.cron()
    expect(pathsAt(ONE)).toEqual(['/a/'])
  })

  it('that outlasts a request gets all 30 seconds from cron', async () => {
    const site = await subscribed(ONE)
    answer = () => ({ ms: 29 * SECOND })
    await site.put('/a/')
    expect((await site.report()).lastError.message).toBe(
      '127.0.0.1:9 did not answer within 28 seconds',
    )
    await site.cron()
    clock.advance(2 * MINUTE)
    await site.put('/b/')
    expect(received).toHaveLength(1)
    await site.cron()
    expect([pathsAt(ONE), received[0].id]).toEqual([['/a/', '/a/', '/b/'], received[1].id])
  })

  it('that never answers stays a failing one, though requests have no time to try it', async () => {
    const site = await subscribed(ONE)
    answer = () => ({ ms: HOUR })
    await site.put('/a/')
    clock.advance(HOUR)
    await site.put('/b/')
    expect([received.length, (await queueOf(site, ONE)).failures]).toEqual([1, 1])
  })

  it("is not sent an event again by the next minute's cron", async () => {
    const site = await subscribed(ONE)
    answer = () => ({ ms: 25 * SECOND })
    for (const path of ['/a/', '/b/', '/c/', '/d/']) await site.put(path)
    answer = async () => {
      if (received.length === 4) await site.cron()
      return { ms: 25 * SECOND }
    }
    await site.cron()
    expect(pathsAt(ONE)).toEqual(['/a/', '/b/', '/c/', '/d/'])
  })

  it('holds up neither another subscriber nor a later purge of its invocation', async () => {
    const [hasArrived, isPurged] = [Promise.withResolvers(), Promise.withResolvers()]
    const later = (_, { db }) =>
      hasArrived.promise.then(() => db.write([sql`SELECT 1`], { purge: ['second'] }))
    const site = moduleSite([{ name: 'news', queues: { later } }], {}, notifying(ONE, TWO))
    const { cdn } = behindCdn(site)
    let purges = 0
    cdn.fault = () => void (++purges === 2 && isPurged.resolve())
    answer = async (url) => {
      if (url === TWO) hasArrived.resolve()
      else await isPurged.promise
      return {}
    }
    await site.run(({ db, queue }) => db.write([queue('later').add()], { purge: ['first'] }))
    expect(cdn.calls.map(({ tags }) => tags[0])).toEqual(['first', 'second'])
  })

  it('gets its turn in cron beside a task that keeps failing', async () => {
    const step = () => Promise.reject(new Error('No luck'))
    const site = moduleSite([{ name: 'bad', queues: { bad: { step } } }], {}, notifying(ONE))
    await site.run(({ db, queue }) => db.write([queue('bad').add('go')], { purge: ['a'] }))
    expect(received).toEqual([])
    for (const _ of [1, 2]) {
      clock.advance(MINUTE - (Date.now() % MINUTE))
      await site.cron()
    }
    expect(received).toHaveLength(1)
  })
})

describe('a subscriber that asks for a pause', () => {
  it.each([
    ['seconds', 503, () => '600', 10 * MINUTE],
    ['a date', 429, () => new Date(Date.now() + HOUR).toUTCString(), HOUR],
    ['a year, which is cut to a day', 503, () => '31536000', DAY],
    ['nonsense', 429, () => '-5', MINUTE],
    ['nothing', 502, () => '', MINUTE],
    ['nothing', 504, () => '', MINUTE],
  ])('of %s with %i gets it, from requests and cron', async (_, status, header, pause) => {
    const site = await subscribed(ONE)
    answer = () => ({ status, headers: { 'Retry-After': header() } })
    await site.put('/a/')
    answer = () => ({})
    await site.put('/b/')
    const { retryAt } = await queueOf(site, ONE)
    expect(Math.abs(Date.parse(retryAt) - received[0].at - pause)).toBeLessThan(SECOND)
    await after(received[0].at + pause - 5 * SECOND - Date.now(), site)
    expect(received).toHaveLength(1)
    await after(5 * SECOND, site)
    expect(pathsAt(ONE)).toEqual(['/a/', '/a/', '/b/'])
  })

  it('gets twice as long each time, up to an hour', async () => {
    const site = await subscribed(ONE)
    answer = () => ({ status: 429 })
    await site.put('/a/')
    const pauses = []
    while (pauses.length < 8) {
      const pause = Date.parse((await queueOf(site, ONE)).retryAt) - received.at(-1).at
      pauses.push(pause / MINUTE)
      await after(pause, site)
    }
    expect(pauses).toEqual([1, 2, 4, 8, 16, 32, 60, 60])
  })
})

it('410 disables an address and drops its events, until the address is changed', async () => {
  const site = await subscribed(ONE, TWO)
  answer = (url) => ({ status: url === ONE ? 500 : 200 })
  for (const path of ['/a/', '/b/']) await site.put(path)
  received = []
  answer = (url) => ({ status: url === ONE ? 410 : 200 })
  await site.cron()
  await site.put('/c/')
  await after(DAY, site)
  expect([pathsAt(ONE), pathsAt(TWO), await queueOf(site, ONE)]).toMatchObject([
    ['/a/'],
    ['/c/'],
    { isDisabled: true, pending: 0 },
  ])

  const changed = coldExample(notifying(`${ONE}#2`))
  await changed.put('/d/')
  await changed.cron()
  expect([pathsAt(`${ONE}#2`), await queueOf(changed, ONE)]).toEqual([['/d/'], undefined])
})

it('events that are given up become one that says so, which the status tells too', async () => {
  const site = await subscribed(ONE)
  answer = () => ({ status: 500 })
  for (const path of ['/a/', '/b/', '/c/']) await site.put(path)
  clock.advance(8 * DAY)
  await site.put('/d/')
  await site.cron()
  expect(await env.DB.prepare('SELECT count(*) AS jobs FROM outbox').first('jobs')).toBe(2)
  const { id } = received.at(-1)
  received = []
  answer = () => ({})
  await site.cron()
  expect([received, (await site.report()).lastError.message]).toMatchObject([
    [
      { id, everything: true, missedEvents: true, paths: [] },
      { everything: false, paths: ['/d/'] },
    ],
    expect.stringContaining('given up after seven days'),
  ])
})

it('no task follows a job in one invocation, since together they may make too many subrequests', async () => {
  const quota = new Quota(() => 0, false)
  const before = [quota.allowsTask(), quota.allowsJob()]
  await quota.runJob(() => {})
  expect([...before, quota.allowsTask()]).toEqual([true, true, false])
})
