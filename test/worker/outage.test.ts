import { env } from 'cloudflare:workers'
import { defineTemplate, field } from 'flexedge'
import { beforeEach, describe, expect, it, vi } from 'vitest'
import content from '../../site/content.json'
import { settle } from '../support/background.ts'
import { skippingClock } from '../support/clock.ts'
import { coldExample, copiesInKv, dump, exampleSite, startSite } from '../support/site.ts'

const down = () => Promise.reject(new Error('D1_ERROR: D1 DB is overloaded'))
const hiccup = new Error('D1_ERROR: Network connection lost.')

function inOutage(settings) {
  const site = coldExample(settings)
  site.d1.before = down
  return site
}

let clock
beforeEach(() => {
  clock = skippingClock()
})

describe('while D1 is down', () => {
  it('a cold isolate serves the example pages from KV, stale and short-lived', async () => {
    const healthy = await exampleSite()
    const paths = content.pages
      .filter(
        ({ path, status, access }) =>
          status !== 'unpublished' &&
          !access &&
          !/^(\/de)?\/(_|404|sitemap|gallery|account|konto|tags|schlagworte)/.test(path),
      )
      .map(({ path }) => path)
    expect(paths.length).toBeGreaterThan(14)
    for (const path of paths) {
      const response = await inOutage().fetch(path)
      expect(
        [
          response.status,
          response.headers.get('Cache-Status'),
          response.headers.get('CDN-Cache-Control'),
        ],
        path,
      ).toEqual([200, 'Flexedge; fwd=miss; detail=stale', 'max-age=10'])
      const runsQueries =
        /^(\/de)?\/(blog|catalogue|katalog|(categories|kategorien)\/[^/]+)\/$/.test(path)
      // KV does not know which pages are translations, so the switcher leads to the home pages.
      const unlinked = (markup) =>
        markup.replace(/\n<link rel="alternate" hreflang.*?>|href="[^"]*"(?= hreflang)/g, '')

      if (runsQueries)
        expect(await response.text()).toMatch(/cannot be shown right now|gerade nicht anzeigen/)
      else expect(unlinked(await response.text())).toBe(unlinked(await healthy.text(path)))
    }
  })

  it('a warm isolate serves from memory, asking D1 once a second, and recovers', async () => {
    const site = await exampleSite({ DOCUMENTS: undefined })
    await site.text('/sitemap.xml')
    site.d1.before = down
    clock.advance(1000)
    const calls = await site.calls(async () => {
      for (let n = 0; n < 5; n++)
        expect(await site.cacheStatus('/sitemap.xml')).toBe('hit; detail=stale')
    })
    expect(calls).toHaveLength(1)
    site.d1.before = undefined
    clock.advance(1000)
    expect(await site.cacheStatus('/sitemap.xml')).toBe('hit')
  })

  it('a hit says that it is stale also where the CDN is not used', async () => {
    const site = await exampleSite({ SITE_URL: undefined })
    for (const path of ['/', '/sitemap.xml', '/sitemap.xml']) await site.text(path)
    const before = await site.cacheStatus('/sitemap.xml')
    site.d1.before = down
    clock.advance(1000)
    // Another page finds D1 down, so this one's hits differ in nothing else.
    await site.text('/')
    expect([before, await site.cacheStatus('/sitemap.xml')]).toEqual(['hit', 'hit; detail=stale'])
  })

  it('what cannot be served is 503, never 404, and is not cached', async () => {
    const site = await exampleSite()
    await site.text('/nothing/')
    site.d1.before = down
    clock.advance(1000)
    const brokenKv = inOutage({ DOCUMENTS: { get: down } })
    for (const [isolate, path] of [
      [site, '/nothing/'],
      [site, '/winter-sale/'],
      [site, '/sitemap.xml'],
      [brokenKv, '/'],
      [inOutage({ DOCUMENTS: undefined }), '/'],
    ]) {
      const { status, headers } = await isolate.fetch(path)
      expect([status, headers.get('Retry-After'), headers.get('Cache-Control')], path).toEqual([
        503,
        '10',
        'no-store',
      ])
    }
  })

  it('a child that KV lacks is not taken for a segment of its parent', async () => {
    const site = startSite({
      templates: [defineTemplate({ name: 'page', segments: true, render: () => 'parent' })],
    })
    await site.import([{ path: '/' }, { path: '/draft/', status: 'unpublished' }])
    site.d1.before = down
    expect([await site.status('/'), await site.status('/draft/')]).toEqual([200, 503])
  })

  it('or hangs, warm pages stop waiting for it, after one look', async () => {
    const site = await exampleSite()
    await site.text('/about/')
    vi.restoreAllMocks()
    await scheduler.wait(1000)
    site.d1.before = () => new Promise(() => {})
    const calls = await site.calls(async () => {
      const statuses = await Promise.all(
        Array.from({ length: 5 }, () => site.cacheStatus('/about/')),
      )
      expect(statuses).toEqual(Array(5).fill('hit; detail=stale'))
    })
    expect(calls).toHaveLength(1)
  })

  it('a page from KV does not stay in memory', async () => {
    await exampleSite()
    const site = inOutage()
    await site.text('/about/')
    site.d1.before = undefined
    expect(await site.cacheStatus('/about/')).toBe('fwd=miss')
  })
})

describe('the KV copy', () => {
  it('follows edits, and goes when a page is unpublished or deleted', async () => {
    const site = await exampleSite()
    await site.put('/contact/', { title: 'Write to us' })
    await site.put('/about/materials/', { status: 'unpublished' })
    await site.remove('/services/?recursive=true')
    const names = (await env.DOCUMENTS.list()).keys.map(({ name }) => name).join()
    expect(names).not.toMatch(/materials|services|winter/)
    expect(await inOutage().text('/contact/')).toContain('<h1>Write to us</h1>')
    expect(await inOutage().text('/contact/')).not.toMatch(/materials|repairs/)
  })

  it('exists for a path too long for a KV key', async () => {
    const site = await exampleSite()
    const path = `/${'音'.repeat(100)}/${'楽'.repeat(90)}/`
    await site.import([{ path: path.slice(0, 102) }, { path }])
    expect(await inOutage().status(path)).toBe(200)
  })

  it('never fails a write, and catches up later, as after KV is first bound', async () => {
    await exampleSite({ DOCUMENTS: undefined })
    const failing = coldExample({
      DOCUMENTS: {
        put: () => Promise.reject(new Error('KV PUT failed: 429')),
        delete: async () => {},
      },
    })
    await failing.put('/late/')
    expect((await failing.report()).lastError).toMatchObject({
      lane: 'copy',
      message: 'KV PUT failed: 429',
    })
    await coldExample().cron()
    expect([await inOutage().status('/late/'), await inOutage().status('/about/')]).toEqual([
      200, 200,
    ])
  })

  it('is not left old by an edit that came while it was being written', async () => {
    await exampleSite()
    const put = vi.fn((name, value) => env.DOCUMENTS.put(name, value))
    put.mockImplementationOnce(async (name, value) => {
      await coldExample().api('PUT', '/pages/imprint/', { template: 'page', title: 'Second' })
      await env.DOCUMENTS.put(name, value)
    })
    await coldExample({ DOCUMENTS: { put } }).put('/imprint/', { title: 'First' })
    expect(await inOutage().text('/imprint/')).toContain('<h1>Second</h1>')
  })
})

describe('a transient error', () => {
  const once = (matches) => {
    let struck = false
    return ({ sql }) => {
      if (struck || !sql.includes(matches)) return
      struck = true
      throw hiccup
    }
  }

  it('is retried on a read', async () => {
    const site = await exampleSite()
    site.d1.before = once('reached')
    expect(await site.cacheStatus('/about/')).toBe('fwd=miss')
  })

  it.each(['before', 'after'])('%s a write lands leaves it applied once', async (moment) => {
    const site = await exampleSite()
    await site.text('/imprint/')
    site.d1[moment] = once('INSERT INTO pages')
    const response = await site.api(
      'PUT',
      '/pages/imprint/',
      { template: 'page', title: 'Once' },
      { 'If-Match': '"1"' },
    )
    expect([response.status, (await site.read('/imprint/')).rev]).toEqual([200, 2])
    expect(await site.text('/imprint/')).toContain('<h1>Once</h1>')

    site.d1[moment] = once('DELETE FROM pages')
    await site.remove('/imprint/')
    expect(await env.DB.prepare('SELECT count(*) AS n FROM changes').first('n')).toBe(3)
  })

  it('that keeps coming is a 503, with nothing written', async () => {
    const site = await exampleSite()
    const before = await dump()
    site.d1.before = ({ sql }) => sql.includes('INSERT INTO pages') && Promise.reject(hiccup)
    const response = await site.api('PUT', '/pages/imprint/', { template: 'page', title: 'Never' })
    await settle()
    expect([response.status, response.headers.get('Retry-After'), await dump()]).toEqual([
      503,
      '10',
      before,
    ])
  })
})

it('takes the public fields of a restricted template out of KV while that is gone from the code', async () => {
  const page = defineTemplate({ name: 'page', render: () => '' })
  const fields = { lead: field.text({ teaser: true }) }
  const lesson = defineTemplate({ name: 'lesson', access: ['editor'], fields, render: () => '' })
  const isCopiedWith = async (...templates) => {
    await startSite({ templates }).cron()
    await settle()
    return (await copiesInKv()).includes('A first look')
  }
  await startSite({ templates: [page, lesson] }).import([
    { path: '/' },
    { path: '/one/', template: 'lesson', fields: { lead: 'A first look' } },
  ])
  expect([
    await isCopiedWith(page, lesson),
    await isCopiedWith(page),
    await isCopiedWith(page, lesson),
  ]).toEqual([true, false, true])
})
