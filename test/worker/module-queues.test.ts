import { sql } from 'flexedge'
import { beforeEach, describe, expect, it, vi } from 'vitest'
import { background, settle } from '../support/background.ts'
import { skippingClock } from '../support/clock.ts'
import { behindCdn } from '../support/model-cdn.ts'
import { moduleSite, rowsOf } from '../support/modules.ts'

const migrations = [['CREATE TABLE mail (text TEXT UNIQUE)']]
const add = (text) => sql`INSERT INTO mail VALUES (${text})`
const upTo = (count) => Array.from({ length: count }, (_, index) => index)

let clock
let log
let seen
beforeEach(() => {
  clock = skippingClock()
  log = vi.spyOn(console, 'error').mockImplementation(() => {})
  seen = []
})

const mail = (send = (data) => seen.push(data)) => ({ name: 'mail', migrations, queues: { send } })
const enqueue = (site, ...jobs) =>
  site.run(({ db, queue }) => db.write(jobs.map((data) => queue('send').add(data))))
/** Queues jobs, and ends the request before its background work. */
async function leave(site, ...jobs) {
  site.d1.before = ({ sql }) =>
    sql.includes('FROM lanes') ? Promise.reject(new Error('Ended')) : undefined
  await enqueue(site, ...jobs)
  site.d1.before = undefined
}

describe('a job', () => {
  it('is queued with its write or not at all, and runs in order with its data as it was', async () => {
    const site = moduleSite([mail()])
    const data = [{ to: "'; --", text: 'a\u0000 \ud800 é\n' }, 'same', 'same', null, ...upTo(8)]
    await site.run(({ db, queue }) => db.write([add('a'), ...data.map(queue('send').add)]))
    await expect(
      site.run(({ db, queue }) => db.write([queue('send').add('lost'), add('a')])),
    ).rejects.toThrow('UNIQUE')
    await site.cron()
    expect([seen, (await site.report()).pending]).toEqual([data, 0])
  })

  it('that throws holds up no other, is reported without its data, and is tried again under the same id', async () => {
    let isDown = true
    const site = moduleSite([
      mail((data, { jobId }) => {
        seen.push([data, jobId])
        if (isDown && data === 'personal') throw new Error('Bounced')
      }),
    ])
    const status = () => site.run(({ queue }) => queue('send').status())
    await enqueue(site, 'personal', 'b')
    await site.cron()
    const report = await site.report()
    expect([seen.map(([data]) => data), report.failed, await status()]).toMatchObject([
      ['personal', 'b'],
      [{ lane: 'mail.send', page: '', message: 'Bounced' }],
      { pending: 1, error: 'Bounced' },
    ])
    expect(JSON.stringify([report, log.mock.calls])).not.toContain('personal')

    isDown = false
    clock.advance(60_000)
    await site.cron()
    expect([seen[2], seen[0][1] === seen[1][1], await status()]).toEqual([
      seen[0],
      false,
      { pending: 0, error: null },
    ])
  })

  it('whose worker dies is set aside, and those before it are not done again', async () => {
    const hanging = Promise.withResolvers()
    const started = Promise.withResolvers()
    const site = moduleSite([
      mail((data) => {
        seen.push(data)
        if (data !== 'endless') return
        started.resolve()
        return hanging.promise
      }),
    ])
    await leave(site, 'a', 'endless', 'c')
    const dying = site.cron()
    await started.promise
    clock.advance(41_000)
    await site.cron()
    expect([seen, (await site.report()).failed]).toMatchObject([
      ['a', 'endless', 'c'],
      [{ message: expect.stringContaining('worker ended') }],
    ])
    site.d1.before = () => Promise.reject(new Error('Ended'))
    hanging.resolve()
    await dying
  })

  it('runs once while two isolates drain at the same time', async () => {
    const sites = [moduleSite([mail()]), moduleSite([mail()])]
    await leave(sites[0], ...upTo(10))
    await Promise.all(sites.map((site) => site.cron()))
    expect(seen).toEqual(upTo(10))
  })

  it("stays within an invocation's queries, however many wait, and its writes are purged", async () => {
    const site = moduleSite([
      mail((count, { pages }) => pages.update('/', { title: `Title ${count}` })),
    ])
    await site.put('/', {})
    const { visit } = behindCdn(site)
    await leave(site, ...upTo(30))
    let runs = 0
    for (; (await rowsOf("SELECT 1 FROM outbox WHERE lane = 'mail.send'")).length > 0; runs++) {
      await visit('/')
      await settle()
      clock.advance(60_000)
      log.mockClear()
      await site.cron()
      expect([log.mock.calls, (await visit('/')).body]).toEqual([
        [],
        `${(await site.read('/')).title}|`,
      ])
    }
    expect([runs > 1, (await site.read('/')).rev]).toEqual([true, 31])
  })

  it('is one of 20 at most in an invocation, and of 10 beside outgoing webhooks', async () => {
    const site = moduleSite([mail()])
    await leave(site, ...upTo(50))
    await site.cron()
    const alone = seen.length
    await moduleSite([mail()], {}, { NOTIFY_URLS: 'http://127.0.0.1:9/' }).cron()
    expect([alone, seen.length - alone]).toEqual([20, 10])
  })

  it('has an id that no job of another queue has', async () => {
    const note = (_, { jobId }) => seen.push(jobId)
    await moduleSite([{ name: 'mail', queues: { a: note, b: note } }]).run(({ db, queue }) =>
      db.write([queue('a').add(), queue('b').add()]),
    )
    expect(new Set(seen).size).toBe(2)
  })

  it('has its write purged at the end of a chain, and while a later job hangs', async () => {
    let isHanging = false
    const site = moduleSite([
      mail(async (step, { db, queue, pages }) => {
        if (step < 3) return db.write([queue('send').add(step + 1)])
        if (step === 3) return pages.update('/', { title: isHanging ? 'Second' : 'First' })
        await vi.waitUntil(() => !cdn.entries.has('/'), 30_000)
        seen.push('purged')
      }),
    ])
    await site.put('/', {})
    const { cdn, visit } = behindCdn(site)
    await visit('/')
    await enqueue(site, 1)
    expect((await visit('/')).body).toBe('First|')
    isHanging = true
    await enqueue(site, 3, 4)
    expect(seen).toEqual(['purged'])
  })

  it('does not start so late that its write could go unpurged', async () => {
    await enqueue(
      moduleSite([mail((data) => clock.advance(11_000 * seen.push(data)))]),
      'slow',
      'next',
    )
    expect(seen).toEqual(['slow'])
  })

  it('does not wait for the backlog of another queue', async () => {
    const site = moduleSite([{ ...mail(), queues: { bulk() {}, ...mail().queues } }])
    await site.run(({ db, queue }) =>
      db.write([...upTo(60).map(queue('bulk').add), queue('send').add('urgent')]),
    )
    expect(seen).toEqual(['urgent'])
  })

  it('is picked up by a request for a page', async () => {
    await leave(moduleSite([mail()]), 'a')
    await moduleSite([mail()]).text('/')
    await settle()
    expect(seen).toEqual(['a'])
  })

  it("can go to another module's queue, and be cleared", async () => {
    const site = moduleSite([{ name: 'forms' }, mail()])
    await site.run(({ db, queue }) =>
      db.write([
        queue('mail.send').add('a'),
        queue('mail.send').clear(),
        queue('mail.send').add('b'),
      ]),
    )
    expect(seen).toEqual(['b'])
  })

  it.each([
    [({ queue }) => queue('sned'), 'There is no queue "sned": expected one of "mail.send"'],
    [({ queue }) => queue('onChange'), 'There is no queue "onChange"'],
    [({ queue }) => queue('send').add('x'.repeat(70_000)), 'at most 64 KB'],
  ])('is refused with its cause (%#)', (action, message) =>
    expect(moduleSite([{ ...mail(), onChange() {} }]).run(action)).rejects.toThrow(message),
  )
})

it('keeps the data and the jobs of a module that is taken out, for its return', async () => {
  const bouncing = moduleSite([mail(() => Promise.reject(new Error('Bounced')))])
  await bouncing.run(({ db, queue }) => db.write([add('kept'), queue('send').add('set aside')]))
  await leave(bouncing, 'waiting')

  const without = moduleSite([{ name: 'other' }])
  clock.advance(30 * 24 * 60 * 60_000)
  await without.put('/', {})
  await without.cron()
  expect((await without.report()).lanes).toContainEqual(
    expect.objectContaining({ name: 'mail.send', pending: 2, isOrphaned: true }),
  )
  await without.text('/')
  await settle()
  clock.advance(2_000)
  await without.text('/')
  expect(background).toEqual([])

  const back = moduleSite([mail()])
  await back.cron()
  expect([seen, await back.run(({ db }) => db.read(sql`SELECT text FROM mail`))]).toEqual([
    ['set aside', 'waiting'],
    [{ text: 'kept' }],
  ])
})

it('lets the jobs of a module wait while its migration fails', async () => {
  await leave(moduleSite([mail()]), 'a')
  const broken = moduleSite([
    { name: 'other' },
    { ...mail(), migrations: [...migrations, ['NOT SQL']] },
  ])
  await broken.cron()
  expect([seen, (await broken.report()).failed]).toEqual([[], []])
  await settle()
  await moduleSite([mail()]).cron()
  expect(seen).toEqual(['a'])
})

describe('a long task', () => {
  const task = (name, step) => ({ name, queues: { [name]: { step } } })
  const start = (site, name, job = 'all') =>
    site.run(({ db, queue }) => db.write([queue(`${name}.${name}`).add(job)]))

  it('takes one step in each invocation until it is done, and sees a job that is added again', async () => {
    const site = moduleSite([task('fill', async (jobs) => seen.push(jobs) === 3)])
    await start(site, 'fill')
    await start(site, 'fill')
    await site.cron()
    await site.cron()
    const [first, second, third] = seen.map(([{ version }]) => version)
    expect([
      seen.map((jobs) => jobs.map(({ data }) => data)),
      first < second,
      second === third,
    ]).toEqual([[['all'], ['all'], ['all']], true, true])
    await expect(start(site, 'fill', { a: 1 })).rejects.toThrow('its jobs are texts')
  })

  it("starts with a page's write, but not once cron has used the queries", async () => {
    const busy = {
      name: 'busy',
      cron: async ({ db }) => {
        for (const _ of upTo(20)) await db.read(sql`SELECT 1`)
      },
    }
    const site = moduleSite([task('fill', async () => seen.push('step') < 0), busy])
    await site.run(({ pages, queue }) =>
      pages.save(
        { path: '/', template: 'page', title: 'A' },
        { with: () => [queue('fill').add('all')] },
      ),
    )
    await site.cron()
    expect(seen).toEqual(['step'])
  })

  it('shares no invocation with outgoing webhooks', async () => {
    vi.spyOn(globalThis, 'fetch').mockImplementation(
      async () => new Response(String(seen.push('webhook'))),
    )
    const step = async (_, { db }) =>
      Boolean(await db.write([sql`SELECT ${seen.push('step')}`], { purge: ['a'] }))
    const site = moduleSite(
      [task('fill', step)],
      {},
      { NOTIFY_URLS: 'http://127.0.0.1:9/', NOTIFY_SECRET: `whsec_${btoa('x'.repeat(24))}` },
    )
    await start(site, 'fill')
    seen.push('next invocation')
    await site.cron()
    expect(seen).toEqual(['step', 'next invocation', 'webhook'])
  })

  it('that keeps failing holds up no other, nor any job', async () => {
    const site = moduleSite([
      mail(),
      task('bad', () => Promise.reject(new Error('No luck'))),
      task('good', async () => seen.push('step') === 4),
    ])
    await start(site, 'bad')
    await start(site, 'good')
    await leave(site, 'job')
    for (let minute = 0; minute < 8; minute++) {
      clock.advance(60_000)
      await site.cron()
    }
    expect(seen.toSorted()).toEqual(['job', 'step', 'step', 'step'])
    expect(await site.run(({ queue }) => queue('bad.bad').status())).toEqual({
      pending: 1,
      error: 'No luck',
    })
  })
})
