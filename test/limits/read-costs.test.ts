import { defineTemplate } from 'flexedge'
import { describe, expect, it, vi } from 'vitest'
import { site as example } from '../../site/site.ts'
import { addPosts, cost, grow } from '../support/grown-site.ts'
import { coldExample, exampleSite, locs, ORIGIN, startSite } from '../support/site.ts'
import { loadSnapshot } from '../support/snapshots.ts'

/** Each size is grown once. */
async function grownExample(posts) {
  const settings = { DOCUMENTS: undefined }
  await loadSnapshot(`example with ${posts} more posts`, async () =>
    grow(await exampleSite(settings), posts),
  )
  const site = coldExample(settings)
  // As after an import, the isolate has checked the schema.
  await site.read('/')
  return site
}

/** Time stands still, so that no request takes a look at the change log along. */
function stopClock() {
  const now = Date.now()
  vi.spyOn(Date, 'now').mockReturnValue(now)
}

/** Gives a function that asks for a path, and holds its status and its rows. */
const holding = (site) => async (path, status, most, init) => {
  const answer = await cost(site, path, init)
  expect.soft(answer.status, path).toBe(status)
  expect.soft(answer.rows, path).toBeLessThanOrEqual(most)
  return answer
}

/** Follows each link, and each entry of the sitemap, once. Gives the rows by path. */
async function crawl(site) {
  const rows = new Map([['/sitemap.xml', 0]])
  for (const path of rows.keys()) {
    const answer = await cost(site, path)
    expect(answer.status, path).toBeLessThan(500)
    rows.set(path, answer.rows)
    const links = Array.from(answer.text.matchAll(/<a [^>]*href="(\/[^"#]*)/g), ([, href]) => href)
    for (const link of [...links, ...locs(answer.text).map((url) => url.slice(ORIGIN.length))])
      if (!rows.has(link) && !/^\/(media|api|admin)\//.test(link)) rows.set(link, 0)
  }
  return rows
}

describe.each([300, 3_000])('the example with %i more posts', (posts) => {
  const share = posts / 3_000

  it('refuses a request for a few rows', async () => {
    const site = await grownExample(posts)
    stopClock()
    const holds = holding(site)
    await holds('/about/', 200, 300)
    await holds('/about/workshop/', 200, 40)

    // The first after a change reads the 404 page.
    await holds('/nothing/', 404, 60)
    for (const path of ['/wp-login.php', '/about/nothing/', '/a/b/c/d/', '/blog/p7/nothing/'])
      await holds(path, 404, 40)
    await holds('/old17', 301, 40)
    await holds('/blog/', 405, 100, { method: 'POST' })

    await holds('/blog/page998', 404, 4 * posts + 300)
    for (const path of [
      '/blog/page997',
      '/blog/page500',
      '/sitemap.xml?part=9',
      '/sitemap.xml?part=8',
    ])
      await holds(path, 404, 100)

    const first = await holds('/sitemap.xml?human=1', 200, 5 * posts + 1_000)
    expect((await holds('/sitemap.xml?human=2&human=3', 200, 0)).text).toBe(first.text)
    expect((await cost(site, '/sitemap.xml')).text).toContain('<urlset')
  })

  it('is crawled whole for a fifth of a free day, or less', async () => {
    const site = await grownExample(posts)
    const rows = await crawl(site)
    const sum = (pattern) => {
      const own = [...rows].filter(([path]) => pattern.test(path))
      return { urls: own.length, rows: own.reduce((sum, [, each]) => sum + each, 0) }
    }
    const [blog, tag, all] = [/^\/blog\/(page\d+)?$/, /^\/blog\/tag\/wood\//, /./].map(sum)
    expect([blog.urls, tag.urls]).toEqual([posts / 10 + 1, posts / 30 + 1])
    expect(all.urls).toBeGreaterThan(posts * 1.8)
    expect(blog.rows).toBeLessThan(400_000 * share)
    expect(tag.rows).toBeLessThan(200_000 * share)
    expect(all.rows).toBeLessThan(1_000_000 * share + 30_000)
  })
})

it('answers a 404 in each of eight languages for the same few rows', async () => {
  const codes = ['de', 'fr', 'es', 'it', 'nl', 'pl', 'sv']
  await (await exampleSite()).import(codes.slice(1).map((code) => ({ path: `/${code}/` })))
  const languages = { en: '/', ...Object.fromEntries(codes.map((code) => [code, `/${code}/`])) }
  const site = startSite({ ...example, languages })
  await site.cron()
  stopClock()
  for (const root of ['/', '/de/', '/sv/']) {
    await cost(site, `${root}first/`)
    await holding(site)(`${root}second/`, 404, 40)
  }
})

const totals = defineTemplate({
  name: 'totals',
  query: ['q', 'within'],
  load: (_page, ctx) => ctx.search(ctx.query.get('q'), { within: ctx.query.get('within') ?? '' }),
  render: (_page, _ctx, { total }) => total,
})

it.each([5_000, 50_000])('lists and searches %i posts for a bounded cost', async (posts) => {
  await exampleSite()
  const site = startSite({ ...example, templates: [...example.templates, totals] })
  await site.put('/totals/', { template: 'totals' })
  await addPosts(site, posts)
  stopClock()
  const holds = holding(site)
  await cost(site, '/about/')

  const counting = await holds('/blog/', 200, posts + 1_000)
  expect(counting.text).toContain(`Page 1 of ${Math.min(posts / 10 + 1, 999)}`)
  for (const path of ['/blog/page2', '/blog/page3']) await holds(path, 200, 2_000)
  // The way there is found once, and takes the pages around it along.
  await holds('/blog/page400', 200, 2.1 * Math.min(posts, 16_000) + 4_500)
  for (const path of ['/blog/page399', '/blog/page500', '/blog/page17']) await holds(path, 200, 500)
  // A few posts are not looked for among all the others.
  await holds('/de/blog/', 200, 1_000)

  await site.patch('/about/', { title: 'Who we are' })
  await holds('/blog/page18', 200, 1_000)

  expect((await holds('/search/?q=dovetails', 200, 2_500)).text).toContain('1,000+ pages found')
  await holds('/search/page100?q=dovetail', 200, 2_500)
  await holds('/search/page101?q=dovetails', 404, 150)
  await holds('/search/suggestions.json?q=do', 200, 300)
  expect((await holds('/search/?q=dovtails', 200, 600)).text).toContain('>dovetails</a>?')
  expect((await holds('/de/suche/?q=dovetails', 200, 600)).text).toContain('>0 Seiten')
  expect((await holds('/totals/?q=notes+dovetails', 200, posts + 300)).text).toBe(String(posts))
  expect((await holds('/totals/?q=notes+dovetails&within=template=page', 200, 300)).text).toBe('0')
  for (const within of ['parent=/guides/', 'has_parent=/about/|/de/', 'parent=/nowhere/'])
    expect((await holds(`/totals/?q=notes+dovetails&within=${within}`, 200, 300)).text).toBe('0')
  const inBlog = await holds(
    '/totals/?q=notes+dovetails&within=has_parent=/blog/',
    200,
    posts + 300,
  )
  expect(inBlog.text).toBe(String(posts))

  // Nor are matches read that must not be found.
  await site.patch('/blog/', { access: ['member'] })
  await cost(site, '/about/')
  expect((await holds('/search/?q=on+dovetails+notes', 200, 600)).text).toContain('>0 pages found')
  await site.patch('/blog/', { concealed: true })
  await cost(site, '/about/')
  expect((await holds('/totals/?q=notes+0', 200, 600)).text).toBe('0')
})
