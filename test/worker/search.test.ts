import { env } from 'cloudflare:workers'
import fc from 'fast-check'
import { defineBlock, defineTemplate, field } from 'flexedge'
import { describe, expect, it } from 'vitest'
import { settle } from '../support/background.ts'
import { activeParts } from '../support/markup.ts'
import { block, exampleSite, startSite } from '../support/site.ts'

const saying = (html, more) => ({ ...more, fields: { content: [block('text', 0, { html })] } })
const results = async (site, q, page = '') =>
  /<main>.*<\/main>/s.exec(await site.text(`/search/${page}?${new URLSearchParams({ q })}`))[0]
const hits = async (site, q, page) =>
  Array.from((await results(site, q, page)).matchAll(/<li><a [^>]*href="(.*?)"/g), (match) =>
    decodeURI(match[1]),
  )

it('ranks titles first, then by relevance, and needs all words', async () => {
  const site = await exampleSite()
  await site.import([
    saying(`zebra ${'grass '.repeat(300)}`, { path: '/once/' }),
    saying('zebra '.repeat(200), { path: '/often/' }),
    saying('grass '.repeat(3000), {
      path: '/title/',
      title: 'On the keeping and feeding of the common zebra',
    }),
  ])
  expect(await hits(site, 'zebra')).toEqual(['/title/', '/often/', '/once/'])
  expect((await hits(site, 'grass zebra')).sort()).toEqual(['/once/', '/title/'])
})

it.each([
  ['Crème brûlée', 'CREME brulee', '<mark>Crème</mark> <mark>brûlée</mark>'],
  ['An der Strasse', 'straße', 'An der <mark>Strasse</mark>'],
  ['Cafe\u0301s', 'cafés', '<mark>Cafe\u0301s</mark>'],
  ['Zebras &lt;script&gt;', 'zebra', '<mark>Zebras</mark> &lt;script&gt;'],
  ['私は音楽が好きです。', '音楽', '私は<mark>音楽</mark>が好きです。'],
  ['東京のコーヒー店', 'コーヒー', '東京の<mark>コーヒー</mark>店'],
  ['我们喜欢猫和狗', '猫', '我们喜欢<mark>猫</mark>和狗'],
  ['新しいiPhoneケース', 'iphone', '新しい<mark>iPhone</mark>ケース'],
  ['음악을 듣다', '음악', '<mark>음악을</mark> 듣다'],
  ['<p>un<b>break</b>able</p><p>next</p>', '"unbreakable next"', '<mark>unbreakable next</mark>'],
  [
    `${'lead '.repeat(50)}zebra${' tail'.repeat(50)}`,
    'zebra',
    `…${'lead '.repeat(11)}<mark>zebra</mark>${' tail'.repeat(26)}…`,
  ],
])('finds %s by %s', async (html, q, excerpt) => {
  const site = await exampleSite()
  await site.put('/x/', saying(html))
  expect(await results(site, q)).toContain(`<p>${excerpt}</p>`)
})

it('does not find characters that are merely all there', async () => {
  const site = await exampleSite()
  await site.put('/x/', saying('楽しい音'))
  expect(await hits(site, '音楽')).toEqual([])
})

it('pages through its results', async () => {
  const site = await exampleSite()
  await site.import(Array.from({ length: 13 }, (_, n) => saying('zebra', { path: `/z${n}/` })))
  expect(await results(site, 'zebra')).toMatch(
    /13 pages found[\s\S]*href="\/search\/page2\?q=zebra"/,
  )
  expect(
    new Set([...(await hits(site, 'zebra')), ...(await hits(site, 'zebra', 'page2'))]).size,
  ).toBe(13)
  expect(await site.status('/search/page3?q=zebra')).toBe(404)
})

describe('German', () => {
  const found = async (site, q) =>
    Array.from(
      (await site.text(`/de/suche/?${new URLSearchParams({ q })}`)).matchAll(
        /<li><a class="teaser-title" href="\/de\/([^"]*)\/">.*?<\/a><p>(.*?)<\/p>/g,
      ),
      ([, name, excerpt]) => `${name}: ${excerpt.replace(/<\/?mark>/g, '*')}`,
    )
  async function germanSite(texts) {
    const site = await exampleSite()
    await site.import(
      Object.entries(texts).map(([name, html]) => saying(html, { path: `/de/${name}/` })),
    )
    return site
  }

  it.each([
    ['Eine Schüssel', 'Schuessel', 'Eine *Schüssel*'],
    ['Eine Schüssel', 'Schuesseln', 'Eine *Schüssel*'],
    ['Ein Korb', 'koerbe', 'Ein *Korb*'],
    ['Eine alte Schüssel', '"alte Schuessel"', 'Eine *alte Schüssel*'],
    ['Die Suppenschüssel', 'Schuessel', 'Die *Suppenschüssel*'],
    ['Frau Mueller', 'Müller', 'Frau *Mueller*'],
    ['Zwei Taschenuhren', 'Uhr', 'Zwei *Taschenuhren*'],
    ['Das Spinnrad', 'Räder', 'Das *Spinnrad*'],
  ])('finds %s by %s', async (text, q, excerpt) => {
    expect(await found(await germanSite({ x: text }), q)).toEqual([`x: ${excerpt}`])
  })

  it('finds a restricted page once by a compound in its title, and by its public fields where that is closer', async () => {
    const site = await germanSite({ a: 'Eine Wanduhr' })
    const paid = (name, summary) => ({
      path: `/de/${name}/`,
      title: 'Taschenuhr',
      access: ['member'],
      fields: { summary },
    })
    await site.import([paid('b', ''), paid('c', 'Aus Gold'), paid('d', 'Eine Uhr')])
    expect(await found(site, 'Uhr')).toEqual([
      'd: Eine *Uhr*',
      'c: Aus Gold',
      'b: ',
      'a: Eine *Wanduhr*',
    ])
    expect(await site.text('/de/suche/?q=Uhr')).toContain('4 Seiten')
  })

  it('puts compounds after the word itself, and finds no word that only ends so', async () => {
    const site = await germanSite({
      taschenuhr: 'Eine Taschenuhr',
      a: 'Die Uhr',
      b: 'Er fuhr an die Ruhr',
      c: 'Sehr praktisch',
      d: 'Ein Esstisch',
    })
    expect(await found(site, 'uhr')).toEqual(['a: Die *Uhr*', 'taschenuhr: Eine *Taschenuhr*'])
    for (const quoted of ['"uhr"', '„Uhr“'])
      expect(await found(site, quoted)).toEqual(['a: Die *Uhr*'])
    const tables = await found(site, 'Tisch')
    expect([tables.includes('d: Ein *Esstisch*'), tables.join().includes('praktisch')]).toEqual([
      true,
      false,
    ])
  })
})

describe('corrections', () => {
  const offered = async (site, q) =>
    /Did you mean <a [^>]*>(.*?)</.exec(await results(site, q))?.[1]

  it.each([
    ['Spinrad', 'Spinnrad'],
    ['spinnard', 'Spinnrad'],
    ['Spimnrad', 'Spinnrad'],
    ['spinnradd "old wheel"', 'Spinnrad &quot;old wheel&quot;'],
    ['Spinrat', 'Spinnrad'],
    ['spinrad schüsel', 'Spinnrad Schüssel'],
    ['прялко', 'прялка'],
    ['"Spinrad"', undefined],
    ['Spinnrad', undefined],
    ['Spinrad trestle', undefined],
    ['olt', undefined],
  ])('for %s is %s', async (q, correction) => {
    const site = await exampleSite()
    await site.put('/x/', saying('An old wheel: Spinnrad, Schüssel, прялка.'))
    expect(await offered(site, q)).toBe(correction)
  })

  it.each([{ access: ['member'] }, { access: ['member'], concealed: true }, { status: 'hidden' }])(
    'and suggestions take nothing from below a page with %j',
    async (change) => {
      const site = await exampleSite()
      await site.import([{ path: '/x/' }, saying('Spinnrad', { path: '/x/y/' })])
      const told = async () => [
        await offered(site, 'Spinrad'),
        await site.text('/search/suggestions.json?q=spinn'),
      ]
      expect(await told()).toEqual(['Spinnrad', '[{"url":"/x/y/","title":"/x/y/"}]'])
      await site.patch(change.status ? '/x/y/' : '/x/', change)
      expect(await told()).toEqual([undefined, '[]'])
    },
  )
})

it('suggests pages from two letters on, as JSON that the CDN may keep until a write', async () => {
  const site = await exampleSite()
  await site.put('/x/', { title: 'Zq <&> "wheel"' })
  const response = await site.fetch('/search/suggestions.json?q=ZQ')
  expect(await response.json()).toEqual([{ url: '/x/', title: 'Zq <&> "wheel"' }])
  expect(Object.fromEntries(response.headers)).toMatchObject({
    'content-type': 'application/json',
    'cdn-cache-control': 'max-age=86400',
    'cache-tag': expect.stringContaining('fx:any'),
  })
  expect(await site.text('/search/suggestions.json?q=tresle')).toContain('Trestle table')
  expect(JSON.parse(await site.text('/search/suggestions.json?q=th'))).toHaveLength(8)
})

it('counts no further than maxTotal, and stays within a selector', async () => {
  let options
  const page = defineTemplate({
    name: 'page',
    fields: { price: field.number() },
    cache: false,
    paginated: true,
    load: (_page, ctx) =>
      ctx
        .search('zebra', options)
        .catch((error) => (error instanceof TypeError ? error : Promise.reject(error))),
    render: (_page, _ctx, { hits = [], total, pageCount, isCapped, message }) =>
      message ?? `${hits.length} of ${total}${isCapped ? '+' : ''} in ${pageCount}`,
  })
  const site = startSite({ templates: [page] })
  const zebras = Array.from({ length: 7 }, (_, n) => ({
    path: `/a/${n}/`,
    title: 'Zebra',
    fields: { price: n },
  }))
  await site.import([{ path: '/' }, { path: '/a/', title: 'Zebra' }, ...zebras])
  const tally = (given, path = '/') => {
    options = given
    return site.text(path)
  }
  expect(await tally({ limit: 3 })).toBe('3 of 8 in 3')
  expect(await tally({ limit: 3, maxTotal: 8 })).toBe('3 of 8 in 3')
  expect(await tally({ limit: 3, maxTotal: 4 }, '/page2')).toBe('1 of 4+ in 2')
  expect(await site.status('/page3')).toBe(404)
  expect(await tally({ within: 'parent=/a/, price>4' })).toBe('2 of 2 in 1')
  expect(await tally({ maxTotal: 0 })).toContain('Expected a whole number from 1')

  await site.call('POST', '/move', { from: '/a/', to: '/b/' })
  expect(await tally({ within: 'has_parent=/a/' })).toBe('7 of 7 in 1')
})

it('takes any text as a query', async () => {
  const site = await exampleSite()
  const piece = fc.constantFrom(
    '"',
    '*',
    'AND',
    'OR',
    'NOT',
    'NEAR(',
    ')',
    'title:',
    '^',
    '-',
    '+',
    ' ',
    "'",
    '%',
    '\0',
    'oak',
    '"><script>',
    '音',
    '\u0301',
    '\u00ad',
  )
  const typed = fc.sample(
    fc.oneof(
      fc.array(piece).map((pieces) => pieces.join('')),
      fc.string({ unit: 'grapheme' }),
    ),
    200,
  )
  for (const q of [...typed, 'oak '.repeat(3000), '音'.repeat(1000)]) {
    expect(activeParts(await results(site, q)), q).toEqual(['form'])
  }
})

it('never shows hidden or unpublished pages, hidden blocks, regions or the 404 page', async () => {
  const site = await exampleSite()
  await site.put('/x/', saying('zebra'))
  expect(await hits(site, 'zebra')).toEqual(['/x/'])
  await site.import([
    saying('zebra', { path: '/x/', status: 'hidden' }),
    saying('zebra', { path: '/y/', status: 'unpublished' }),
    saying('zebra', { path: '/404/' }),
    saying('zebra', { path: '/_footer/', template: '_footer' }),
    {
      path: '/z/',
      fields: {
        content: [block('div', 0, {}, { hidden: true }), block('text', 1, { html: 'zebra' })],
      },
    },
  ])
  expect(await hits(site, 'zebra')).toEqual([])
})

it('stays correct as a 500 KB page is edited, deleted and restored', async () => {
  const site = await exampleSite()
  const long = (last) =>
    saying(`${Array.from({ length: 63_000 }, (_, n) => `w${n}x`).join(' ')} ${last}`)
  const found = async () =>
    [await hits(site, 'zebra'), await hits(site, 'yak'), await hits(site, 'w31000x')].map(String)
  const original = await site.put('/long/', long('zebra'))
  expect(JSON.stringify(original).length).toBeGreaterThan(490_000)
  expect(await found()).toEqual(['/long/', '', '/long/'])
  await site.put('/long/', long('yak'))
  expect(await found()).toEqual(['', '/long/', '/long/'])
  await site.remove('/long/')
  expect(await found()).toEqual(['', '', ''])
  await site.import([original])
  expect(await found()).toEqual(['/long/', '', '/long/'])
  expect(await results(site, 'zebra')).toContain('w62999x <mark>zebra</mark></p>')
  await env.DB.prepare("INSERT INTO search (search) VALUES ('integrity-check')").run()
})

describe('rebuilding', () => {
  it('takes up what a changed block type now gives', async () => {
    const siteWith = (searchText) => {
      const note = defineBlock({ name: 'note', fields: { text: field.text() }, searchText })
      const load = (_page, ctx) => ctx.search('zebra')
      const fields = { content: field.blocks({ blocks: [note] }) }
      return startSite({
        templates: [
          defineTemplate({ name: 'page', fields, load, render: (_page, _ctx, { total }) => total }),
        ],
      })
    }
    await siteWith(() => JSON.parse('!')).put('/', {
      fields: { content: [block('note', 0, { text: 'zebra' })] },
    })
    const site = siteWith((block, index) => index.add(block.text))
    expect(await site.text('/')).toBe('0')
    await site.api('POST', '/reindex')
    await settle()
    expect([
      await site.text('/'),
      (await site.report()).pending,
      (await site.read('/')).rev,
    ]).toEqual(['1', 0, 1])
  })

  it.each([
    ['POST /api/reindex', (site) => site.api('POST', '/reindex')],
    ['the next save and cron', async (site) => (await site.put('/x/')) && site.cron()],
  ])('brings back a dropped table, by %s', async (_name, restore) => {
    const site = await exampleSite()
    await env.DB.prepare('DROP TABLE search').run()
    expect([await site.status('/'), await site.status('/search/?q=linseed')]).toEqual([200, 503])
    await restore(site)
    await settle()
    expect(await hits(site, 'linseed')).toEqual(['/guides/oiling-wood/'])
  })
})

it("the example's catalogue sorts, filters and pages by its segments", async () => {
  const site = await exampleSite()
  const titles = async (path) =>
    Array.from(
      (await site.text(path)).matchAll(/class="teaser-title"[^>]*>(.*?)</g),
      (match) => match[1],
    )
  expect(await titles('/catalogue/sort-title/page2')).toEqual(['Trestle table', 'Wall light'])
  expect(await titles('/catalogue/category/lighting/sort-price/')).toEqual([
    'Wall light',
    'Dome pendant',
    'Reading lamp',
  ])
  expect(await titles('/categories/tables/')).toEqual([
    'Café table',
    'Milking stool',
    'Trestle table',
  ])
  for (const path of ['category/nothing/', 'sort-colour/', 'page3'])
    expect(await site.status(`/catalogue/${path}`)).toBe(404)
})
