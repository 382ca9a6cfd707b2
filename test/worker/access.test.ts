import { env } from 'cloudflare:workers'
import { createWorker, defineTemplate, html } from 'flexedge'
import { describe, expect, it } from 'vitest'
import { settle } from '../support/background.ts'
import { skippingClock } from '../support/clock.ts'
import { club, paragraph, startClub } from '../support/club.ts'
import { modelCdn } from '../support/model-cdn.ts'
import { block, copiesInKv, failing, locs, ORIGIN, saveDraft } from '../support/site.ts'
import { signUp } from '../support/users.ts'

const secrets = { lead: 'Open lead', note: 'swordfish', price: 5, content: [paragraph('marlin')] }
const BRANCH = [
  { path: '/club/', title: 'Club', access: ['member'] },
  { path: '/club/a/', title: 'Alpha', fields: secrets },
]
const LEAK = /swordfish|marlin/

const statusesFor = (site, path, ...roles) =>
  Promise.all(roles.map(async (each) => (await site.as(each, path)).status))

describe('a restricted page', () => {
  it('is served only to who has a grant, and no cache keeps either answer', async () => {
    const site = await club(BRANCH)
    const [member, stranger] = [await site.as('member', '/club/a/'), await site.fetch('/club/a/')]
    expect([member.status, await member.text()]).toEqual([
      200,
      'Alpha|Open lead|swordfish||<p>marlin</p>|',
    ])
    expect([stranger.status, await stranger.text()]).toEqual([
      403,
      expect.stringContaining('You do not have access'),
    ])
    for (const { headers } of [member, stranger])
      expect([
        headers.get('Cache-Control'),
        headers.get('CDN-Cache-Control'),
        headers.get('ETag'),
      ]).toEqual(['no-store', null, null])
    expect(await statusesFor(site, '/club/a/', '', 'gold', 'member', 'editor', 'admin')).toEqual([
      403, 403, 200, 200, 200,
    ])
  })

  it('knows visitors by their session, in two round trips, and notices when a role is taken away', async () => {
    const site = await club(BRANCH)
    const { call, user } = await signUp(site, 'member')
    await site.text('/')
    await settle()
    expect(
      await site.calls(async () => expect((await call('GET', '/club/a/')).status).toBe(200)),
    ).toHaveLength(2)
    await site.call('PATCH', `/users/${user.id}`, { roles: ['gold'] })
    expect((await call('GET', '/club/a/')).status).toBe(403)
  })

  it('needs one grant from each list on the way from the root, through an unpublished page too', async () => {
    const site = await club([
      { path: '/a/', access: ['member', 'gold'], status: 'unpublished' },
      { path: '/a/b/' },
      { path: '/a/b/c/', access: ['gold'] },
      { path: '/d/', access: ['member'] },
      { path: '/d/e/', access: ['gold'] },
      { path: '/a-2/' },
    ])
    const visitors = ['', 'member', 'gold', 'member gold']
    expect(await statusesFor(site, '/a/b/', ...visitors)).toEqual([403, 200, 200, 200])
    expect(await statusesFor(site, '/a/b/c/', ...visitors)).toEqual([403, 403, 200, 200])
    expect(await statusesFor(site, '/d/e/', ...visitors)).toEqual([403, 403, 403, 200])
    expect(await statusesFor(site, '/a-2/', '')).toEqual([200])
  })

  it("shows others its template's paywall, which has only public fields and runs no load", async () => {
    let loads = 0
    const paywall = (page, ctx) =>
      html`${page.title}|${page.fields.lead}|${page.fields.note}|${page.fields.content.render()}|${ctx.visitor.name}`
    const site = await club([{ path: '/l/', title: 'L', template: 'lesson', fields: secrets }], {
      lesson: { access: ['member'], paywall, load: () => loads++ },
    })
    const response = await site.as('gold', '/l/')
    expect([
      response.status,
      response.headers.get('Cache-Control'),
      await response.text(),
      loads,
    ]).toEqual([403, 'no-store', 'L|Open lead|||Visitor', 0])
  })

  it("shows others the site's page for 403, unless that is restricted too", async () => {
    const site = await club([
      ...BRANCH,
      { path: '/403/', title: 'Join us', fields: { note: 'marlin' } },
    ])
    const response = await site.fetch('/club/a/')
    expect([response.status, response.headers.get('Cache-Control'), await response.text()]).toEqual(
      [403, 'no-store', 'Join us||marlin|||'],
    )
    await site.put('/404/', { fields: { note: 'swordfish' } })
    await site.patch('/', { access: ['member'] })
    for (const path of ['/club/a/', '/nothing/']) expect(await site.text(path)).not.toMatch(LEAK)
    expect([
      await site.status('/nothing/'),
      await (await site.as('member', '/nothing/')).text(),
    ]).toEqual([404, expect.stringContaining('swordfish')])
  })

  it('shows a restricted region only to who may see it', async () => {
    const site = await club([
      {
        path: '/_footer/',
        template: '_footer',
        access: ['member'],
        fields: { content: [paragraph('marlin')] },
      },
    ])
    expect(await (await site.as('member', '/')).text()).toMatch(LEAK)
    expect(await site.text('/')).toBe('/|||||')
  })

  it('answers 503 while D1 is down, to everyone', async () => {
    await club([{ path: '/club/', access: ['member'], status: 'unpublished' }, BRANCH[1]])
    const site = startClub()
    site.d1.before = failing('D1 is down')
    expect(await statusesFor(site, '/club/a/', '', 'member', 'editor')).toEqual([503, 503, 503])
  })
})

describe('everywhere else', () => {
  const pages = [
    ...BRANCH,
    { path: '/open/', title: 'Open', fields: { note: 'plain', price: 9, see: '/club/a/' } },
    { path: '/cheap/', title: 'Cheap', fields: { price: 1 } },
    {
      path: '/club/b/',
      fields: {
        price: 20,
        see: '/open/',
        related: ['/open/'],
        topic: '/cheap/',
        content: [block('card', 0, { link: '/open/' })],
      },
    },
  ]

  it('it has only its title, path, dates and public fields, also for a member, and such pages stay cached', async () => {
    const site = await club(pages)
    expect(await site.list('has_parent=/club/')).toBe('/club/a/(Open lead,,,) /club/b/(,,,)')
    expect(await (await site.as('member', '/open/')).text()).toBe('Open||plain|||')
    expect(await site.cacheStatus('/open/')).toBe('hit')
    expect(
      await site.inside(async (_page, ctx) =>
        (await ctx.find('title=Alpha|Open')).map((page) => [
          page.restricted,
          page.published.getTime() > 0,
        ]),
      ),
    ).toEqual([
      [true, true],
      [false, true],
    ])
  })

  it.each([
    ['note%=sword', ''],
    ['note=swordfish', ''],
    ['price=5', ''],
    ['price<6, price>0', '/cheap/'],
    ['template=page, price>2, sort=price, limit=5', '/open/'],
    ['see.note%=sword', ''],
    ['see=[price=5]', ''],
    ['see=/open/', ''],
    ['see.title=Open', ''],
    ['template=page, related.count>0', ''],
    ['lead%=open', '/club/a/'],
    ['title=Alpha', '/club/a/'],
    ['topic=/cheap/', '/club/b/'],
    ['see.lead%=open', '/open/'],
    ['path=/open/|/cheap/|/club/a/|/club/b/, sort=price', '/club/a/ /club/b/ /cheap/ /open/'],
    ['template=page, sort=-price, limit=2', '/open/ /cheap/'],
    ['template=page, sort=price, start=1, limit=3', '/club/a/ /club/b/ /'],
    ['path=/open/|/club/b/, sort=-see.title', '/open/ /club/b/'],
  ])('%s gives "%s", from D1 and from a list', async (query, paths) => {
    const site = await club(pages)
    const found = await site.inside(async (_page, ctx) => [
      (await ctx.find(query)).implode(' ', 'path'),
      (await ctx.find('')).find(query).implode(' ', 'path'),
      query.includes('limit') || (await ctx.count(query)),
    ])
    expect(found).toEqual([
      paths,
      paths,
      query.includes('limit') || paths.split(' ').filter(Boolean).length,
    ])
  })

  it('the API still finds and gives all of it', async () => {
    const { pages: found } = await (await club(pages)).call('GET', '/pages?selector=note=swordfish')
    expect(found).toMatchObject([{ access: [], fields: { note: 'swordfish' } }])
  })

  it('it is not found among the pages that reference another, except by a public field', async () => {
    const site = await club(pages)
    const found = await site.inside(async (_page, ctx) => {
      const [open, cheap] = await ctx.find('title=Open|Cheap')
      return [
        String(await open.references()),
        await open.referencesByField(),
        (await cheap.references()).implode(' ', 'path'),
      ]
    })
    expect(found).toEqual(['', {}, '/club/b/'])
  })

  it('search knows its title and public fields, and nothing else', async () => {
    const site = await club(pages)
    expect(
      await Promise.all(
        ['swordfish', 'marlin', 'alpha marlin', 'alpha', 'alpha lead'].map(site.search),
      ),
    ).toEqual(['0', '0', '0', '1 /club/a/(Open lead)', '1 /club/a/(Open <mark>lead</mark>)'])
  })

  it('it is in no sitemap, and KV has only its public fields', async () => {
    const site = await club(pages)
    expect(locs(await site.text('/sitemap.xml'))).toEqual(
      ['/', '/open/', '/cheap/'].map((path) => ORIGIN + path),
    )
    expect(await copiesInKv()).toContain('Open lead')
    expect(await copiesInKv()).not.toMatch(LEAK)
  })

  it('a selector may name as many fields as ever', async () => {
    const site = await club(pages)
    const many = (name, count) => `${Array(count).fill(name).join('|')}`
    const counts = await site.inside((_page, ctx) =>
      Promise.all([
        ctx.count(`${many('note', 200)}%=a`),
        ctx.count(`${many('price', 200)}=9`),
        ctx.count(`${many('see.lead', 100)}%=open`),
      ]),
    )
    expect(counts).toEqual([1, 1, 1])
  })
})

describe('a change of access', () => {
  const open = [
    { path: '/club/' },
    BRANCH[1],
    { path: '/vault/', access: ['member'] },
    { path: '/see/', fields: { see: '/club/a/' } },
  ]
  const urls = ['/club/a/', '/see/', '/search/?q=swordfish', '/list/?q=price=5', '/sitemap.xml']

  it.each([
    [
      'restricting a branch',
      (site) => site.patch('/club/', { access: ['member'] }),
      (site) => site.patch('/club/', { access: [] }),
    ],
    [
      'giving its root a restricted template',
      (site) => site.put('/club/', { template: 'lesson' }),
      (site) => site.put('/club/', {}),
    ],
    [
      'moving it into a restricted one',
      (site) => site.call('POST', '/move', { from: '/club/', to: '/vault/club/' }),
      (site) => site.call('POST', '/move', { from: '/vault/club/', to: '/club/' }),
    ],
  ])(
    'by %s reaches memory, the CDN, search and KV, and so does its undoing',
    async (_name, close, reopen) => {
      skippingClock()
      const site = await club(open)
      const cdn = modelCdn()
      site.execution.cache = cdn
      const shown = async () =>
        [
          ...(await Promise.all(
            urls.map(async (url) => (await cdn.fetch(url, (each) => site.fetch(each))).body),
          )),
          await copiesInKv(),
        ].map((body) => /swordfish|club\/a\/<\/loc>/.test(body))
      expect(await shown()).toEqual(Array(6).fill(true))
      await close(site)
      expect(await shown()).toEqual(Array(6).fill(false))
      await reopen(site)
      expect(await shown()).toEqual(Array(6).fill(true))
    },
  )

  it('in the code holds from the first request on, and reaches KV for the pages below too', async () => {
    await club([{ path: '/club/', template: 'lesson' }, BRANCH[1]], { lesson: {} })
    const site = startClub()
    expect([
      await site.search('swordfish'),
      await site.list('price=5'),
      await site.status('/club/a/'),
    ]).toEqual(['0', '', 403])
    await settle()
    expect(await copiesInKv()).not.toMatch(LEAK)
  })

  it('of a field that stops being public holds before the index has caught up', async () => {
    await club(BRANCH)
    expect(await startClub({ isLeadPublic: false }).search('lead')).toBe('0')
  })

  it('is not made by taking a restricted template out of the code', async () => {
    await club([{ path: '/club/', template: 'lesson' }, BRANCH[1]])
    const site = startClub({ lesson: null })
    expect([
      await site.status('/club/a/'),
      await site.search('swordfish'),
      await site.list('price=5'),
    ]).toEqual([403, '0', ''])
    expect(await statusesFor(site, '/club/a/', 'editor')).toEqual([200])
  })
})

describe('the key "access"', () => {
  it('outlasts writes that do not name it, and goes along into a duplicate and through the trash', async () => {
    const site = await club([BRANCH[0]])
    const page = await site.put('/club/', { title: 'Put' })
    await saveDraft(site, page, {})
    await site.call('POST', `/drafts/${page.id}/publish`, { version: 'a' })
    await site.import([{ path: '/club/' }])
    await site.call('DELETE', '/pages/club/?trash=true')
    await site.call('POST', `/trash/${page.id}/restore`, {})
    const copy = await site.call('POST', '/duplicate', { id: page.id })
    expect([(await site.read('/club/')).access, copy.access]).toEqual([['member'], ['member']])
  })

  it('is taken back with the import that set it, but not if it was set later', async () => {
    const site = await club([{ path: '/a/' }, { path: '/b/' }])
    const { id } = await site.call('POST', '/imports', { fingerprint: 'f', label: 'l' })
    const page = { template: 'page', title: 'Imported' }
    await site.call('POST', '/import', {
      import: id,
      pages: [
        { ...page, path: '/a/', access: ['gold'] },
        { ...page, path: '/b/' },
      ],
    })
    await site.patch('/b/', { access: ['member'] })
    await site.call('POST', `/imports/${id}/undo`)
    expect([await site.read('/a/'), await site.read('/b/')]).toMatchObject([
      { access: [] },
      { title: '/b/', access: ['member'] },
    ])
  })

  it('refuses an unknown grant by name, and keeps one that the site no longer has', async () => {
    const site = await club([{ path: '/a/', access: ['gold'] }])
    const refused = await (await site.api('PATCH', '/pages/a/', { access: ['membr'] })).json()
    expect(refused.detail).toMatch(/access: Unknown grant "membr"/)
    const later = startClub({ roles: ['member'] })
    await later.patch('/a/', { access: ['gold'], title: 'Saved' })
    expect([await later.status('/a/'), (await later.call('GET', '/check')).findings]).toEqual([
      403,
      [{ page: '/a/', path: 'access', message: 'The site has no role "gold"' }],
    ])
  })

  it('is checked at start-up on a template', () => {
    for (const access of [['membr'], 'editor'])
      expect(() => createWorker({ templates: [defineTemplate({ name: 'a', access })] })).toThrow(
        "Use a list of the site's roles",
      )
  })

  it('is listed with what is inherited', async () => {
    const site = await club([
      BRANCH[0],
      { path: '/club/l/', title: 'L', template: 'lesson', access: ['gold'] },
    ])
    expect((await site.call('GET', '/access/club/l/')).rules).toEqual([
      { path: '/club/', title: 'Club', template: null, grants: ['member'] },
      { path: '/club/l/', title: 'L', template: 'lesson', grants: ['member'] },
      { path: '/club/l/', title: 'L', template: null, grants: ['gold'] },
    ])
  })
})

describe('a preview of a restricted page', () => {
  it('is shown to editors and tokens, and by link only to who has access, whatever template the draft has', async () => {
    const site = await club([{ path: '/l/', template: 'lesson' }])
    const page = await site.read('/l/')
    const content = { template: 'page', title: 'Draft', fields: { note: 'swordfish' } }
    await saveDraft(site, page, content)
    const { url } = await site.call('POST', `/drafts/${page.id}/links`, {})
    expect(await (await site.api('POST', `/drafts/${page.id}/preview`, content)).text()).toMatch(
      LEAK,
    )
    expect(await (await site.as('member', url)).text()).toMatch(LEAK)
    const stranger = await site.fetch(url)
    expect([stranger.status, LEAK.test(await stranger.text())]).toEqual([403, false])
  })
})

it('keeps the rule of a page for those below it, in a preview link whose draft has another template', async () => {
  const paywall = ({ fields }) => `Teaser ${fields.topic.fields.note}`
  const site = await club(
    [
      { path: '/l/', template: 'lesson' },
      { path: '/l/x/', fields: secrets },
    ],
    { paywall },
  )
  const page = await site.read('/l/')
  await saveDraft(site, page, { fields: { topic: '/l/x/' } })
  expect(await site.text((await site.call('POST', `/drafts/${page.id}/links`, {})).url)).toBe(
    'Teaser ',
  )
})

it('shows nothing of restricted pages in a list that is too long to be read with all its references', async () => {
  const posts = Array.from({ length: 700 }, (_, index) => index)
  const site = await club([
    { path: '/m/', access: ['member'] },
    { path: '/m/deep/' },
    { path: '/blog/' },
  ])
  await site.import(
    posts.map((index) => ({
      path: `/m/deep/p${index}/`,
      fields: { lead: 'Lead', note: 'swordfish' },
    })),
  )
  await site.import(
    posts.map((index) => ({ path: `/blog/p${index}/`, fields: { see: `/m/deep/p${index}/` } })),
  )
  const lesson = {
    load: (_page, ctx) => ctx.find('parent=/blog/'),
    render: (_page, _ctx, list) => list.implode('', '{see.lead}{see.note}'),
  }
  const listing = startClub({ lesson })
  await listing.put('/all/', { template: 'lesson' })
  expect(await listing.text('/all/')).toBe('Lead'.repeat(700))
})

it('takes a page whose ancestors were not read for restricted', async () => {
  await club(BRANCH)
  const batch = async (statements) =>
    (await env.DB.batch(statements)).map(({ results }) => ({
      results: results.filter(({ key }) => key !== '/club/'),
    }))
  const site = startClub({}, { DB: { prepare: (sql) => env.DB.prepare(sql), batch } })
  expect([await site.status('/club/a/'), await site.list('title=Alpha')]).toEqual([
    403,
    '/club/a/(Open lead,,,)',
  ])
})

describe('an unpublished page', () => {
  const pages = [
    { path: '/t/', title: 'Embargo', status: 'unpublished', fields: { price: 9 } },
    { path: '/t/child/', title: 'Child' },
    { path: '/u/', title: 'Aaa' },
    { path: '/p/', fields: { see: '/t/', related: ['/t/'] } },
    { path: '/q/', fields: { see: '/u/' } },
  ]

  it.each([
    ['see.price>5', ''],
    ['see.title=Embargo', ''],
    ['see=[price>5, include=all]', ''],
    ['see.template=page', '/q/'],
    ['related.count>0', ''],
    ['parent.title=Embargo', ''],
    ['has_parent.price=9', ''],
    ['parent=/t/', '/t/child/'],
    ['parent.name=t', '/t/child/'],
    ['path=/p/|/q/, sort=see.title', '/p/ /q/'],
  ])('gives nothing away through %s', async (query, paths) => {
    const site = await club(pages)
    const found = await site.inside(async (_page, ctx) => [
      await ctx.find(query),
      (await ctx.find('')).find(query),
    ])
    expect(found.map((list) => list.implode(' ', 'path'))).toEqual([paths, paths])
  })

  it('refreshes the lists that depend on it when it is published', async () => {
    const site = await club(pages)
    await site.put('/l/', { template: 'lesson', fields: { topic: '/t/' } })
    expect(await site.list('template=lesson, topic=/t/')).toBe('')
    await site.patch('/t/', { status: 'published' })
    expect(await site.list('template=lesson, topic=/t/')).toBe('/l/(,,,)')
  })

  it('is referenced as usual in its own preview', async () => {
    const lesson = {
      load: (page) => page.references(),
      render: (_page, _ctx, found) => found.implode(' ', 'path'),
    }
    const site = await club(pages, { lesson })
    const { id } = await site.read('/t/')
    expect(
      await (
        await site.api('POST', `/drafts/${id}/preview`, {
          template: 'lesson',
          title: '',
          fields: {},
        })
      ).text(),
    ).toBe('/p/')
  })
})
