import { env } from 'cloudflare:workers'
import { sql } from 'flexedge'
import { PauseQueue } from 'flexedge/module'
import { beforeEach, describe, expect, it, vi } from 'vitest'
import { skippingClock } from '../support/clock.ts'
import { moduleSite, rowsOf } from '../support/modules.ts'
import { onPlan, PLANS } from '../support/plans.ts'
import { addChildren } from '../support/site.ts'

const HOOK = 'http://127.0.0.1:9/'
const WITH_HOOK = { NOTIFY_URLS: HOOK, NOTIFY_SECRET: `whsec_${btoa('x'.repeat(24))}` }

const run = (query) => env.DB.prepare(query).run()
const upTo = (count) => Array.from({ length: count }, (_, index) => index + 1)
const numbers = (count) =>
  `(WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${count}) SELECT i FROM n)`
const rowsRead = (calls) => calls.reduce((sum, call) => sum + call.rowsRead, 0)
const waiting = async (queue) =>
  (await rowsOf(`SELECT count(*) AS n FROM outbox WHERE lane = '${queue}'`))[0].n

const addChanges = (count) =>
  run(
    `INSERT INTO changes (key, at, purge, paths) SELECT hex(randomblob(8)), ${Date.now()}, '{"tags":["a"]}', '[]' FROM ${numbers(count)}`,
  )
const addMails = (count) =>
  run(
    `INSERT INTO outbox SELECT 'mail.send', printf('%016d-%07d id%d 0 %d', 1, i, i, i), 1 FROM ${numbers(count)}`,
  )
const queueChanges = (queue) =>
  run(`INSERT INTO outbox SELECT '${queue}', printf('%016d', seq), seq FROM changes`)

let clock
let log
let seen
beforeEach(() => {
  clock = skippingClock()
  log = vi.spyOn(console, 'error').mockImplementation(() => {})
  seen = []
})

async function mailSite(send = (data) => seen.push(data), settings = {}, module = {}) {
  const DOCUMENTS = { async put() {}, async delete() {} }
  const site = moduleSite(
    [{ name: 'mail', ...module, queues: { send, ...module.queues } }],
    {},
    { DOCUMENTS, ...settings },
  )
  const plan = onPlan(site, PLANS.free)
  await site.put('/', {})
  await run("INSERT INTO lanes (name) VALUES ('mail.send')")
  return { site, plan }
}

describe('the rows that are read', () => {
  /** The same at two sizes of the log and of the backlog. */
  async function atTwoSizes(fill, action, settings) {
    const { site, plan } = await mailSite(undefined, { WORKERS_PLAN: 'free', ...settings })
    const rows = []
    for (const size of [1_100, 2_200]) {
      await env.DB.exec('DELETE FROM outbox; DELETE FROM failed_jobs')
      await addChanges(1_100)
      await fill(size, plan)
      rows.push(rowsRead(await site.calls(() => action(site, plan))))
    }
    expect([rows[1], log.mock.calls]).toEqual([rows[0], []])
    return rows[0]
  }
  const cron = (_, plan) => plan.cron()

  it.each([
    ['nothing to do', () => {}, 80],
    ["a module's jobs", addMails, 300],
    ['webhooks', () => queueChanges(`notify ${HOOK}`), 500],
    [
      'webhooks behind a purge',
      () => Promise.all(['purge', `notify ${HOOK}`].map(queueChanges)),
      100,
    ],
    [
      'KV copies',
      (size) =>
        run(`INSERT INTO outbox SELECT 'copy', 'drop /' || i || '/', 1 FROM ${numbers(size)}`),
      12 * 900,
    ],
    [
      'jobs that were set aside and wait for their next try',
      async (size, plan) => {
        await addMails(size)
        await run("INSERT INTO failed_jobs SELECT lane, job, 'Bounced', 1, 0 FROM outbox")
        await plan.cron()
      },
      300,
    ],
  ])('by cron with %s do not grow', async (_, fill, most) => {
    expect(await atTwoSizes(fill, cron, WITH_HOOK)).toBeLessThan(most)
  })

  it('by an idle cron do not grow with the pages', async () => {
    const { plan } = await mailSite()
    const small = await plan.cron()
    await addChildren('/', 3_000)
    expect(rowsRead(await plan.cron())).toBe(rowsRead(small))
  })

  it.each([1_079, 4_000])(
    'to claim 100 jobs are under 200 with %i changes in the log',
    async (size) => {
      const { site, plan } = await mailSite()
      await addChanges(size)
      await run(`INSERT INTO outbox SELECT 'index', i + 1, 1 FROM ${numbers(100)}`)
      const claims = (await plan.cron()).filter(({ sql }) => sql.includes('SET holder = ?'))
      expect(rowsRead(claims)).toBeLessThan(200)
      expect((await site.report()).pending).toBe(0)
    },
  )

  it('by the status stop at 1,000 jobs of a queue, and it says that there are more', async () => {
    const report = async (site) =>
      expect(await site.report()).toMatchObject({
        pending: 1_000,
        lanes: expect.arrayContaining([
          expect.objectContaining({ name: 'purge', pending: 1_000, hasMore: true }),
        ]),
      })
    expect(await atTwoSizes(() => queueChanges('purge'), report)).toBeLessThan(1_100)
  })

  it.each([100, 400])('to queue %i jobs in one write are a few for each', async (count) => {
    const { site } = await mailSite()
    const calls = await site.calls(() =>
      site.run(({ db, queue }) => db.write(upTo(count).map(queue('send').add))),
    )
    expect(rowsRead(calls) / count).toBeLessThan(15)
    expect(seen).toEqual(upTo(20))
  })

  it.each([100, 400])(
    "for a module's own count of %i jobs that failed are a few for each",
    async (count) => {
      const { site } = await mailSite()
      await addMails(count)
      await run("INSERT INTO failed_jobs SELECT lane, job, 'Bounced', 1, 0 FROM outbox")
      const calls = await site.calls(async () =>
        expect((await site.run(({ queue }) => queue('send').status())).pending).toBe(count),
      )
      expect(calls[0].rowsRead / count).toBeLessThan(4)
    },
  )
})

it('shows a job that waits for its next try as due now', async () => {
  const { site, plan } = await mailSite()
  await addMails(21)
  await run("INSERT INTO failed_jobs SELECT lane, job, 'Bounced', 1, 0 FROM outbox")
  await plan.cron()
  const [{ retryAt }] = (await site.report()).failed
  expect(Date.parse(retryAt)).toBeLessThanOrEqual(Date.now())
})

it.each([
  [Number.NaN, 1_000],
  [1e12, 3_600_000],
])('takes a pause of %d ms as one of %i', async (ms, taken) => {
  const { plan } = await mailSite(() => Promise.reject(new PauseQueue('Later', ms)))
  await addMails(1)
  await plan.cron()
  expect(await rowsOf("SELECT leased_until AS until FROM lanes WHERE name = 'mail.send'")).toEqual([
    { until: Date.now() + taken },
  ])
})

it('runs a queue of low priority after the others', async () => {
  const load = async () => ({ queues: { bulk: (data) => seen.push(data) } })
  const { site } = await mailSite(undefined, {}, { queues: { bulk: { load, lowPriority: true } } })
  await site.run(({ db, queue }) => db.write([queue('bulk').add(2), queue('send').add(1)]))
  expect(seen).toEqual([1, 2])
})

const sendMail = (data) => fetch(`${HOOK}${data}`)
const sent = (plan) => plan.fetched.map((url) => Number(url.slice(HOOK.length)))

/** Runs cron each minute until the queue is empty, and gives the number of runs. */
async function runsUntilDone(plan, queue = 'mail.send') {
  let runs = 0
  for (; runs < 20 && (await waiting(queue)) > 0; runs++) {
    await plan.cron()
    clock.advance(60_000)
  }
  expect([await rowsOf('SELECT error FROM failed_jobs'), log.mock.calls]).toEqual([[], []])
  return runs
}

async function paidSite(...options) {
  const { site, plan } = await mailSite(...options)
  plan.limits = PLANS.paid
  return { site, plan }
}

describe('on the paid plan', () => {
  it.each([
    [100, 100],
    [5_000, 5_000 / 6],
  ])(
    'one run of cron does, of %i jobs, at least %i, in order and at a few rows each',
    async (count, least) => {
      const { plan } = await paidSite(sendMail)
      await addMails(count)
      const calls = await plan.cron()
      const done = count - (await waiting('mail.send'))
      expect(done).toBeGreaterThanOrEqual(least)
      expect([sent(plan), log.mock.calls]).toEqual([upTo(done), []])
      expect(rowsRead(calls) / done).toBeLessThan(15)
    },
  )

  it('starts no job whose queries may not fit, going by the others', async () => {
    const { plan } = await paidSite(async (data, { db }) => {
      await sendMail(data)
      for (const _ of upTo(data === 1 ? 25 : 420)) await db.read(sql`SELECT 1`)
    })
    await addMails(4)
    await plan.cron()
    expect([sent(plan), await waiting('mail.send'), log.mock.calls]).toEqual([[1, 2, 3], 1, []])
  })

  it('ends before the next run begins, and starts no job late in its lease', async () => {
    const margins = []
    const { plan } = await paidSite(async () => {
      const [{ until }] = await rowsOf(
        "SELECT leased_until AS until FROM lanes WHERE name = 'mail.send'",
      )
      margins.push(until - Date.now())
      clock.advance(2_000)
    })
    await addMails(100)
    const startedAt = Date.now()
    await plan.cron()
    expect([margins.length, Date.now() - startedAt]).toEqual([25, 50_000])
    expect(Math.min(...margins)).toBeGreaterThanOrEqual(30_000)
  })

  it('sends more webhooks, and leaves one that fails to its backoff', async () => {
    const { plan } = await paidSite(undefined, WITH_HOOK)
    await addChanges(200)
    await queueChanges(`notify ${HOOK}`)
    expect(await runsUntilDone(plan, `notify ${HOOK}`)).toBe(1)

    await queueChanges(`notify ${HOOK}`)
    await run("UPDATE lanes SET failures = 8 WHERE name LIKE 'notify %'")
    await addMails(50)
    fetch.mockClear().mockImplementation(async () => new Response('', { status: 500 }))
    await plan.cron()
    expect([seen.length, fetch.mock.calls.length]).toEqual([50, 1])
  })

  it('indexes more than one pass holds, and keeps to the 1,000 operations of KV', async () => {
    const DOCUMENTS = { put: vi.fn(async () => {}), delete: vi.fn(async () => {}) }
    const { plan } = await paidSite(undefined, { DOCUMENTS })
    await run(
      `INSERT INTO outbox SELECT 'index', i + 1, 1 FROM ${numbers(4_500)}
       UNION ALL SELECT 'copy', 'drop /' || i || '/', 1 FROM ${numbers(2_000)}`,
    )
    expect([await runsUntilDone(plan, 'index'), DOCUMENTS.delete.mock.calls.length]).toEqual([
      1, 900,
    ])
  })

  it.each([
    ['quick', 0, 25],
    ['slow', 4_000, 3],
  ])('takes several steps of a %s task', async (_, ms, steps) => {
    const step = async () => clock.advance(ms) ?? seen.push('step') < 0
    const { site, plan } = await paidSite(undefined, {}, { queues: { fill: { step } } })
    await site.run(({ db, queue }) => db.write([queue('fill').add('all')]))
    seen = []
    await plan.cron()
    expect(seen).toHaveLength(steps)
  })

  it('gives a task and the jobs turns within one run', async () => {
    const step = async () => seen.push('step') < 0
    const { site, plan } = await paidSite(undefined, {}, { queues: { fill: { step } } })
    await site.run(({ db, queue }) => db.write([queue('fill').add('all')]))
    await addMails(1)
    for (const _ of upTo(2)) {
      seen = []
      await plan.cron()
      expect(seen.slice(0, 2).toSorted()).toEqual([1, 'step'])
      await addMails(1)
      clock.advance(60_000)
    }
  })

  it('stops at a backlog that cannot move', async () => {
    const { plan } = await paidSite(undefined, { ...WITH_HOOK, WORKERS_PLAN: 'paid' })
    await Promise.all(['purge', `notify ${HOOK}`].map(queueChanges))
    expect((await plan.cron()).length).toBeLessThan(20)
  })
})

describe.each(['free', 'free with 1,000 queries'])('on the plan "%s"', (name) => {
  it.each([30, 70])('each of %i mails is sent once, and none is set aside', async (count) => {
    const { plan } = await mailSite(sendMail)
    plan.limits = PLANS[name]
    await addMails(count)
    expect([await runsUntilDone(plan), sent(plan)]).toEqual([Math.ceil(count / 20), upTo(count)])
  })

  it('a downgrade costs no job, and an upgrade is noticed within ten minutes', async () => {
    const { plan } = await paidSite(sendMail)
    await addMails(30)
    await runsUntilDone(plan)
    await addMails(100)
    plan.fetched = []
    const doneAfter = async (minutes, limits) => {
      clock.advance(minutes * 60_000)
      plan.limits = limits
      await plan.cron()
      return plan.fetched.length
    }
    expect([
      await doneAfter(0, PLANS[name]),
      await doneAfter(1, PLANS[name]),
      plan.subrequests,
      await doneAfter(9, PLANS.paid),
    ]).toEqual([20, 40, 20, 100])
    expect([sent(plan), log.mock.calls]).toEqual([upTo(100), []])
  })
})

describe('the plan', () => {
  it.each([
    [
      'is free where only subrequests are plenty',
      { ...PLANS.paid, queries: 50 },
      true,
      undefined,
      20,
    ],
    [
      'is free where the Cache API is inert',
      PLANS['free with 1,000 queries'],
      false,
      undefined,
      20,
    ],
    ['can be set to paid', PLANS.paid, false, 'paid', 60],
    ['can be set to free', PLANS.paid, true, 'free', 20],
  ])('%s', async (_, limits, hasCache, WORKERS_PLAN, done) => {
    const { plan } = await mailSite(sendMail, { WORKERS_PLAN })
    Object.assign(plan, { limits, hasCache })
    await addMails(60)
    await plan.cron()
    expect([sent(plan), log.mock.calls]).toEqual([upTo(done), []])
  })

  it("is not tried before a late write of a module's cron is purged", async () => {
    // The drain would wait two seconds for it.
    const setTimeout = globalThis.setTimeout.bind(globalThis)
    vi.spyOn(globalThis, 'setTimeout').mockImplementation((wake, ms) =>
      setTimeout(wake, ms === 2_000 ? 1 : ms),
    )
    const cron = async ({ db }) => {
      await vi.waitUntil(() => seen.length === 20, { interval: 5 })
      await new Promise((resume) => setTimeout(resume, 50))
      await db.write([], { purge: ['a'] })
    }
    const { site, plan } = await mailSite(undefined, {}, { cron })
    let hasProbed
    const purge = async () => {
      await new Promise((resume) => setTimeout(resume, 50))
      hasProbed = plan.subrequests > 0
      return { success: true }
    }
    site.execution.cache = { purge }
    await addMails(30)
    await plan.cron()
    expect([hasProbed, await waiting('purge')]).toEqual([false, 0])
  })
})

describe('a job that is refused a subrequest', () => {
  const greedy = (count) => async (data) => {
    for (const _ of upTo(count)) await fetch(`${HOOK}0`)
    await sendMail(data)
  }

  it('keeps its place if other jobs have used them up', async () => {
    const { plan } = await mailSite(greedy(7))
    await addMails(15)
    expect([await runsUntilDone(plan), sent(plan).filter(Boolean)]).toEqual([3, upTo(15)])
  })

  it('leaves webhooks to the next invocation, where they do not fail', async () => {
    const send = (data, { db }) => (data === 1 ? db.write([], { purge: ['a'] }) : greedy(50)(data))
    const { site, plan } = await mailSite(send, WITH_HOOK)
    site.execution.cache = { purge: async () => ({ success: true }) }
    await addMails(2)
    await plan.cron()
    expect([await waiting('purge'), await waiting(`notify ${HOOK}`), log.mock.calls]).toEqual([
      0,
      1,
      [],
    ])
  })

  it('is set aside if it needs more than a whole invocation has', async () => {
    const { plan } = await mailSite(greedy(50))
    await addMails(2)
    await plan.cron()
    expect([plan.subrequests, await waiting('mail.send')]).toEqual([51, 1])
    expect(await rowsOf('SELECT error FROM failed_jobs')).toHaveLength(1)
  })
})
