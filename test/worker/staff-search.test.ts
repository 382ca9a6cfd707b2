import { env } from 'cloudflare:workers'
import { expect, it } from 'vitest'
import { rowsRead, saveDraft } from '../support/drafts.ts'
import { block, coldExample, exampleSite } from '../support/site.ts'

const text = (words, depth = 0, more = {}) =>
  block('text', depth, { html: `<p>${words}</p>` }, more)

async function start() {
  const site = coldExample()
  await site.import([
    { path: '/' },
    { path: '/search/', template: 'search' },
    {
      path: '/body/',
      title: 'Care',
      fields: { content: [text('A table of oak, with Öl')], seoTitle: 'Varnish' },
    },
    { path: '/titled/', title: 'Oak table' },
    {
      path: '/unready/',
      title: 'Plans',
      status: 'unpublished',
      fields: { content: [text('Walnut and oak')] },
    },
    {
      path: '/sku-4711/',
      title: 'Stool',
      fields: {
        content: [
          block('restricted-gallery'),
          text('Coupon', 1),
          text('Shelved', 0, { hidden: true }),
        ],
      },
    },
  ])
  const find = async (q, selector = '') =>
    (
      await site.call(
        'GET',
        `/outline?${new URLSearchParams({ q, selector: `include=all, ${selector}` })}`,
      )
    ).pages.map(({ path }) => path)
  return { site, find }
}

it.each([
  ['table oak', ['/titled/', '/body/']],
  ['oa', ['/titled/', '/body/', '/unready/']],
  ['ol varnish care', ['/body/']],
  ['oak plans', ['/unready/']],
  ['4711 coupon shelved stool', ['/sku-4711/']],
  ['oak stool', []],
  ['" OR * NEAR( title: ^ -', []],
  ['***', []],
])('finds "%s" in titles, names and all text, the titles first', async (q, paths) => {
  expect(await (await start()).find(q)).toEqual(paths)
})

it("gives visitors' search none of that", async () => {
  const { site } = await start()
  await saveDraft(site, '/titled/', { fields: { summary: 'Drafted' } })
  for (const word of ['walnut', 'coupon', 'shelved', 'varnish', 'drafted', 'plans'])
    expect(await site.text(`/search/?q=${word}`)).not.toContain('class="hits"><li')
  expect(await site.text('/search/?q=oak')).toContain('2 pages found')
})

it('follows drafts, changes, the trash and deletion, and goes with a selector', async () => {
  const { site, find } = await start()
  await saveDraft(site, '/titled/', { fields: { content: [text('Größere <em>Bänke</em>')] } })
  expect([await find('banke grossere oak'), await find('html')]).toEqual([['/titled/'], []])
  await env.DB.prepare('DELETE FROM draft_words').run()
  // As after a restore, which brings drafts without their words.
  expect(await find('nke table')).toEqual(['/titled/'])

  const { id } = await site.patch('/unready/', { fields: { content: [text('Cherry')] } })
  expect([
    await find('walnut'),
    await find('cherry'),
    await find('cherry', 'status=published'),
  ]).toEqual([[], ['/unready/'], []])
  await site.call('DELETE', '/pages/unready/?trash=true')
  expect(
    (await env.DB.prepare("SELECT rowid FROM search WHERE search MATCH 'cherry'").all()).results,
  ).toEqual([])
  await site.call('POST', `/trash/${id}/restore`, {})
  expect(await find('cherry')).toEqual(['/unready/'])
})

it('reads no more rows in a large site', async () => {
  const { site, find } = await start()
  const small = await rowsRead(site, () => find('oak table'))
  await site.import(
    Array.from({ length: 1_000 }, (_, index) => ({
      path: `/p${index}/`,
      title: `Other ${index}`,
      status: 'unpublished',
    })),
  )
  expect(await rowsRead(site, () => find('oak table'))).toBeLessThan(small + 20)
  // Nor for a common word beside a rare one, and only so many for a common word alone.
  await site.import(
    Array.from({ length: 1_000 }, (_, index) => ({
      path: `/usual-${index}/`,
      title: `Usual ${index}`,
    })),
  )
  expect(await rowsRead(site, () => find('usual 777'))).toBeLessThan(small + 100)
  const { pages, more } = await site.call('GET', '/outline?q=usual&selector=limit=1000')
  expect([
    pages.length,
    more,
    (await site.call('GET', '/outline?q=usual&count=true')).total,
  ]).toEqual([500, true, 1_000])
})

it('gives the fields and the count that are asked for', async () => {
  const site = await exampleSite()
  const found = await site.call(
    'GET',
    '/outline?selector=parent=/catalogue/,sort=-price,limit=1&fields=price,nothing&count=true',
  )
  const { total, pages } = await site.call('GET', '/pages?selector=parent=/catalogue/,sort=-price')
  expect([found.total, found.pages[0].fields]).toEqual([
    total,
    { price: pages[0].fields.price, nothing: null },
  ])
  expect((await site.api('GET', "/outline?fields=a'b")).status).toBe(422)
})
