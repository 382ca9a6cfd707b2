import { env } from 'cloudflare:workers'
import { Webhook } from 'standardwebhooks'
import { beforeEach, describe, expect, it, vi } from 'vitest'
import { settle } from '../support/background.ts'
import { skippingClock } from '../support/clock.ts'
import { behindCdn } from '../support/model-cdn.ts'
import { coldExample, exampleSite } from '../support/site.ts'

const SECRET = `whsec_${btoa('a secret for outgoing events')}`
const refused = () => ({ success: false, errors: [{ code: 1134, message: 'rate limited' }] })
const rows = (table) => env.DB.prepare(`SELECT count(*) AS n FROM ${table}`).first('n')

let clock
beforeEach(() => {
  clock = skippingClock()
})

describe('purges', () => {
  it('are one call for an import of 1,000 pages', async () => {
    const site = await exampleSite()
    const { cdn } = behindCdn(site)
    await site.import(Array.from({ length: 1000 }, (_, n) => ({ path: `/p${n}/` })))
    await site.cron()
    expect(cdn.calls).toEqual([{ purgeEverything: true, at: expect.any(Number) }])
    expect([(await site.report()).pending, await rows('outbox')]).toEqual([0, 0])
  })

  it('are merged, and split into calls of 100 tags and prefixes', async () => {
    const site = await exampleSite()
    const { cdn } = behindCdn(site)
    const tags = Array.from({ length: 120 }, (_, n) => `t${n}`)
    await site.api('POST', '/purge', { tags, prefixes: ['/über'] })
    await settle()
    expect(cdn.calls.map(({ tags, pathPrefixes }) => [tags.length, pathPrefixes])).toEqual([
      [100, undefined],
      [21, ['/%C3%BCber']],
    ])
  })

  it("stay within the CDN's rate however fast editors save, and none is lost", async () => {
    const site = await exampleSite()
    const { cdn, visit } = behindCdn(site)
    for (let n = 1; n <= 60; n++) {
      await visit('/imprint/')
      await site.put('/imprint/', { title: `Take ${n}` })
    }
    expect((await site.report()).pending).toBeGreaterThan(0)
    clock.advance(60_000)
    await site.cron()
    expect([
      cdn.throttled,
      cdn.calls.length < 40,
      (await visit('/imprint/')).body.includes('Take 60'),
    ]).toEqual([0, true, true])
  })

  it.each([
    ['success: false', refused, 'rate limited'],
    ['an exception', () => JSON.parse('!'), 'JSON'],
  ])(
    'back off after %s, show in the status, and are finished by a later request',
    async (_name, fault, message) => {
      const site = await exampleSite()
      const { cdn, visit } = behindCdn(site)
      await visit('/imprint/')
      cdn.fault = fault
      await site.put('/imprint/', { title: 'Changed' })
      expect(await site.report()).toMatchObject({
        pending: 1,
        lastError: { lane: 'purge', message: expect.stringContaining(message) },
      })

      const later = async (ms) => {
        clock.advance(ms)
        await site.text('/')
        await settle()
        return cdn.calls.length
      }
      expect([await later(1000), await later(1000), await later(3000), await later(1000)]).toEqual([
        2, 3, 3, 4,
      ])
      cdn.fault = undefined
      await later(8000)
      expect([
        (await site.report()).pending,
        (await visit('/imprint/')).body.includes('Changed'),
      ]).toEqual([0, true])
    },
  )

  it('are finished by cron after the worker that took them died', async () => {
    const site = await exampleSite()
    const { cdn } = behindCdn(site)
    site.d1.after = ({ sql }) =>
      sql.includes('RETURNING failures') && Promise.reject(new Error('gone'))
    await site.put('/imprint/')
    site.d1.after = undefined
    await site.cron()
    expect(cdn.calls).toHaveLength(0)
    clock.advance(60_000)
    await site.cron()
    expect([cdn.calls.length, (await site.report()).pending]).toEqual([1, 0])
  })

  it('are not taken for done by a cron run that has no CDN', async () => {
    const site = await exampleSite()
    behindCdn(site).cdn.fault = refused
    await site.put('/imprint/')
    await coldExample().cron()
    expect((await site.report()).pending).toBe(1)
  })

  it.each([
    ['has purged before', (site) => site.put('/imprint/')],
    ['has only run cron', (site) => site.cron()],
    ['has only served a page', (site) => site.text('/').then(settle)],
  ])('are left by a local run to a deployed worker that %s', async (_name, work) => {
    const deployed = await exampleSite()
    const { visit } = behindCdn(deployed)
    await work(deployed)
    clock.advance(30 * 86_400_000)
    const local = coldExample()
    await local.put('/imprint/', { title: 'Changed' })
    await local.cron()
    expect((await local.report()).lanes).toContainEqual(
      expect.objectContaining({ name: 'purge', pending: 1, failures: 0 }),
    )
    clock.advance(2_000)
    await deployed.text('/')
    await settle()
    expect((await visit('/imprint/')).body).toContain('Changed')
  })

  it('do not pile up where there never was a CDN, nor where it has been gone for a day', async () => {
    const local = await exampleSite()
    const pendingAfterWrite = async (hours) => {
      clock.advance(hours * 3_600_000)
      await local.cron()
      await local.put('/imprint/', { title: crypto.randomUUID() })
      return (await local.report()).pending
    }
    expect(await pendingAfterWrite(0)).toBe(0)
    const deployed = coldExample()
    behindCdn(deployed)
    await deployed.put('/imprint/')
    const pending = []
    for (const hours of [0, 23, 2, 0]) pending.push(await pendingAfterWrite(hours))
    expect(pending).toEqual([1, 2, 0, 0])
  })

  it('are kept by a local run for as long as the deployed worker keeps trying', async () => {
    const deployed = await exampleSite()
    behindCdn(deployed).cdn.fault = refused
    await deployed.put('/imprint/')
    clock.advance(2 * 86_400_000)
    await deployed.cron()
    clock.advance(600_000)
    await coldExample().put('/imprint/', { title: 'Changed' })
    expect((await deployed.report()).pending).toBe(2)
  })

  it('that have failed for longer than the log lasts shrink to one, of everything', async () => {
    const site = await exampleSite()
    const { cdn } = behindCdn(site)
    cdn.fault = refused
    for (const days of [0, 0, 0, 8]) {
      clock.advance(days * 86_400_000)
      await site.put('/imprint/')
    }
    await site.cron()
    expect([await rows('changes'), await rows('outbox'), cdn.calls.at(-1).purgeEverything]).toEqual(
      [1, 2, true],
    )
  })
})

describe('outgoing webhooks', () => {
  const settings = {
    NOTIFY_URLS: 'https://one.test/hook https://two.test/hook',
    NOTIFY_SECRET: SECRET,
  }

  function receive(statusFor = () => 204) {
    const received = []
    vi.spyOn(globalThis, 'fetch').mockImplementation(async (url, { headers, body }) => {
      const event = new Webhook(SECRET).verify(new TextDecoder().decode(body), headers)
      received.push({ host: new URL(url).host, id: headers['webhook-id'], event })
      return new Response(null, { status: statusFor(url) })
    })
    return received
  }

  it('tell each address the changed paths and tags, signed', async () => {
    await exampleSite()
    const received = receive()
    await coldExample(settings).put('/größe/')
    expect(received.map(({ host }) => host).sort()).toEqual(['one.test', 'two.test'])
    expect(received[0].event).toMatchObject({
      type: 'content.changed',
      data: {
        paths: ['/gr%C3%B6%C3%9Fe/'],
        tags: expect.arrayContaining(['fx:at:/gr%c3%b6%c3%9fe/']),
        everything: false,
      },
    })
  })

  it('are retried under the same id, without troubling the address that answered', async () => {
    await exampleSite()
    let status = 500
    const received = receive((url) => (url.includes('two') ? status : 204))
    const site = coldExample(settings)
    await site.put('/a/')
    expect((await site.report()).lastError.message).toBe('two.test answered 500')
    status = 200
    await site.cron()
    expect(received.map(({ host }) => host).sort()).toEqual([
      'one.test',
      'two.test',
      'two.test',
      'two.test',
    ])
    expect([new Set(received.map(({ id }) => id)).size, (await site.report()).pending]).toEqual([
      1, 0,
    ])
  })

  it('wait for the purge, and are dropped with their address', async () => {
    await exampleSite()
    const received = receive()
    const site = coldExample(settings)
    behindCdn(site).cdn.fault = refused
    await site.put('/a/')
    expect([received, (await site.report()).pending]).toEqual([[], 3])
    await coldExample().cron()
    expect((await site.report()).pending).toBe(1)
  })
})

it('the status names what is missing, even without a database', async () => {
  const { missing, pending } = await coldExample({
    DOCUMENTS: undefined,
    SITE_URL: 'example.com',
    WEBHOOK_SECRET: SECRET,
    NOTIFY_URLS: 'https://one.test/',
  }).report()
  expect([missing, pending]).toEqual([
    {
      bindings: ['DOCUMENTS'],
      settings: ['SITE_URL'],
      secrets: ['GITHUB_WEBHOOK_SECRET', 'NOTIFY_SECRET'],
    },
    0,
  ])
  expect(await coldExample({ DB: undefined }).report()).toMatchObject({
    missing: { bindings: ['DB'] },
    lastError: { message: expect.stringContaining('DB') },
  })
})
