import { defineTemplate, field, html, selector, sql } from 'flexedge'
import { sitemapEntry, sitemapRenderer } from 'flexedge/uikit'
import { describe, expect, it, vi } from 'vitest'
import { crawlLines, crawlWarnings } from '../../src/cli/crawl-cost.ts'
import { settle } from '../support/background.ts'
import { addChildren, block, startSite } from '../support/site.ts'

const scan = (rows) => sql`SELECT count(*) FROM json_each(${JSON.stringify(Array(rows).fill(0))})`

const templates = [
  defineTemplate({
    name: 'page',
    query: ['find', 'count', 'scan', 'search', 'later'],
    async load(_page, ctx) {
      const asked = (name, read) => Promise.all(ctx.query.getAll(name).map(read))
      await Promise.all([
        asked('find', (text) => ctx.find(text)),
        asked('count', (text) => ctx.count(text)),
        asked('scan', (rows) => ctx.db.read(scan(Number(rows)), { tags: [] })),
        asked('search', (text) => ctx.search(text)),
      ])
      await asked('later', async (rows) => {
        await new Promise((resume) => setTimeout(resume, 30))
        await ctx.db.read(scan(Number(rows)), { tags: [] })
      })
    },
    render: ({ title }) => title,
  }),
  defineTemplate({
    name: 'post',
    fields: { date: field.date(), note: field.textarea() },
    render: ({ title }) => title,
  }),
  defineTemplate({
    name: 'blog',
    paginated: true,
    load: ({ path }, ctx) => ctx.paginate(selector`parent=${path}, limit=5`),
    render: (_page, _ctx, { pages }) => html`${pages.map(({ title }) => title)}`,
  }),
  defineTemplate({
    name: 'sitemap',
    fields: { entries: field.blocks({ renderer: sitemapRenderer, blocks: [sitemapEntry] }) },
    render: ({ fields }) => fields.entries.render(),
  }),
]

async function start(settings, more = []) {
  const site = startSite({ templates: [...templates, ...more] }, settings)
  await site.import([
    { path: '/' },
    { path: '/blog/', template: 'blog' },
    {
      path: '/sitemap.xml',
      template: 'sitemap',
      fields: { entries: [block(sitemapEntry.name, 0, { page: '/', descendants: true })] },
    },
  ])
  return site
}

const rowsIn = (calls) => calls.reduce((sum, { rowsRead }) => sum + rowsRead, 0)

describe('under flexedge dev', () => {
  async function reporting(settings = { FLEXEDGE_DEV: 'true' }) {
    const site = await start(settings)
    await addChildren('/blog/', 1_500, 'post')
    const realWait = scheduler.wait.bind(scheduler)
    vi.spyOn(scheduler, 'wait').mockImplementation(() => realWait(1))
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
    await site.text('/').then(settle)
    async function reportOf(path, query = {}) {
      warn.mockClear()
      await site.text(`${path}?${new URLSearchParams(query)}`).then(settle)
      expect(warn.mock.calls.length).toBeLessThanOrEqual(1)
      return warn.mock.calls[0]?.[0]
    }
    return { site, reportOf, warn }
  }

  it('reports a request of over 1,000 rows once, with its heaviest reads in order', async () => {
    const { site, reportOf } = await reporting()
    expect(await reportOf('/', { scan: 900 })).toBeUndefined()

    let report
    const query = { find: 'template=post, limit=2', count: 'template=post', scan: 9_000 }
    const calls = await site.calls(async () => (report = await reportOf('/', query)))
    expect(report.split('\n')).toEqual([
      `GET /?${new URLSearchParams(query)} read ${rowsIn(calls).toLocaleString('en')} rows of D1:`,
      '  9,000 for the query SELECT count(*) FROM json_each(?)',
      expect.stringContaining('Add an index'),
      expect.stringMatching(/^ {2}[\d,]+ for the count of "template=post"$/),
      expect.stringMatching(/once after each change in each isolate.*ctx.find with a limit/),
    ])

    expect(await reportOf('/', { scan: 2_000, later: 2_000 })).toContain('4,000 for the query')
    expect(await reportOf('/blog/')).toContain('the count of "parent=/blog/, limit=5"')

    vi.mocked(scheduler.wait).mockRestore()
    expect(await reportOf('/sitemap.xml')).toMatch(/\n {2}(1,[5-9]|[2-9],\d)\d\d for the sitemap\n/)
  })

  it('gives the advice that fits a selector, and following it ends the report', async () => {
    const { reportOf } = await reporting()
    const kinds = [
      'ctx.search',
      'has no index',
      'Add template=',
      'No index has',
      'no limit',
      'before its start',
    ]
    const adviceOn = async (find) => {
      const report = await reportOf('/', { find })
      expect(report).toContain(`for the list of "${find}"`)
      return kinds.filter((kind) => report.includes(kind))
    }
    expect(await adviceOn('template=post, title%=oak, limit=5')).toEqual(['ctx.search'])
    expect(await adviceOn('template=post, note=oak, limit=5')).toEqual(['has no index'])
    expect(await adviceOn('parent=/blog/, sort=-date, limit=5')).toEqual(['Add template='])
    expect(await adviceOn('template=post, sort=note, limit=5')).toEqual(['No index has'])
    expect(await adviceOn('template=post')).toEqual(['no limit'])
    expect(await adviceOn('template=post, start=1400, limit=5')).toEqual(['before its start'])
    const find = 'parent=/blog/, template=post, sort=-date, limit=5'
    expect(await reportOf('/', { find })).toBeUndefined()
  })

  it('names a search by its text, on one line', async () => {
    const { site, warn } = await reporting()
    // In place of an index with thousands of pages.
    const DB = site.bindings().DB
    const inflated = {
      prepare: DB.prepare,
      batch: async (statements) =>
        (await DB.batch(statements)).map((result, index) =>
          statements[index].sql.includes('MATCH')
            ? { ...result, meta: { rows_read: 5_000 } }
            : result,
        ),
    }
    const request = new Request('https://site.test/?search=oak%0A%1Btable')
    await site.worker.fetch(request, { ...site.bindings(), DB: inflated }, site.execution)
    await settle()
    expect(warn.mock.calls).toEqual([[expect.stringContaining('for the search for "oak table"')]])
  })

  it('is silent on a deployed site', async () => {
    const { reportOf } = await reporting({})
    expect(await reportOf('/', { scan: 9_000 })).toBeUndefined()
  })
})

describe('the estimate of a crawl', () => {
  async function estimate(site) {
    const found = {}
    for (let after = ''; after !== null; ) {
      const step = await site.call('GET', `/check/cost?after=${after}`)
      for (const each of step.templates) found[each.template] = each
      after = step.next
    }
    return found
  }

  it('is near what a crawl of a grown site reads', async () => {
    const site = await start()
    await addChildren('/blog/', 60, 'post')
    const urls = {
      page: ['/'],
      post: Array.from({ length: 60 }, (_, index) => `/blog/p${index + 1}/`),
      blog: ['/blog/', ...Array.from({ length: 11 }, (_, index) => `/blog/page${index + 2}`)],
      sitemap: ['/sitemap.xml'],
    }
    const estimated = await estimate(startSite({ templates }))
    // So that no poll of the log comes in between.
    vi.spyOn(Date, 'now').mockReturnValue(Date.now())
    await site.text('/nowhere/')
    for (const [template, paths] of Object.entries(urls)) {
      const calls = await site.calls(async () => {
        for (const path of paths) expect(await site.status(path)).toBe(200)
      })
      const { rows, urls } = estimated[template]
      expect([template, urls]).toEqual([template, paths.length])
      expect(Math.abs(rows / rowsIn(calls) - 1), template).toBeLessThan(0.1)
    }
  })

  it('counts once what is paid once, and stays within 50 queries', async () => {
    const paid = new Set()
    const slow = defineTemplate({
      name: 'slow',
      paginated: true,
      async load({ path }, ctx) {
        for (let trip = 0; trip < 15; trip++) await ctx.db.read(scan(0), { tags: [] })
        await ctx.paginate(`parent=/blog/, limit=1`)
        return path
      },
      render: () => '',
    })
    const remembering = defineTemplate({
      name: 'remembering',
      paginated: true,
      async load(_page, ctx) {
        const what = ctx.pageNumber > 1 ? 'positions' : 'count'
        if (!paid.has(what)) await ctx.db.read(scan(10_000), { tags: [] })
        paid.add(what)
        await ctx.paginate('parent=/blog/, limit=1')
      },
      render: () => '',
    })
    const broken = defineTemplate({ name: 'broken', render: () => JSON.parse('') })
    const site = await start({}, [slow, remembering, broken])
    await addChildren('/blog/', 10, 'post')
    await site.import(
      ['slow', 'remembering', 'broken'].flatMap((template) =>
        [1, 2, 3].map((number) => ({ path: `/${template}${number}/`, template })),
      ),
    )
    const error = vi.spyOn(console, 'error')
    const found = await estimate(site)
    expect(error).not.toHaveBeenCalled()
    expect(found.slow).toMatchObject({ pages: 3, samples: 1, urls: 30 })
    expect(found.broken).toMatchObject({ pages: 3, samples: 0, rows: 0 })
    expect(found.remembering.rows).toBeGreaterThan(20_000)
    expect(found.remembering.rows).toBeLessThan(25_000)
  })

  it('counts the parts of a sitemap that has an index', async () => {
    const index = defineTemplate({
      name: 'index',
      query: ['part'],
      load: (_page, ctx) => ctx.query.has('part') && ctx.db.read(scan(1_000), { tags: [] }),
      render(_page, ctx) {
        ctx.setContentType('application/xml')
        return html`<sitemapindex><sitemap></sitemap><sitemap></sitemap></sitemapindex>`
      },
    })
    const site = await start({}, [index])
    await site.put('/index.xml', { template: 'index' })
    const { urls, rows } = (await estimate(site)).index
    expect([urls, Math.floor(rows / 1_000)]).toEqual([3, 2])
  })

  it('is printed with the dearest templates, and with a warning from a tenth of the day', () => {
    const templates = [
      { template: 'blog', pages: 1, samples: 1, urls: 300, rows: 1_234_567 },
      { template: 'shop', pages: 2, samples: 0, urls: 0, rows: 0 },
    ]
    const crawl = { urls: 300, rows: 1_234_567, share: 0.247, templates }
    expect(crawlLines(crawl)).toEqual([
      "One crawl of 300 URLs reads about 1,200,000 rows of D1, which is 25% of the free plan's 5 million a day.",
      '  blog: 1,200,000 rows for 300 URLs',
      expect.stringMatching(/Not counted: URL segments, searches.*"shop", whose pages fail/),
    ])
    expect(crawlWarnings(crawl)).toEqual([expect.stringMatching(/25%.*"blog" costs most/)])
    expect(crawlWarnings({ ...crawl, share: 0.09 })).toEqual([])
  })
})
