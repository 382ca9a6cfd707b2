import { env } from 'cloudflare:workers'
import { defineTemplate, field, html } from 'flexedge'
import { sitemapEntry, sitemapRenderer } from 'flexedge/uikit'
import * as v from 'valibot'
import { describe, expect, it } from 'vitest'
import { settle } from '../support/background.ts'
import { skippingClock } from '../support/clock.ts'
import { block, locs, startSite } from '../support/site.ts'
import { strictD1 } from '../support/strict-d1.ts'

const templates = [
  defineTemplate({
    name: 'page',
    fields: {
      body: field.richText({ searchable: true }),
      data: field.json({ schema: v.unknown() }),
    },
    query: ['q'],
    load: (_page, ctx) => ctx.search(ctx.query.get('q') ?? ''),
    render: (page, _ctx, { total }) => html`${page.title} ${total}`,
  }),
  defineTemplate({
    name: 'sitemap',
    fields: { entries: field.blocks({ renderer: sitemapRenderer, blocks: [sitemapEntry] }) },
    render: ({ fields }) => fields.entries.render(),
  }),
]
const start = () => startSite({ templates }, { DOCUMENTS: undefined })
const many = (count, make) => Array.from({ length: count }, (_, index) => make(index))

/** One typographic quote makes a whole text take two bytes a character. */
const articles = (count, bytes, word = 'oak') =>
  many(count, (index) => ({
    path: `/p${index}/`,
    fields: { body: `<p>It’s ${`${word}wood `.repeat(bytes / 8)}</p>` },
  }))

async function drained(site) {
  for (let run = 0; run < 5; run++) await site.cron()
  const { lanes, lastError } = await site.report()
  expect([lanes.find(({ name }) => name === 'index').pending, lastError]).toEqual([0, null])
}

describe('the harness', () => {
  const send = (...statements) => {
    const d1 = strictD1(env.DB, { calls: [] })
    return d1.batch(statements.map(([sql, ...values]) => d1.prepare(sql).bind(...values)))
  }

  it('refuses a call of over 32 MiB, counting two bytes a character past Latin-1', async () => {
    const call = (letter) =>
      send(...many(10, () => ['SELECT length(?)', letter.padEnd(1_700_000, 'a')]))
    await expect(call('é')).resolves.toHaveLength(10)
    await expect(call('’')).rejects.toThrow('32MiB')
  })

  it('refuses a value of over 2 MB that a query builds', async () => {
    await expect(send(['SELECT hex(zeroblob(1000001))'])).rejects.toThrow('too big')
  })
})

it('takes an import of 10 MB, finds all of it, and can undo it', async () => {
  const site = start()
  await site.put('/', {})
  await site.import(articles(500, 20_500, 'elm'))
  const { id } = await site.call('POST', '/imports', { fingerprint: 'f', label: 'l' })
  const body = {
    import: id,
    pages: articles(500, 20_500).map((page) => ({ ...page, template: 'page', title: '' })),
  }
  expect(JSON.stringify(body).length).toBeGreaterThan(10_200_000)
  expect((await site.api('POST', '/import', body)).status).toBe(200)
  expect(await site.text('/?q=elmwood')).toBe('Untitled 0')
  await settle()
  await drained(site)
  expect(await site.text('/?q=oakwood')).toBe('Untitled 500')
  while ((await site.call('POST', `/imports/${id}/undo`)).remaining > 0);
  await drained(site)
  expect(await site.text('/?q=elmwood')).toBe('Untitled 500')
})

it('reindexes 500 pages of 14 KB', async () => {
  const site = start()
  await site.put('/', {})
  const pages = articles(500, 14_000)
  for (let from = 0; from < 500; from += 100) await site.import(pages.slice(from, from + 100))
  await env.DB.prepare('DROP TABLE search').run()
  await site.call('POST', '/reindex')
  await drained(site)
  expect(await site.text('/?q=oakwood')).toBe('Untitled 500')
})

it('refuses an import that grows past one call as it is sanitised, by name', async () => {
  const pages = many(20, (index) => ({
    path: `/p${index}/`,
    template: 'page',
    title: '',
    fields: { body: `’${'&'.repeat(190_000)}` },
  }))
  const site = start()
  await site.put('/', {})
  expect(await (await site.api('POST', '/import', { pages })).json()).toMatchObject({
    status: 413,
    detail: expect.stringContaining('send fewer'),
  })
})

it('notices changes after more than 2 MB of them', async () => {
  const clock = skippingClock()
  const [writer, reader] = [start(), start()]
  await writer.put('/', { title: 'Old' })
  await reader.text('/')
  for (let round = 0; round < 45; round++)
    await writer.call('POST', '/purge', {
      tags: many(190, (index) => `${round}-${index}`.padEnd(256, 'x')),
    })
  await writer.call('POST', '/purge', {
    prefixes: many(90, (index) => `/${index}${'Ä'.repeat(2_000)}`),
  })
  await writer.put('/', { title: 'New' })
  clock.advance(1_000)
  expect([await reader.text('/'), await reader.cacheStatus('/')]).toEqual(['New 0', 'hit'])
})

it('imports, lists and restores 1,000 pages with the longest paths and titles', async () => {
  const site = start()
  const chain = many(14, (index) => `/${`${'x'.repeat(126)}/`.repeat(index + 1)}`)
  await site.import(['/', ...chain].map((path) => ({ path, title: '' })))
  await site.put('/map/', {
    template: 'sitemap',
    fields: { entries: [block('sitemap-entry', 0, { page: chain.at(-1), descendants: true })] },
  })
  await site.import(
    many(1_000, (index) => ({ path: `${chain.at(-1)}p${index}/`, title: 't'.repeat(1_000) })),
  )
  expect(locs(await site.text('/map/'))).toHaveLength(1_001)
  const { pages } = await site.call('GET', '/export')
  await site.call('POST', '/move', { from: chain[0], to: '/moved/' })
  await site.call('POST', '/import', { pages: pages.slice(0, 1_000), lenient: true })
  expect(await site.status(`${chain.at(-1)}p999/`)).toBe(200)
})

it.each([
  ['PUT', '/pages/', 1_500, (fields) => `{"template":"page","title":"","fields":${fields}}`],
  [
    'PUT',
    '/drafts/1',
    20_000,
    (fields) =>
      `{"version":"a","replaces":[null],"baseRev":1,"content":{"template":"page","title":"","fields":${fields}}}`,
  ],
])(
  'names the limit when %s %s gets a value nested %i deep',
  async (method, path, depth, bodyWith) => {
    const site = start()
    await site.put('/', {})
    const response = await site.api(
      method,
      path,
      bodyWith(`{"data":${'['.repeat(depth)}${']'.repeat(depth)}}`),
    )
    expect(await response.json()).toMatchObject({
      status: 422,
      detail: expect.stringMatching(/nested at most \d+ deep/),
    })
  },
)
