import { reset } from 'cloudflare:test'
import { createWorker, defineBlock, defineTemplate, field, html, raw } from 'flexedge'
import { Hono } from 'hono'
import { describe, expect, it } from 'vitest'
import vectors from '../fixtures/page-names.json'
import { block, blocksSite, exampleSite, ORIGIN, startSite } from '../support/site.ts'

const echo = (page, ctx) =>
  raw(JSON.stringify({ page: page.path, segments: [...ctx.segments], pageNum: ctx.pageNumber }))

async function outcome(site, path) {
  const response = await site.fetch(path)
  if (response.status === 200) return { status: 200, ...(await response.json()) }
  const location = response.headers.get('Location')
  return { status: response.status, ...(location && { location }) }
}

const moved = (location) => ({ status: 301, location })
const shown = (page, ...segments) => ({ status: 200, page, segments, pageNum: 1 })
const missing = { status: 404 }

/** Where Flexedge leaves ProcessWire on purpose. docs/templates.md gives the rules. */
const DIFFERENCES = {
  // A redirect keeps the query.
  '/plain?x=1&y=2': moved('/plain/?x=1&y=2'),
  '/seg-slash/a?x=1': moved('/seg-slash/a/?x=1'),
  // One form for the slash, whatever the template.
  '/open/a': moved('/open/a/'),
  '/open/a/b': moved('/open/a/b/'),
  '/open-noslash': moved('/open-noslash/'),
  '/open-noslash/': shown('/open-noslash/'),
  '/open-noslash/a': moved('/open-noslash/a/'),
  '/seg-noslash/a': moved('/seg-noslash/a/'),
  '/seg-noslash/a/': shown('/seg-noslash/', 'a'),
  '/listed/photos': moved('/listed/photos/'),
  '/listed/sort-date': moved('/listed/sort-date/'),
  '/paged/page2/': moved('/paged/page2'),
  '/open-paged/a/page2/': moved('/open-paged/a/page2'),
  '/open-paged/page2/a': moved('/open-paged/page2/a/'),
  '/open-paged/a/page1': moved('/open-paged/a/'),
  // File-like names have no slash.
  '/sitemap.xml': shown('/sitemap.xml'),
  '/feed.xml': shown('/feed.xml'),
  '/feed.xml/': moved('/feed.xml'),
  // Wrong case always redirects.
  '/PLAIN/': moved('/plain/'),
  '/Plain': moved('/plain/'),
  '/SITEMAP.XML': moved('/sitemap.xml'),
  '/listed/Photos/': moved('/listed/photos/'),
  '/paged/Page2': moved('/paged/page2'),
  // Any script.
  '/open/caf%C3%A9/': shown('/open/', 'café'),
  '/open/café/': shown('/open/', 'café'),
  '/open/%D0%BC%D0%B8%D1%80/': shown('/open/', 'мир'),
  // The longest page path wins.
  '/paged/page3/': shown('/paged/page3/'),
  // What is not there is 404.
  '/open/.a/': missing,
  '/unpub': missing,
  '/index.php': missing,
}

it("follows ProcessWire's routing, but for the documented differences, and redirects only once", async () => {
  const templates = Object.entries(vectors.templates).map(([name, { urlSegments, allowPageNum }]) =>
    defineTemplate({
      name,
      segments:
        urlSegments === 1 || urlSegments?.map((route) => route.replace(/^regex:(.*)/, '#$1#')),
      paginated: allowPageNum === 1,
      render: echo,
    }),
  )
  const site = startSite({ templates })
  await site.import(vectors.pages)
  for (const { path, expect: observed } of vectors.requests) {
    const got = await outcome(site, path)
    expect.soft(got, path).toEqual(DIFFERENCES[path] ?? observed)
    if (got.location) expect.soft(await site.status(got.location), got.location).toBe(200)
  }
})

describe('a list of routes', () => {
  const segments = ['sort-(*)', 'category=', 'year=20*/feed.xml', '=edit', /^p\d+$/g]

  it('takes wildcards, key=value and RegExp objects', async () => {
    const site = startSite({
      templates: [defineTemplate({ name: 'page', segments, render: echo })],
    })
    await site.put('/')
    for (const path of [
      '/sort-title/',
      '/sort-/',
      '/category/oak/',
      '/year/2026/feed.xml',
      '/x/edit/',
      '/p1/',
      '/p2/',
    ]) {
      expect(await site.status(path), path).toBe(200)
    }
    for (const path of [
      '/sort-a/b/',
      '/category/',
      '/category/a/b/',
      '/year/1999/feed.xml',
      '/edit/',
    ]) {
      expect(await site.status(path), path).toBe(404)
    }
  })

  it.each(['a//b', 'a-(*', '/(/'])('fails at start-up on %s', (route) => {
    const templates = [defineTemplate({ name: 'page', segments: [route], render: echo })]
    expect(() => createWorker({ templates })).toThrow(`Invalid segment pattern ${route}`)
  })
})

it('finds names in any script, composed or decomposed, in either case of escapes', async () => {
  const site = await exampleSite()
  await site.put('/音楽/')
  await site.put(`/${'Café'.normalize('NFD')}/`)
  for (const path of [
    '/音楽/',
    '/über-uns/',
    '/%c3%bcber-uns/',
    '/café/',
    '/über-uns/'.normalize('NFD'),
  ]) {
    expect(await site.status(path), path).toBe(path === path.normalize() ? 200 : 301)
  }
  expect(await outcome(site, '/ÜBER-UNS'.normalize('NFD'))).toEqual(moved('/%C3%BCber-uns/'))
})

it("shows the site's own 404 page, with its menu, for all that is not a page", async () => {
  const site = await exampleSite()
  for (const path of [
    '/nothing/',
    '/winter-sale/',
    '/about/x/',
    '/404/',
    '/_menu/',
    '/%E0%A4%A/',
    '//evil.test/',
  ]) {
    const response = await site.fetch(path)
    expect(response.status, path).toBe(404)
    expect(await response.text()).toMatch(/The workshop[\s\S]*Nothing lives at this address/)
  }
})

it('answers 404 from an empty database', async () => {
  await reset()
  const response = await blocksSite({ blocks: [] }).fetch('/')
  expect([response.status, await response.text()]).toEqual([
    404,
    expect.stringContaining('no home page yet'),
  ])
})

it('answers HEAD like GET without a body, and refuses other methods', async () => {
  const site = await exampleSite()
  const head = await site.fetch('/sitemap.xml', { method: 'HEAD' })
  expect([head.status, head.headers.get('Content-Type'), await head.text()]).toEqual([
    200,
    'application/xml; charset=utf-8',
    '',
  ])
  const post = await site.fetch('/', { method: 'POST' })
  expect([post.status, post.headers.get('Allow')]).toEqual([405, 'GET, HEAD'])
})

it('keeps the reserved paths from a root page that takes any segment', async () => {
  const site = startSite({
    templates: [defineTemplate({ name: 'page', segments: true, render: echo })],
  })
  await site.put('/')
  for (const path of ['/admin/x/', '/media/x/', '/webhooks/x/', '/API/x/', '/%61pi/x/']) {
    expect(await site.text(path), path).not.toContain('segments')
  }
})

describe.each(['load', 'render'])('in %s', (step) => {
  const decide = (_subject, ctx) =>
    ctx.page.title === 'gone' ? ctx.notFound() : ctx.redirect('/a b/ü?x=%20\r\nSet-Cookie: a', 307)

  async function check(site, fields) {
    await site.put('/', { title: 'gone', fields })
    expect(await outcome(site, '/')).toEqual(missing)
    await site.put('/', { title: 'moved', fields })
    expect(await outcome(site, '/')).toEqual({
      status: 307,
      location: '/a%20b/%C3%BC?x=%20%0D%0ASet-Cookie:%20a',
    })
  }

  it('a template can answer 404 or redirect', () =>
    check(
      startSite({
        templates: [defineTemplate({ name: 'page', render: () => 'x', [step]: decide })],
      }),
    ))

  it('a block can answer 404 or redirect', () =>
    check(blocksSite({ blocks: [defineBlock({ name: 'gate', [step]: decide })] }), {
      content: [block('gate')],
    }))
})

it('gives templates only the query that they declare, and URLs for other page numbers', async () => {
  const render = (_page, ctx) =>
    raw(`${ctx.query} ${ctx.pageUrl(1)} ${ctx.pageUrl(3)} ${ctx.canonical}`)
  const site = startSite({
    templates: [
      defineTemplate({ name: 'page', segments: true, paginated: true, query: ['q'], render }),
    ],
  })
  await site.put('/')
  expect(await site.text('/a/page2?utm=1&q=x%26y')).toBe(
    `q=x%26y /a/?q=x%26y /a/page3?q=x%26y ${ORIGIN}/a/page2`,
  )
})

it('takes extra routes, and can be mounted in another Hono app', async () => {
  const page = defineTemplate({
    name: 'page',
    fields: { lead: field.text() },
    render: (page) => html`<h1>${page.title}</h1>`,
  })
  const routes = new Hono()
    .get('/health', (c) => c.text('fine'))
    .get('/api/mine', (c) => c.text('mine'))
  const site = startSite({ templates: [page], routes })
  await site.put('/', { title: 'Home' })
  expect([await site.text('/health'), await site.text('/api/mine')]).toEqual(['fine', 'mine'])
  expect((await site.fetch('/health')).headers.get('Cache-Control')).toBe('no-store')

  const outer = new Hono().get('/own', (c) => c.text('own')).route('/', site.worker)
  const ask = (path) => outer.request(path, {}, site.bindings())
  expect([await (await ask('/own')).text(), await (await ask('/')).text()]).toEqual([
    'own',
    '<h1>Home</h1>',
  ])
  expect((await ask('/api/export')).status).toBe(401)
})
