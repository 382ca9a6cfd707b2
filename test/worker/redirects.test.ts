import { env } from 'cloudflare:workers'
import { defineTemplate } from 'flexedge'
import { expect, it } from 'vitest'
import { readRedirects } from '../../src/importers/shared/redirects-csv.ts'
import { skippingClock } from '../support/clock.ts'
import { behindCdn } from '../support/model-cdn.ts'
import { startSite } from '../support/site.ts'

const definition = { templates: [defineTemplate({ name: 'page', render: ({ title }) => title })] }

async function start(rules = []) {
  const site = startSite(definition)
  await site.import(['/', '/about/', '/über/', '/404/'].map((path) => ({ path })))
  const add = (from, to, status) => site.api('POST', '/redirects', { from, to, status })
  for (const [from, to, status] of rules)
    await site.call('POST', '/redirects', { from, to, status })
  const answer = async (path) => {
    const response = await site.fetch(path)
    return `${response.status} ${response.headers.get('Location') ?? (await response.text())}`
  }
  return { ...site, add, answer }
}

const addGone = (count) =>
  env.DB.prepare(`WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ?)
    INSERT OR IGNORE INTO redirect_rules (path, query, source, status) SELECT '/gone-' || i, '', '/gone-' || i, 410 FROM n`)
    .bind(count)
    .run()

it('leads from any old address, by the most specific rule', async () => {
  const site = await start([
    ['/Old%20Page.html', '/about/'],
    ['/index.php?id=3', '/über/'],
    ['/index.php?id=3&lang=en', '/about/#h-team'],
    ['/index.php?id=4', null, 410],
    ['/index.php', '/'],
    ['/?p=12', '/about/'],
    ['https://old.example/K%E4se', 'www.example.org/cheese', 302],
    ['/shop/*', 'https://shop.example/*'],
    ['/shop/sale/*', '/about/'],
    ['/shop/sale/last', null, 410],
    ['/en/*', '/*', 308],
  ])
  const cases = {
    '/old%20page.HTML/': '301 /about/',
    '/Old%20Page.html?utm_source=a': '301 /about/?utm_source=a',
    '/index.php': '301 /',
    '/index.php?id=3': '301 /%C3%BCber/',
    '/index.php?utm_source=a&x=1&id=3': '301 /%C3%BCber/',
    '/index.php?lang=en&id=3': '301 /about/#h-team',
    '/index.php?id=4': expect.stringMatching(/^410/),
    '/index.php?id=30': '301 /?id=30',
    '/': '200 /',
    '/?p=12': '301 /about/',
    '/?p=13': '200 /',
    '/k%e4se': '302 https://www.example.org/cheese',
    '/shop': '301 https://shop.example/',
    '/Shop/A%20b/c/': '301 https://shop.example/A%20b/c/',
    '/shopping': '404 /404/',
    '/shop/sale/x': '301 /about/',
    '/shop/sale/last': '410 /404/',
    '/en/about/': '308 /about/',
    '/en//evil.example': '308 /evil.example',
    '/en/%2Fevil.example': '308 /%2Fevil.example',
  }
  // The second time from memory.
  for (const round of [1, 2])
    for (const [path, expected] of Object.entries(cases))
      expect(await site.answer(path), `${path} ${round}`).toEqual(expected)
})

it('follows its page when that moves, and rests while it is unpublished', async () => {
  const site = await start()
  await site.add('/old', (await site.read('/about/')).id)
  await site.call('POST', '/move', { from: '/about/', to: '/team/' })
  expect(await site.answer('/old')).toBe('301 /team/')
  await site.patch('/team/', { status: 'unpublished' })
  expect([await site.answer('/old'), (await site.call('GET', '/redirects')).records]).toMatchObject(
    ['404 /404/', [{ isBroken: true }]],
  )
  await site.patch('/team/', { status: 'published' })
  expect(await site.answer('/old')).toBe('301 /team/')
  // In place of the redirect that the move has left.
  expect([
    await site.answer('/about/'),
    (await site.add('/about/', '/über/')).status,
    await site.answer('/about/'),
  ]).toEqual(['301 /team/', 201, '301 /%C3%BCber/'])
})

it('takes effect at the CDN, and ends there', async () => {
  skippingClock()
  const site = await start()
  const { visit } = behindCdn(site)
  const seen = async () =>
    (await Promise.all(['/old', '/old.php?id=1', '/?p=1'].map(visit))).map(({ status }) => status)
  expect(await seen()).toEqual([404, 404, 200])
  await site.call('POST', '/redirects/import', {
    redirects: ['/old', '/old.php?id=1', '/?p=1'].map((from) => ({ from, to: '/about/' })),
  })
  expect(await seen()).toEqual([301, 301, 301])
  for (const { id } of (await site.call('GET', '/redirects')).records)
    await site.call('DELETE', `/redirects/${id}`)
  expect([await seen(), (await site.api('DELETE', '/redirects/1')).status]).toEqual([
    [404, 404, 200],
    404,
  ])
})

it('costs a page that exists nothing, and a miss no further round trip, among 20,000', async () => {
  const site = await start()
  const cost = async (path) => {
    const cold = startSite(definition)
    await cold.text('/404/x')
    const calls = await cold.calls(() => cold.text(path))
    return {
      trips: calls.length,
      rows: calls.reduce((sum, { rowsRead }) => sum + rowsRead, 0),
      asks: calls.some(({ sql }) => sql.includes('redirect_rules')),
    }
  }
  const before = await cost('/about/?a=1')
  const redirects = Array.from({ length: 20_000 }, (_, n) => ({
    from: n % 2 ? `/index.php?id=${n}` : `/old/${n}.html`,
    to: `/new/${n}/`,
  }))
  expect(await site.call('POST', '/redirects/import', { redirects })).toEqual({
    saved: 20_000,
    notes: [
      ...Array(19).fill(expect.anything()),
      { path: 'redirects.19.to', message: expect.stringContaining('19980 further') },
    ],
  })
  expect(await cost('/about/?a=1')).toEqual({ ...before, asks: false })
  const miss = await cost('/old/500.html')
  expect([miss.trips, miss.rows < 100, (await cost('/index.php?id=501')).rows < 100]).toEqual([
    2,
    true,
    true,
  ])
})

it.each([
  [[], ['/a', '/a/']],
  [[], ['/about/', '/about/']],
  [
    [
      ['/a', '/b'],
      ['/b', '/c'],
    ],
    ['/C', 'https://site.test/a'],
  ],
  [[], ['/a/*', '/a/b/*']],
  [[], ['/a/*', '/a/gone']],
  [[['/b/x', '/a/x']], ['/a/*', '/b/*']],
  [[['/a/*', '/b/*']], ['/b/x', '/a/x']],
  [[['/a', '/b']], ['/b?x=1', '/a?x=1']],
  [[], ['/?p=1', '/?p=1&x=2']],
  [[['/b/x', '/A/x/?q=1#top']], ['/a/*', '/b/*']],
  [[['/b/x', '/ä/x']], ['/Ä/*', '/b/*']],
  [
    [
      ['/c/*', '/*'],
      ['/b/x', '/c/a/x'],
    ],
    ['/a/*', '/b/*'],
  ],
  [Array.from({ length: 10 }, (_, index) => [`/${index}`, `/${index + 1}`]), ['/10/*', '/about/']],
])('after %j, refuses %j as a loop', async (rules, rule) => {
  const site = await start(rules)
  // Of a few rules all are read, and of many only those on the way.
  for (const count of [1, 200]) {
    await addGone(count)
    const response = await site.add(...rule)
    expect([response.status, (await response.json()).detail]).toEqual([
      422,
      expect.stringContaining('loop'),
    ])
  }
})

it('refuses one of two halves of a loop that come at once', async () => {
  const site = await start()
  expect(
    (await Promise.all([site.add('/a', '/b'), site.add('/b', '/a')]))
      .map(({ status }) => status)
      .sort(),
  ).toEqual([201, 422])
})

it('names what is wrong with one, and what to know of one that it takes', async () => {
  const site = await start([['/a', '/about/']])
  const cases = [
    [['old.cfm', '/'], /^from: Expected a path/],
    [['/a#b', '/'], /follows "#"/],
    [['/a*', '/'], /only end a prefix/],
    [['/media/a.jpg', '/'], /reserved/],
    ...[
      'javascript:alert(1)',
      '//evil.example',
      '/\\evil.example',
      '/.//evil.example',
      '/a\r\nSet-Cookie: a',
      undefined,
    ].map((to) => [['/b', to], /^to: Expected a path/]),
    [['/b', '/c/*'], /only if the old address does/],
    [['/b', '/', 410], /leads nowhere/],
    [['/b', 999], /No page has the id/],
    [['/b', '/', 200], /one of 301/],
  ]
  for (const [rule, message] of cases)
    expect((await (await site.add(...rule)).json()).detail, String(rule)).toMatch(message)
  const notes = async (...rule) =>
    (await (await site.add(...rule)).json()).notes.map(({ message }) => message).join()
  expect(await notes('/A/', '/über/')).toMatch(/replaces the redirect from \/a to \/about\//)
  expect([await notes('/über', '/about/'), await site.answer('/über/')]).toEqual([
    expect.stringMatching(/applies only while/),
    '200 /über/',
  ])
  expect(await notes('/about/*', '/about/')).toBe('')
  expect([await notes('/typo', '/abuot/'), await notes('/chain', '/typo')]).toEqual([
    expect.stringContaining('No page has the path /abuot/'),
    '',
  ])
  const twice = await site.api('POST', '/redirects/import', {
    redirects: [
      ['/x', '/'],
      ['/y', '/'],
      ['/X', '/about/'],
    ].map(([from, to]) => ({ from, to })),
  })
  expect([(await twice.json()).errors, await site.answer('/y')]).toMatchObject([
    [{ path: 'redirects.2.from' }],
    '404 /404/',
  ])
})

it('reads CSV as spreadsheets and other systems write it', () => {
  const read = (text) =>
    readRedirects(new TextEncoder().encode(text)).map(({ line, redirect }) =>
      [line, ...Object.values(redirect)].join(' '),
    )
  expect(read('/a,/b\n\n"/c,d",/e,302\r\n/f,,410')).toEqual([
    '1 /a /b',
    '3 /c,d /e 302',
    '4 /f  410',
  ])
  expect(read('\ufeffsep=;\r\nAlt;Neu\r\n /a ; /b?x=1,2 \r\n;;\r\n')).toEqual(['3 /a /b?x=1,2'])
  expect(read('Status\tTarget\tSource\tHits\n302\t/b\t/a\t7')).toEqual(['2 /a /b 302'])
  expect(read('source,target,regex,code,type,hits\n/a,/b,0,307,url,4')).toEqual(['2 /a /b 307'])
  expect(() => read('/a,/b\n/c,d,/e,301')).toThrow(/too many columns in line 2/)
  expect(() => read('from,to\n')).toThrow(/has no redirects/)
  expect(() => read('/a,"/b')).toThrow(/is not CSV/)
})

it('sends nobody in a circle where a page within its own prefix answers 404', async () => {
  const closed = defineTemplate({ name: 'closed', render: (_page, ctx) => ctx.notFound() })
  const site = startSite({ templates: [...definition.templates, closed] })
  await site.import([{ path: '/' }, { path: '/shop/', template: 'closed' }])
  await site.call('POST', '/redirects', { from: '/shop/*', to: '/shop/' })
  expect([await site.status('/shop/old'), await site.status('/shop/')]).toEqual([301, 404])
})

it('refuses the 50,001st, however many were replaced or deleted', async () => {
  const site = await start([
    ['/a', '/'],
    ['/a', '/about/'],
  ])
  await addGone(49_998)
  const { id } = await site.call('POST', '/redirects', { from: '/b', to: '/' })
  const statusOf = async (from) => (await site.add(from, '/')).status
  expect([await statusOf('/c'), await statusOf('/a')]).toEqual([413, 201])
  await site.call('DELETE', `/redirects/${id}`)
  expect([await statusOf('/c'), await statusOf('/d')]).toEqual([201, 413])
})
