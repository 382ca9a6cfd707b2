import { env } from 'cloudflare:workers'
import { describe, expect, it, vi } from 'vitest'
import { imbalance } from '../support/markup.ts'
import { addChildren, block, coldExample, exampleSite, locs, ORIGIN } from '../support/site.ts'

const entry = (page, descendants = false) => block('sitemap-entry', 0, { page, descendants })
const sitemap = (...entries) => ({
  path: '/sitemap.xml',
  template: 'sitemap',
  status: 'hidden',
  fields: { entries },
})
const paths = async (site, url = '/sitemap.xml') =>
  locs(await site.text(url)).map((loc) => loc.slice(ORIGIN.length))
const list = async (site) =>
  /<div class="sitemap">(.*?)<\/div>/s.exec(await site.text('/sitemap.xml?human'))[1]

async function siteWith(pages, ...entries) {
  const site = coldExample()
  await site.import([
    ...pages.map((page) => (page.path ? page : { path: page })),
    sitemap(...entries),
  ])
  return site
}

it('is a urlset with absolute, escaped locs and the time of the last real change', async () => {
  const site = await siteWith(
    [
      { path: '/', modified: '2026-01-02T03:04:05.678Z' },
      { path: '/音楽/', modified: '2025-06-07' },
    ],
    entry('/', true),
  )
  await site.put('/', await site.read('/'))
  expect(await site.text('/sitemap.xml')).toBe(`<?xml version="1.0" encoding="UTF-8"?>
<urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9" xmlns:xhtml="http://www.w3.org/1999/xhtml">
<url><loc>${ORIGIN}/</loc><lastmod>2026-01-02T03:04:05Z</lastmod></url>
<url><loc>${ORIGIN}/%E9%9F%B3%E6%A5%BD/</loc><lastmod>2025-06-07T00:00:00Z</lastmod></url>
</urlset>
`)
  const { modified } = await site.put('/', { ...(await site.read('/')), title: 'Changed' })
  expect(Date.parse(modified)).toBeGreaterThan(Date.now() - 600_000)
  expect(await site.text('/sitemap.xml')).toContain(modified.slice(0, 19))
})

it('is 404 while it has no page to list', async () => {
  expect(await (await siteWith(['/'])).status('/sitemap.xml')).toBe(404)
})

it('lists a page once, however the entries overlap', async () => {
  const site = await siteWith(
    ['/', '/a/', '/a/x/', '/a-b/', '/b/', '/b/y/'],
    entry('/b/'),
    entry('/a/x/'),
    entry('/a/', true),
    entry('/b/'),
    entry('/a/'),
  )
  expect(await paths(site)).toEqual(['/b/', '/a/', '/a/x/'])
})

it('leaves out hidden and unpublished pages with their subtrees, as statuses change', async () => {
  const site = await siteWith(
    [
      '/',
      { path: '/a/', status: 'hidden' },
      '/a/x/',
      { path: '/a/x/no/', status: 'unpublished' },
      '/a/x/no/y/',
      '/b/',
      '/b/z/',
    ],
    entry('/', true),
  )
  expect(await paths(site)).toEqual(['/', '/b/', '/b/z/'])
  await site.put('/a/')
  await site.put('/b/', { status: 'unpublished' })
  await site.put('/b/new/')
  expect(await paths(site)).toEqual(['/', '/a/', '/a/x/'])
})

it("shows people the same pages, nested, in the editors' order", async () => {
  const site = await siteWith(['/', '/z/', '/z/y/', '/z/y/x/', '/a/'], entry('/', true))
  const link = (path) => `<li><a href="${path}">${path}</a>`
  expect(await list(site)).toBe(
    `<ul>${link('/')}<ul>${link('/z/')}<ul>${link('/z/y/')}<ul>${link('/z/y/x/')}</li></ul></li></ul></li>${link('/a/')}</li></ul></li></ul>`,
  )
})

it('has only locs that answer 200 and are their own canonical link', async () => {
  const site = await exampleSite()
  await site.import([
    { path: '/音楽/' },
    { path: '/notes.txt' },
    { path: '/notes.txt/a/' },
    { path: '/page2/' },
    { path: '/404/' },
  ])
  const all = locs(await site.text('/sitemap.xml'))
  expect(all.length).toBeGreaterThan(15)
  for (const loc of all) {
    const response = await site.fetch(loc)
    expect(response.status, loc).toBe(200)
    expect(await response.text()).toContain(`<link rel="canonical" href="${loc}">`)
  }
  expect(await site.text('/robots.txt')).toContain(`\nSitemap: ${ORIGIN}/sitemap.xml\n`)
})

it('keeps a title as text in the page, the menu and the sitemap', async () => {
  const site = await exampleSite()
  const title = 'Q&A <b>"x"'
  await site.put('/about/', {
    title,
    fields: { summary: title, content: [block('heading', 0, { text: title })] },
  })
  for (const path of ['/about/', '/', '/sitemap.xml?human']) {
    const page = await site.text(path)
    expect(page).toContain('Q&amp;A &lt;b&gt;&quot;x&quot;')
    expect(page).not.toMatch(/Q&A|<b>|"x"/)
  }
  expect((await site.read('/about/')).title).toBe(title)
})

it('never mixes the modes of 200 concurrent requests', async () => {
  const site = await exampleSite()
  await addChildren('/guides/', 1100)
  const urls = ['/sitemap.xml', '/sitemap.xml?human']
  const expected = [await site.text(urls[0]), await site.text(urls[1])]
  expect(expected.map((body) => body.slice(0, 5))).toEqual(['<?xml', '<!DOC'])
  const cold = coldExample()
  const bodies = await Promise.all(Array.from({ length: 200 }, (_, n) => cold.text(urls[n % 2])))
  expect(bodies.filter((body, n) => body !== expected[n % 2]).length).toBe(0)
})

describe('a large site', () => {
  async function largeSite(count) {
    const site = await siteWith(
      ['/', '/a/', '/b/', '/c/'],
      entry('/b/', true),
      entry('/c/'),
      entry('/a/', true),
    )
    await addChildren('/a/', 2000)
    await addChildren('/b/', count - 2003)
    return site
  }

  it('gets one file for 50,000 URLs, within 25 round trips, and an index past that', async () => {
    const site = await largeSite(50_000)
    const calls = await site.calls(async () => expect(new Set(await paths(site)).size).toBe(50_000))
    expect(calls.length).toBeLessThanOrEqual(25)

    await site.put('/a/zz/')
    expect(await site.text('/sitemap.xml')).toContain(
      '<sitemapindex xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">',
    )
    expect(await paths(site)).toEqual(['/sitemap.xml?part=1', '/sitemap.xml?part=2'])
    expect(await paths(site, '/sitemap.xml?part=1')).toHaveLength(50_000)
    expect(await paths(site, '/sitemap.xml?part=2')).toEqual(['/a/zz/'])
    for (const part of ['3', '0', 'x'])
      expect(await site.status(`/sitemap.xml?part=${part}`)).toBe(404)
  })

  it('streams 50,000 URLs of which half are translations, in as few round trips', async () => {
    const site = await siteWith(['/', { path: '/de/', translationOf: '/' }], entry('/', true))
    await addChildren('/', 25_000)
    await addChildren('/de/', 24_998)
    await env.DB.prepare(
      "UPDATE pages SET translation_of = (SELECT id FROM pages AS original WHERE key = substr(pages.key, 4)) WHERE key GLOB '/de/p*'",
    ).run()
    const sizes = []
    let xml = ''
    const calls = await site.calls(async () => {
      for await (const chunk of (await site.fetch('/sitemap.xml')).body) {
        sizes.push(chunk.length)
        xml += new TextDecoder().decode(chunk)
      }
    })
    expect([locs(xml).length, xml.match(/hreflang="x-default"/g).length]).toEqual([50_000, 49_998])
    expect(calls.length).toBeLessThanOrEqual(25)
    expect(Math.max(...sizes)).toBeLessThan(xml.length / 15)
    expect(calls.reduce((sum, { rowsRead }) => sum + rowsRead, 0)).toBeLessThan(50_000 * 10)
  })

  it('stays balanced for people across batches', async () => {
    const markup = await list(await largeSite(4000))
    expect([imbalance(markup), markup.match(/<li>/g).length]).toEqual([undefined, 4000])
  })

  it('gets a broken stream, never a shortened sitemap, when the store fails midway', async () => {
    const site = await largeSite(6000)
    const response = await site.fetch('/sitemap.xml')
    site.d1.before = vi.fn().mockResolvedValueOnce().mockRejectedValue(new Error('D1 is down'))
    let received = ''
    const read = async () => {
      for await (const chunk of response.body) received += new TextDecoder().decode(chunk)
    }
    await expect(read()).rejects.toThrow('D1 is down')
    expect(received).toContain('<url>')
    expect(received).not.toContain('</urlset>')
  })
})
