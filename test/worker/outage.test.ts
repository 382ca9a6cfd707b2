import { env } from 'cloudflare:workers'
import { defineTemplate, field } from 'flexedge'
import { beforeEach, describe, expect, it, vi } from 'vitest'
import content from '../../site/content.json'
import { settle } from '../support/background.ts'
import { skippingClock } from '../support/clock.ts'
import {
  addChildren,
  coldExample,
  copiesInKv,
  dump,
  exampleSite,
  startSite,
} from '../support/site.ts'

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

/** Real KV, and the names that it was asked for. */
function countingKv() {
  const kv = {
    reads: [],
    writes: [],
    get: (names, type) => kv.reads.push(...names) && env.DOCUMENTS.get(names, type),
    put: (name, value) => kv.writes.push(name) && env.DOCUMENTS.put(name, value),
    delete: (name) => kv.writes.push(name) && env.DOCUMENTS.delete(name),
  }
  return kv
}

describe('a referenced page that moves', () => {
  const page = defineTemplate({
    name: 'page',
    fields: { tag: field.page() },
    render: ({ fields }) => `${fields.tag?.title} ${fields.tag?.url}`,
  })
  async function tagged(DOCUMENTS = countingKv()) {
    const site = startSite({ templates: [page] }, { DOCUMENTS })
    await site.import([
      { path: '/' },
      { path: '/tags/' },
      { path: '/tags/oak/', title: 'Oak' },
      { path: '/tags/elm/', title: 'Elm' },
      { path: '/one/', fields: { tag: '/tags/oak/' } },
      { path: '/two/', fields: { tag: '/tags/elm/' } },
    ])
    DOCUMENTS.writes = []
    return { ...site, move: (from, to) => site.call('POST', '/move', { from, to }) }
  }
  function fromKv() {
    const site = startSite({ templates: [page] })
    site.d1.before = down
    return Promise.all(['/one/', '/two/'].map(site.text))
  }
  const reference = (targets, holders) =>
    env.DB.prepare(
      `INSERT INTO refs SELECT holder.id, 'tag', target.key, target.id FROM pages AS holder, pages AS target
       WHERE holder.key GLOB ? AND target.key GLOB ?`,
    )
      .bind(holders, targets)
      .run()

  it.each([10, 1_000])(
    'costs two KV writes and a delete with %i pages that name it',
    async (count) => {
      const kv = countingKv()
      const site = await tagged(kv)
      await addChildren('/one/', count)
      await reference('/tags/oak/', '/one/p*')
      await site.move('/tags/oak/', '/tags/quercus/')
      expect([kv.writes.toSorted(), (await site.report()).pending, await fromKv()]).toEqual([
        ['moves', 'page:/tags/oak/', 'page:/tags/quercus/'],
        0,
        ['Oak /tags/quercus/', 'Elm /tags/elm/'],
      ])
    },
  )

  it('costs no write of its own where only its own branch names it', async () => {
    const kv = countingKv()
    const site = await tagged(kv)
    await site.import([{ path: '/one/part/', fields: { tag: '/one/' } }])
    await site.move('/one/', '/first/')
    expect(kv.writes).not.toContain('moves')
  })

  it('is found after further moves, also where another has taken its path', async () => {
    const site = await tagged()
    await site.move('/tags/oak/', '/tags/quercus/')
    await site.move('/tags/elm/', '/tags/oak/')
    expect(await fromKv()).toEqual(['Oak /tags/quercus/', 'Elm /tags/oak/'])
    await site.move('/tags/', '/topics/')
    expect(await fromKv()).toEqual(['Oak /topics/quercus/', 'Elm /topics/oak/'])
  })

  it('is found after a stay in the trash', async () => {
    const site = await tagged()
    await site.move('/tags/oak/', '/tags/quercus/')
    const { id } = await site.read('/tags/quercus/')
    await site.call('DELETE', '/pages/tags/quercus/?trash=true')
    await site.move('/tags/elm/', '/tags/ulmus/')
    await site.call('POST', `/trash/${id}/restore`, {})
    expect(await fromKv()).toEqual(['Oak /tags/quercus/', 'Elm /tags/ulmus/'])
  })

  it('has the pages that name it copied again once 1,000 others have moved', async () => {
    const kv = countingKv()
    const site = await tagged(kv)
    await site.move('/tags/oak/', '/tags/quercus/')
    await env.DB.prepare("INSERT INTO moved_targets VALUES (1000, '/gone/', 0)").run()
    await site.move('/tags/elm/', '/tags/ulmus/')
    expect([await env.DOCUMENTS.get('moves', 'json'), await fromKv()]).toEqual([
      { '/tags/elm/': ['/tags/ulmus/'] },
      ['Oak /tags/quercus/', 'Elm /tags/ulmus/'],
    ])
  })
})

describe('the KV reads of an outage', () => {
  async function readsOf(site, kv, path) {
    kv.reads = []
    await site.text(path)
    return kv.reads.length
  }

  it("are the path's own keys, once the isolate has read the regions", async () => {
    await exampleSite()
    const kv = countingKv()
    const site = inOutage({ DOCUMENTS: kv })
    const counts = []
    for (const path of ['/nothing/', '/contact/', '/other/', '/a/b/c/'])
      counts.push(await readsOf(site, kv, path))
    expect(counts[0]).toBeLessThanOrEqual(20)
    expect(counts.slice(1)).toEqual([2, 2, 4])
  })

  it('never keep the page itself, and keep what it shows for a minute', async () => {
    const healthy = await exampleSite()
    const site = inOutage()
    await site.text('/about/')
    await healthy.patch('/catalogue/', { title: 'All we make' })
    await healthy.patch('/services/', { status: 'unpublished' })
    const isNew = async () => (await site.text('/about/')).includes('All we make')
    expect([await site.status('/services/'), await isNew()]).toEqual([503, false])
    clock.advance(60_000)
    expect(await isNew()).toBe(true)
  })

  it('keep nothing past a write of their own isolate', async () => {
    const site = await exampleSite()
    site.d1.before = down
    await site.text('/about/')
    site.d1.before = undefined
    await site.patch('/catalogue/', { title: 'All we make' })
    site.d1.before = down
    expect(await site.text('/about/')).toContain('All we make')
  })

  it('keep no more than 2 million characters', async () => {
    const fields = { text: field.textarea(), other: field.page() }
    const templates = [defineTemplate({ name: 'page', fields, render: () => '' })]
    const names = ['a', 'b', 'c']
    await startSite({ templates }).import([
      { path: '/' },
      ...names.flatMap((name) => [
        { path: `/large-${name}/`, fields: { text: 'x'.repeat(700_000) } },
        { path: `/${name}/`, fields: { other: `/large-${name}/` } },
      ]),
    ])
    const kv = countingKv()
    const site = startSite({ templates }, { DOCUMENTS: kv })
    site.d1.before = down
    const counts = []
    for (const name of [...names, ...names]) counts.push(await readsOf(site, kv, `/${name}/`))
    expect(counts.slice(3)).toEqual([2, 2, 3])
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
  const fields = { lead: field.text({ public: true }) }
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
