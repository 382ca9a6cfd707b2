import { env } from 'cloudflare:workers'
import { defineBlock, defineTemplate, field, html } from 'flexedge'
import { githubSync } from 'flexedge/modules/sync'
import { menuLink, menuRenderer } from 'flexedge/uikit'
import { Hono } from 'hono'
import { describe, expect, it, vi } from 'vitest'
import { templates } from '../../site/templates/index.ts'
import { limits } from '../../src/core/config/limits.ts'
import { settle } from '../support/background.ts'
import { skippingClock } from '../support/clock.ts'
import { behindCdn } from '../support/model-cdn.ts'
import { routesOf } from '../support/routes.ts'
import {
  block,
  blocksSite,
  coldExample,
  exampleSite,
  ORIGIN,
  startSite,
  TOKEN,
} from '../support/site.ts'

const edit = async (site, path, changes) =>
  site.put(path, { ...(await site.read(path)), ...changes })
const oneTemplate = (more) =>
  startSite({
    templates: [defineTemplate({ name: 'page', render: (page) => page.title, ...more })],
  })

describe('a write refreshes what shows it, and nothing else', () => {
  async function refreshedBy(action, paths) {
    skippingClock()
    const site = await exampleSite()
    const { visit } = behindCdn(site)
    for (const path of paths) await visit(path)
    await action(site)
    const refreshed = {}
    for (const path of paths) {
      const status = await site.cacheStatus(path)
      const { hit, body } = await visit(path)
      expect(status, path).toBe(hit ? 'hit' : 'fwd=miss')
      if (!hit) refreshed[path] = body
    }
    return refreshed
  }
  const sitemaps = ['/sitemap.xml', '/sitemap.xml?human']

  it('a new title: the page and both sitemaps', async () => {
    const refreshed = await refreshedBy(
      (site) => edit(site, '/guides/measuring/', { title: 'Sizing up' }),
      ['/', '/guides/oiling-wood/', '/guides/measuring/', ...sitemaps],
    )
    expect(Object.keys(refreshed)).toEqual(['/guides/measuring/', ...sitemaps])
    expect(refreshed['/sitemap.xml?human']).toContain('Sizing up')
  })

  it('a new title of a page in the menu: every page with that menu', async () => {
    const refreshed = await refreshedBy(
      (site) => edit(site, '/about/', { title: 'Who we are' }),
      ['/', '/nothing/', '/robots.txt'],
    )
    expect(refreshed).toEqual({
      '/': expect.stringContaining('Who we are'),
      '/nothing/': expect.stringContaining('Who we are'),
    })
  })

  it('new blocks on a page in the menu: that page alone', async () => {
    const change = async (site) =>
      edit(site, '/about/', {
        fields: { ...(await site.read('/about/')).fields, content: [block('ruler')] },
      })
    expect(Object.keys(await refreshedBy(change, ['/', '/about/', '/about/workshop/']))).toEqual([
      '/about/',
    ])
  })

  it('a new page: its 404s', async () => {
    const refreshed = await refreshedBy(
      (site) => site.put('/news/', { title: 'Fresh' }),
      ['/news/', '/NEWS', '/other/', '/'],
    )
    expect(refreshed).toEqual({ '/news/': expect.stringContaining('Fresh'), '/NEWS': '' })
  })

  it('a deletion: the page and its redirects', async () => {
    expect(
      Object.keys(
        await refreshedBy((site) => site.remove('/imprint/'), ['/imprint/', '/imprint', '/']),
      ),
    ).toEqual(['/imprint/', '/imprint'])
  })

  it('the deletion of a branch: its pages', async () => {
    const refreshed = await refreshedBy(
      (site) => site.remove('/guides/?recursive=true'),
      ['/guides/measuring/'],
    )
    expect(refreshed['/guides/measuring/']).toContain('Page not found')
  })

  it('the footer: every page that has it', async () => {
    const refreshed = await refreshedBy(
      (site) => edit(site, '/_footer/', { fields: {} }),
      ['/', '/robots.txt'],
    )
    expect(Object.keys(refreshed)).toEqual(['/'])
  })
})

it('shows a link once its target is published, and a region once it exists', async () => {
  const site = coldExample()
  await site.import([{ path: '/' }, { path: '/soon/', title: 'Coming', status: 'unpublished' }])
  await site.text('/')
  await site.put('/_menu/', {
    template: '_menu',
    fields: {
      content: [block('menu-link', 0, { page: '/soon/' }), block('menu-link', 0, { url: '/x/' })],
    },
  })
  expect(await site.text('/')).toMatch(/^(?![\s\S]*Coming)[\s\S]*href="\/x\/"/)
  await edit(site, '/soon/', { status: 'published' })
  expect(await site.text('/')).toContain('Coming')
})

describe('memory', () => {
  it('answers with no call to D1 or KV, but for one look at the log each second', async () => {
    const clock = skippingClock()
    await exampleSite()
    const touched = vi.fn()
    const site = coldExample({ DOCUMENTS: new Proxy({}, { get: touched }) })
    const burst = () =>
      site.calls(async () => {
        expect(
          await Promise.all(Array.from({ length: 20 }, () => site.cacheStatus('/about/'))),
        ).toEqual(Array(20).fill('hit'))
      })
    expect(await site.cacheStatus('/about/')).toBe('fwd=miss')
    clock.advance(999)
    expect(await burst()).toHaveLength(0)
    clock.advance(1)
    expect((await burst()).map(({ sql }) => /FROM pages/.test(sql))).toEqual([false])
    expect(touched).not.toHaveBeenCalled()
  })

  it('is keyed by the declared query alone', async () => {
    const site = await exampleSite()
    await Promise.all(['/about/', '/sitemap.xml', '/about'].map(site.text))
    for (const path of ['/about/?utm_source=a', '/about/?human', '/sitemap.xml?fbclid=1'])
      expect(await site.cacheStatus(path)).toBe('hit')
    expect((await site.fetch('/about?x=1')).headers.get('Location')).toBe('/about/?x=1')
    expect((await site.report()).memory.pages).toBe(3)
    expect([
      await site.cacheStatus('/sitemap.xml?human&a'),
      await site.cacheStatus('/sitemap.xml?b&human'),
    ]).toEqual(['fwd=miss', 'hit'])
  })

  it('is purged by prefix however a path was escaped', async () => {
    const site = await exampleSite()
    expect((await site.fetch('/%c3%bcber-uns/')).headers.get('CDN-Cache-Control')).toBe('no-store')
    await site.api('POST', '/purge', { prefixes: ['/über'] })
    expect(await site.cacheStatus('/%c3%bcber-uns/')).toBe('fwd=miss')
  })

  it('is bounded in bytes, and drops what was used least recently', async () => {
    skippingClock()
    const site = oneTemplate({ segments: true, render: () => 'x'.repeat(1_000_000) })
    await site.put('/')
    for (let n = 0; n < 50; n++) await Promise.all([site.text(`/${n}/`), site.text('/favourite/')])
    const { bytes, pages } = (await site.report()).memory
    expect([bytes <= limits.memoryBytes, pages]).toEqual([true, 33])
    expect([await site.cacheStatus('/favourite/'), await site.cacheStatus('/0/')]).toEqual([
      'hit',
      'fwd=miss',
    ])
  })

  it('is dropped by an isolate that has fallen behind the pruned log', async () => {
    const clock = skippingClock()
    const writer = await exampleSite()
    const sleeper = coldExample()
    await sleeper.text('/imprint/')
    await edit(writer, '/imprint/', { title: 'Legal notice' })
    await env.DB.prepare('UPDATE changes SET at = at - 8 * 86400000').run()
    await writer.put('/elsewhere/')
    expect(await env.DB.prepare('SELECT count(*) AS n FROM changes').first('n')).toBe(1)
    clock.advance(1000)
    expect(await sleeper.text('/imprint/')).toContain('Legal notice')
  })

  it('is dropped when the database is restored to an earlier day', async () => {
    const clock = skippingClock()
    const site = await exampleSite()
    await edit(site, '/imprint/', { title: 'Newer' })
    await site.text('/imprint/')
    await env.DB.batch(
      ['DELETE FROM changes WHERE seq > 1', "UPDATE pages SET title = 'Older'"].map((sql) =>
        env.DB.prepare(sql),
      ),
    )
    clock.advance(1000)
    expect(await site.text('/imprint/')).not.toContain('Newer')
  })

  it('does not take a render that a write overtook', async () => {
    const [loading, gate] = [Promise.withResolvers(), Promise.withResolvers()]
    const site = oneTemplate({ load: () => loading.resolve() ?? gate.promise })
    await site.put('/', { title: 'Old' })
    const slow = site.text('/')
    await loading.promise
    await site.put('/', { title: 'New' })
    gate.resolve()
    expect([await slow, await site.text('/')]).toEqual(['Old', 'New'])
  })

  it('takes a streamed page when it ends, and only then offers it to the CDN', async () => {
    const site = oneTemplate({ render: (page) => html`${scheduler.wait(1)}${page.title}` })
    await site.put('/', { title: 'Slow' })
    const first = await site.fetch('/')
    expect([first.headers.get('Cache-Control'), await first.text()]).toEqual(['no-store', 'Slow'])
    const second = await site.fetch('/')
    expect([second.headers.get('CDN-Cache-Control'), await second.text()]).toEqual([
      expect.stringMatching(/^max-age=86\d{3}$/),
      'Slow',
    ])
  })

  it.each([
    ['throws', () => JSON.parse('!')],
    ['rejects', () => Promise.reject(new Error('late'))],
  ])('does not take a page with a block that %s', async (_name, render) => {
    const site = blocksSite({ blocks: [defineBlock({ name: 'bad', render })] })
    await site.show([block('bad')])
    const { headers } = await site.fetch('/')
    expect([headers.get('Cache-Status'), headers.get('Cache-Control')]).toEqual([
      'Flexedge; fwd=miss',
      'no-store',
    ])
  })
})

describe('headers', () => {
  it('let the CDN keep a page for a day, and make browsers ask again', async () => {
    skippingClock()
    const { headers } = await (await exampleSite()).fetch('/über-uns/')
    expect(Object.fromEntries(headers)).toMatchObject({
      'cache-control': 'public, max-age=0, must-revalidate',
      'cdn-cache-control': 'max-age=86400',
      'cache-tag': expect.stringMatching(/^(?=.*fx:at:\/%c3%bcber-uns\/)[!-~]+$/),
      'server-timing': 'total;dur=0, d1;desc="round trips: 1"',
    })
  })

  it("are each hit's own, though hits share them where they can", async () => {
    const clock = skippingClock()
    const site = oneTemplate({ cache: { seconds: 60 } })
    await site.put('/')
    await site.put('/a/')
    await settle()
    const headersOf = async (path, ...names) => {
      const { headers } = await site.fetch(path)
      return names.map((name) => headers.get(name)).join(' ')
    }
    const hit = () => headersOf('/a/', 'Cache-Status', 'CDN-Cache-Control', 'Server-Timing')
    const seen = []
    await site.text('/a/')
    // The second reads the change log, and the last comes a second after the first.
    for (const ms of [0, 1_500, 0, 500]) {
      clock.advance(ms)
      seen.push(await hit())
    }
    expect(seen.map((line) => /hit max-age=(\d+).*trips: (\d)/.exec(line)?.slice(1))).toEqual([
      ['60', '0'],
      ['59', '1'],
      ['59', '0'],
      ['58', '0'],
    ])

    await site.fetch('/a')
    expect([
      await headersOf('/a?x=1', 'Cache-Status', 'Location'),
      await headersOf('/a?x=2', 'Cache-Status', 'Location'),
    ]).toEqual(['Flexedge; hit /a/?x=1', 'Flexedge; hit /a/?x=2'])
  })

  it('give 304 until the content or the code changes', async () => {
    const site = oneTemplate()
    await site.put('/', { title: 'One' })
    const etag = (await site.fetch('/')).headers.get('ETag')
    const revalidate = async (isolate, tag = etag) =>
      (await isolate.fetch('/', { headers: { 'If-None-Match': tag } })).status
    expect([
      await revalidate(site),
      await revalidate(oneTemplate()),
      await revalidate(site, `"x", W/${etag}`),
    ]).toEqual([304, 304, 304])
    expect(await revalidate(oneTemplate({ render: (page) => html`<b>${page.title}</b>` }))).toBe(
      200,
    )
    await site.put('/', { title: 'Two' })
    expect(await revalidate(site)).toBe(200)
  })

  it("follow a template's own lifetime, or its opting out", async () => {
    const clock = skippingClock()
    const site = oneTemplate({ cache: { seconds: 60 } })
    await site.put('/')
    await site.text('/')
    clock.advance(45_000)
    expect((await site.fetch('/')).headers.get('CDN-Cache-Control')).toBe('max-age=15')
    clock.advance(15_000)
    expect(await site.cacheStatus('/')).toBe('fwd=miss')

    const never = oneTemplate({ cache: false })
    await never.text('/')
    const { headers } = await never.fetch('/')
    expect([headers.get('Cache-Control'), headers.get('Cache-Status')]).toEqual([
      'no-store',
      'Flexedge; fwd=miss',
    ])
  })

  it('fall back to one coarse tag when a page reads too much to list', async () => {
    skippingClock()
    const site = blocksSite({ renderer: menuRenderer, blocks: [menuLink] })
    const { visit } = behindCdn(site)
    const paths = Array.from({ length: 1200 }, (_, n) => `/p${n}/`)
    await site.import(['/', ...paths.slice(0, 600)].map((path) => ({ path })))
    await site.import(paths.slice(600).map((path) => ({ path })))
    await site.show(paths.map((page) => block('menu-link', 0, { page })))
    expect((await visit('/')).tags).toEqual(['fx:any'])
    await site.put('/p1199/', { title: 'Renamed' })
    expect((await visit('/')).body).toContain('Renamed')
  })

  it('are explicit on every route, by every method, with and without the token', async () => {
    await exampleSite()
    const site = startSite({
      templates,
      routes: new Hono().get('/own', (c) => c.text('x')).get('/thrown', () => JSON.parse('!')),
    })
    const routes = new Set(
      [...site.worker.routes, ...(await routesOf({ templates, modules: [githubSync] }))].flatMap(
        ({ path }) =>
          ['', 'about/', 'About', 'x/'].map((rest) => path.replace(/\*|\{\w+\}/g, rest)),
      ),
    )
    expect(routes.size).toBeGreaterThan(20)
    for (const path of routes) {
      for (const method of ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS']) {
        for (const headers of [{}, { Authorization: `Bearer ${TOKEN}` }]) {
          const response = await site.fetch(path, { method, headers })
          const isPublic = response.headers.has('Cache-Tag') && !/^\/(api|webhooks)/.test(path)
          expect(response.headers.get('Cache-Control'), `${method} ${path}`).toMatch(
            isPublic ? /max-age=0|private/ : /^no-store$/,
          )
          if (isPublic) expect(response.headers.has('CDN-Cache-Control')).toBe(true)
        }
      }
    }
    await settle()
  })
})

describe('a forged Host', () => {
  const forged = (site, path) =>
    site.fetch(`https://forged.test${path}`, {
      headers: { Host: 'forged.test', 'X-Forwarded-Host': 'forged.test' },
    })

  it.each(['/', '/sitemap.xml', '/robots.txt', '/about'])('leaves no trace in %s', async (path) => {
    const response = await forged(await exampleSite(), path)
    expect((await response.text()) + [...response.headers].join()).not.toContain('forged')
  })

  it('without SITE_URL reaches only its sender, and nothing is offered to the CDN', async () => {
    const site = await exampleSite({ SITE_URL: undefined })
    const { headers } = await forged(site, '/')
    expect([headers.get('CDN-Cache-Control'), headers.get('Cache-Control')]).toEqual([
      'no-store',
      'private, no-cache',
    ])
    expect(await site.text('/')).toContain(`rel="canonical" href="${ORIGIN}/"`)
  })
})

it("refreshes a page when a block type's own tag is purged", async () => {
  skippingClock()
  let weather = 'rain'
  const forecast = defineBlock({
    name: 'forecast',
    fields: { city: field.text() },
    render: ({ city }, ctx) => ctx.addCacheTags(`Weather ${city}`) ?? weather,
  })
  const site = blocksSite({ blocks: [forecast] })
  const { visit } = behindCdn(site)
  await site.show([block('forecast', 0, { city: 'Köln, DE' })])
  await visit('/')
  weather = 'sun'
  expect((await visit('/')).body).toBe('rain')
  await site.api('POST', '/purge', { tags: ['Weather Köln, DE'] })
  await settle()
  expect((await visit('/')).body).toBe('sun')
})
