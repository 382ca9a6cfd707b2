import { env } from 'cloudflare:workers'
import { defineTemplate, field } from 'flexedge'
import { describe, expect, it } from 'vitest'
import { settle } from '../support/background.ts'
import { skippingClock } from '../support/clock.ts'
import { LANGUAGES, polyglot, translatedSite } from '../support/languages.ts'
import { block, dump, saveDraft } from '../support/site.ts'

const translate = async (site, path, language = 'de', more = {}) =>
  site.call('POST', `/translations/${(await site.read(path)).id}`, { language, ...more })
const setOf = async (site, path) =>
  (await site.call('GET', `/translations/${(await site.read(path)).id}`)).pages.map(
    ({ path, isOriginal, outdatedSince }) =>
      path + (isOriginal ? '*' : '') + (outdatedSince ? ' outdated' : ''),
  )
const prices = (site, ...paths) =>
  Promise.all(paths.map(async (path) => (await site.read(path)).fields.price))
const gaps = async (site, query) =>
  (await site.call('GET', `/translations?${query}`)).records.map(
    ({ path, state }) => `${path} ${state}`,
  )

/** Runs a write just before the next batch that writes pages. */
function interrupt(site, write) {
  site.d1.before = async ({ statements }) => {
    if (!statements.some(({ sql }) => sql.includes('INSERT INTO pages'))) return
    site.d1.before = undefined
    await write(polyglot())
  }
}

describe('"Translate"', () => {
  it("makes an unpublished copy below the parent's translation, pointing at translations", async () => {
    const site = await translatedSite()
    await site.put('/only/')
    const [about, german, only] = await Promise.all(
      ['/about/', '/de/über/', '/only/'].map(site.read),
    )
    const body = (id, href, own) =>
      `<p><a data-page="${id}">a</a><a href="${href}?b#c">b</a><a href="/only/">c</a><a href="//about/">d</a><a href="${own}">e</a></p>`
    const list = (path) => [
      { ...block('page-list', 0, { selector: `parent=${path}|/only/, limit=5` }), id: 'i1' },
    ]
    const source = await site.put('/about/team/', {
      fields: {
        price: 5,
        maker: about.id,
        related: [about.id, only.id],
        link: '/about',
        body: body(about.id, '/about/', '/about/team/'),
        content: list('/about/'),
      },
    })
    expect(await translate(site, '/about/team/', 'de', { title: 'Das Team' })).toMatchObject({
      path: '/de/über/das-team/',
      title: 'Das Team',
      status: 'unpublished',
      translationOf: source.id,
      fields: {
        price: 5,
        maker: about.id,
        related: [german.id, only.id],
        link: '/de/%C3%BCber/',
        body: body(german.id, '/de/%C3%BCber/', '/de/%C3%BCber/das-team/'),
        content: list('/de/über/'),
      },
    })
    expect(await site.read('/about/team/')).toEqual(source)
  })

  it('leaves the draft of a published page behind, with its shared values', async () => {
    const site = await translatedSite()
    await saveDraft(site, await site.read('/about/'), { fields: { price: 9 } })
    const { id, fields } = await translate(site, '/about/', 'fa')
    expect([fields.price, (await site.call('GET', `/drafts/${id}`)).draft]).toEqual([10, null])
  })

  it('copies the draft of an unpublished page as a draft', async () => {
    const site = await translatedSite()
    const page = await site.call('POST', '/pages', {
      parent: '/',
      template: 'product',
      title: 'New',
    })
    await saveDraft(site, page, {
      template: 'product',
      fields: { price: 3, related: [(await site.read('/about/')).id] },
    })
    const { id } = await translate(site, '/new/')
    expect((await site.call('GET', `/drafts/${id}`)).draft.content.fields).toEqual({
      price: 3,
      related: [(await site.read('/de/über/')).id],
    })
  })

  it('puts home pages, regions and error pages where the code looks for them, whatever the rules for the tree', async () => {
    const site = polyglot()
    await site.import([
      { path: '/', template: 'home' },
      { path: '/404/' },
      { path: '/_settings/', template: '_settings' },
      { path: '/x/' },
    ])
    expect(
      await site.refusal('POST', `/translations/${(await site.read('/x/')).id}`, {
        language: 'de',
      }),
    ).toBe('409 The page above it, /, has no German version yet: translate that first')
    expect(
      await site.refusal('POST', `/translations/${(await site.read('/404/')).id}`, {
        language: 'de',
      }),
    ).toBe('409 There is no German home page yet: translate that first')
    const made = []
    for (const path of ['/', '/404/', '/_settings/'])
      made.push((await translate(site, path, 'de', { title: 'Anders' })).path)
    expect(made).toEqual(['/de/', '/de/404/', '/de/_settings/'])
    await site.put('/fa/')
    expect(
      await site.refusal('POST', `/translations/${(await site.read('/')).id}`, { language: 'fa' }),
    ).toBe('409 /fa/ exists already: link it as the translation')
    expect((await site.call('GET', '/check')).findings).toEqual([])
  })

  it("does not take another language's path for a name", async () => {
    const site = polyglot()
    await site.import([{ path: '/' }, { path: '/de/' }, { path: '/de/fa/', title: 'Fa' }])
    expect((await translate(site, '/de/fa/', 'en')).path).toBe('/fa-1/')
  })

  it('keeps a restriction that the page had from above', async () => {
    const site = await translatedSite()
    await site.patch('/about/', { access: ['member'] })
    await site.put('/about/secret/')
    expect((await translate(site, '/about/secret/')).access).toEqual(['member'])
  })

  it('refuses a language that the page has, or that the site lacks, and makes one of two at once', async () => {
    const site = await translatedSite()
    const { id } = await site.read('/about/')
    expect([
      await site.refusal('POST', `/translations/${id}`, { language: 'de' }),
      await site.refusal('POST', `/translations/${id}`, { language: 'fr' }),
    ]).toEqual([
      '409 Its German version exists already: /de/über/',
      '422 language: Unknown language "fr": expected one of "en", "de", "fa"',
    ])
    interrupt(site, (other) => translate(other, '/de/über/', 'fa', { name: 'first' }))
    expect(await site.refusal('POST', `/translations/${id}`, { language: 'fa' })).toBe(
      '409 Its Persian version exists already: /fa/first/',
    )
  })

  it('copies the text as it is by then, and from an outdated translation is outdated too', async () => {
    const site = await translatedSite()
    await site.put('/x/')
    let reads = 0
    site.d1.before = async ({ statements }) => {
      if (statements.some(({ sql }) => sql.includes('FROM graves')) && reads++ === 0)
        await polyglot().patch('/x/', { fields: { lead: 'Later' } })
    }
    expect((await translate(site, '/x/')).fields.lead).toBe('Later')
    await site.patch('/about/', { title: 'New' })
    expect(await translate(site, '/de/über/', 'fa')).toMatchObject({
      translationOf: (await site.read('/about/')).id,
      outdatedSince: 1,
    })
  })

  it("lets a field with a `parent` take pages below that one's translations", async () => {
    const site = await translatedSite()
    await site.import([
      { path: '/tags/' },
      { path: '/de/worte/', translationOf: '/tags/' },
      { path: '/de/worte/a/' },
      { path: '/de/x/', fields: { tags: ['/de/worte/a/'] } },
    ])
    await site.patch('/de/über/', { fields: { tags: ['/de/worte/a/'] } })
    expect(
      await site.refusal('PATCH', '/pages/de/über/', { fields: { tags: ['/de/x/'] } }),
    ).toContain('is not below /tags/')
  })
})

describe('linking', () => {
  it('joins sets, and leaves the others together when the original leaves', async () => {
    const site = await translatedSite()
    await site.put('/fa/x/')
    await site.patch('/about/', { translationOf: '/fa/x/' })
    expect(await setOf(site, '/de/über/')).toEqual(['/about/', '/de/über/', '/fa/x/*'])
    await site.patch('/fa/x/', { translationOf: null })
    expect([await setOf(site, '/de/über/'), await setOf(site, '/fa/x/')]).toEqual([
      ['/about/*', '/de/über/'],
      ['/fa/x/*'],
    ])
  })

  it('outlasts a write that does not name it, a move, and a stay of the original in the trash', async () => {
    const site = await translatedSite()
    const { id } = await site.read('/about/')
    await site.put('/de/über/')
    await site.call('POST', '/move', { from: '/de/über/', to: '/fa/x/' })
    await site.call('DELETE', '/pages/about/?trash=true')
    await site.put('/fa/x/', await site.read('/fa/x/'))
    await site.call('POST', `/trash/${id}/restore`, {})
    expect(await setOf(site, '/about/')).toEqual(['/about/*', '/fa/x/'])
  })

  it('lets the original hand that part to a translation', async () => {
    const site = await translatedSite()
    await site.patch('/about/', { translationOf: '/de/über/' })
    expect(await setOf(site, '/about/')).toEqual(['/about/', '/de/über/*'])
  })

  it('ends for a page that returns from the trash to find another in its place, and says so', async () => {
    const site = await translatedSite()
    const { id } = await site.read('/de/über/')
    await site.call('DELETE', '/pages/de/über/?trash=true')
    await site.put('/de/neu/', { translationOf: '/about/' })
    expect(await site.call('POST', `/trash/${id}/restore`, {})).toEqual({
      path: '/de/über/',
      unlinked: ['/de/über/'],
    })
    expect(await setOf(site, '/about/')).toEqual(['/about/*', '/de/neu/'])
  })

  it('is seen by a move that it has overtaken', async () => {
    const site = await translatedSite()
    site.d1.before = async ({ statements }) => {
      if (!statements.some(({ sql }) => sql.includes('UPDATE pages SET key'))) return
      site.d1.before = undefined
      await translate(polyglot(), '/about/', 'fa')
    }
    expect(await site.refusal('POST', '/move', { from: '/de/über/', to: '/fa/x/' })).toContain(
      'unlink it first',
    )
  })

  it('gives a set whose original is gone a new one', async () => {
    const site = await translatedSite()
    await site.remove('/about/')
    await translate(site, '/de/über/', 'en', { name: 'again' })
    expect(await setOf(site, '/again/')).toEqual(['/again/', '/de/über/*'])
  })

  it.each([
    ['/de/zwei/', '/about/', "/de/zwei/ and /de/über/ would both be the page's German version"],
    ['/de/zwei/', '/de/zwei/', 'A page cannot be a translation of itself'],
    ['/de/zwei/', '/none/', 'No page has the path /none/'],
    ['/de/zwei/', 999, 'No page has the id 999'],
    ['/about/', '/de/zwei/', '/de/über/ and /de/zwei/ would both be'],
  ])('refuses %s as a translation of %s', async (path, translationOf, message) => {
    const site = await translatedSite()
    await site.put('/de/zwei/')
    const before = await dump()
    expect(await site.refusal('PATCH', `/pages${path}`, { translationOf })).toContain(
      `422 translationOf: ${message}`,
    )
    expect(await dump()).toEqual(before)
  })

  it('refuses to move a page to its own translation, or a home page anywhere', async () => {
    const site = await translatedSite()
    await site.put('/de/a/')
    await site.call('POST', '/move', { from: '/de/über/', to: '/de/a/über/' })
    expect([
      await site.refusal('POST', '/move', { from: '/de/a/', to: '/a/' }),
      await site.refusal('POST', '/move', { from: '/de/', to: '/deutsch/' }),
    ]).toEqual([
      '422 to: /de/a/über/ is linked to the English page /about/: unlink it first',
      "422 to: /de/ has the German home page. Change that language's path in the code first",
    ])
  })
})

describe('a translation is outdated', () => {
  it('from a change to the text of its original, until someone says that it has caught up', async () => {
    const site = await translatedSite()
    await site.patch('/about/', { status: 'hidden', sort: 9, fields: { price: 11 } })
    await site.call('POST', '/move', { from: '/about/', to: '/us/' })
    await saveDraft(site, await site.read('/us/'), { title: 'Only a draft' })
    await site.patch('/de/über/', { title: 'Anders' })
    expect(await setOf(site, '/us/')).toEqual(['/us/*', '/de/über/'])

    await site.patch('/us/', { fields: { lead: 'One' } })
    await site.patch('/us/', { title: 'Two' })
    await site.patch('/de/über/', { title: 'Ein Tippfehler weniger' })
    expect((await site.read('/de/über/')).outdatedSince).toBe(3)
    expect(await site.patch('/de/über/', { outdatedSince: null })).not.toHaveProperty(
      'outdatedSince',
    )
  })

  it('also where it is saved just then, or lies in the trash', async () => {
    const site = await translatedSite()
    const { id } = await site.put('/fa/x/', { template: 'plain', translationOf: '/about/' })
    await site.call('DELETE', '/pages/fa/x/?trash=true')
    await site.call('POST', `/trash/${id}/restore`, {})
    interrupt(site, (other) => other.patch('/about/', { title: 'New' }))
    await site.patch('/fa/x/', { title: 'Other' })
    expect(await setOf(site, '/about/')).toEqual([
      '/about/*',
      '/de/über/ outdated',
      '/fa/x/ outdated',
    ])

    await site.patch('/fa/x/', { outdatedSince: null })
    await site.call('DELETE', '/pages/fa/x/?trash=true')
    await site.patch('/about/', { title: 'Newer' })
    await site.call('POST', `/trash/${id}/restore`, {})
    expect(await setOf(site, '/about/')).toContain('/fa/x/ outdated')
  })

  it('also in the trash, where the same write changes a shared field', async () => {
    const site = await translatedSite()
    const { id } = await site.read('/de/über/')
    await site.call('DELETE', '/pages/de/über/?trash=true')
    await site.patch('/about/', { title: 'New', fields: { price: 12 } })
    await site.call('POST', `/trash/${id}/restore`, {})
    expect(await setOf(site, '/about/')).toEqual(['/about/*', '/de/über/ outdated'])
    expect(await prices(site, '/de/über/')).toEqual([12])
  })

  it('not where an import changes it too, then or later', async () => {
    const site = await translatedSite()
    await site.import([
      { path: '/about/', title: 'A' },
      { path: '/de/über/', title: 'B' },
    ])
    expect(await setOf(site, '/about/')).toEqual(['/about/*', '/de/über/'])
    await site.import([
      { path: '/about/', title: 'C' },
      { path: '/de/über/', title: 'B' },
    ])
    expect(await setOf(site, '/about/')).toEqual(['/about/*', '/de/über/ outdated'])
    await site.import([{ path: '/de/über/', title: 'D' }])
    expect(await setOf(site, '/about/')).toEqual(['/about/*', '/de/über/'])
  })

  it('and is listed, with those that are missing or unpublished', async () => {
    const site = await translatedSite()
    await site.import([
      { path: '/new/' },
      { path: '/begun/' },
      { path: '/robots.txt' },
      { path: '/idea/', status: 'unpublished' },
      { path: '/de/nur/' },
    ])
    await translate(site, '/begun/')
    await site.patch('/about/', { title: 'New' })
    expect(await gaps(site, 'language=de')).toEqual([
      '/about/ outdated',
      '/begun/ unpublished',
      '/new/ missing',
    ])
    expect([
      await gaps(site, 'language=de&state=missing'),
      await gaps(site, 'language=en'),
    ]).toEqual([['/new/ missing'], ['/de/nur/ missing']])
    await site.put('/fa/x/', { translationOf: '/about/' })
    await site.remove('/about/')
    expect(await gaps(site, 'language=en')).toEqual(['/de/nur/ missing', '/de/über/ missing'])
  })

  it('in steps, however many there are', async () => {
    const site = await translatedSite()
    await site.import(Array.from({ length: 230 }, (_, n) => ({ path: `/p${n}/` })))
    const { records, next } = await site.call('GET', '/translations?language=de')
    expect([records.length, (await gaps(site, `language=de&after=${next}`)).length]).toEqual([
      200, 30,
    ])
  })
})

describe('a shared field', () => {
  it('changes in all translations in one write, from whichever, and their pages follow', async () => {
    const site = await translatedSite()
    await site.put('/fa/x/', { template: 'product', translationOf: '/about/' })
    expect(await site.text('/fa/x/')).toContain('|10|')
    const calls = await site.calls(() => site.patch('/de/über/', { fields: { price: 12 } }))
    expect(
      calls.filter(({ statements }) =>
        statements.some(({ sql }) => sql.includes('INSERT INTO pages')),
      ),
    ).toHaveLength(1)
    expect(await prices(site, '/about/', '/de/über/', '/fa/x/')).toEqual([12, 12, 12])
    expect([
      await site.text('/fa/x/'),
      (await env.DB.prepare("SELECT 1 FROM terms WHERE field = 'price' AND value = 12").all())
        .results.length,
    ]).toEqual([expect.stringContaining('|12|'), 3])
    expect(await setOf(site, '/about/')).toEqual(['/about/*', '/de/über/', '/fa/x/'])
  })

  it('is kept by a translation that leaves it out, cleared by null, and not given to a template that does not share it', async () => {
    const site = await translatedSite()
    await site.put('/fa/x/', { template: 'plain', translationOf: '/about/', fields: { price: 1 } })
    await site.put('/de/über/')
    expect(await prices(site, '/about/', '/de/über/', '/fa/x/')).toEqual([10, 10, 1])
    await site.patch('/de/über/', { fields: { price: null } })
    expect(await prices(site, '/about/', '/de/über/', '/fa/x/')).toEqual([null, null, 1])
  })

  it("gives a page that joins the set's value and says so, unless the set has none", async () => {
    const site = await translatedSite()
    await site.put('/fa/x/', { fields: { price: 7, maker: '/' } })
    const { fields, notes } = await site.patch('/fa/x/', { translationOf: '/about/' })
    expect([fields.price, notes]).toEqual([
      10,
      [{ path: 'fields.price', message: 'It is shared, and now has the value of /about/' }],
    ])
    expect((await site.read('/de/über/')).fields.maker).toBe(fields.maker)
  })

  it('refuses an import whose pages disagree, and takes the same one again unchanged', async () => {
    const site = await translatedSite()
    const pages = (price) =>
      [
        { path: '/a/', fields: { price: 1 } },
        { path: '/de/a/', translationOf: '/a/', fields: { price } },
      ].map((page) => ({ template: 'product', title: '', ...page }))
    const message = 'pages.1.fields.price: It is shared with /a/, which has another value'
    expect(await site.refusal('POST', '/import', { pages: pages(2) })).toContain(message)
    await site.import(pages(undefined))
    expect(await site.import(pages(undefined))).toMatchObject({ unchanged: 2 })
    expect(await site.refusal('POST', '/import', { pages: pages(2) })).toContain(
      'It is shared with /de/a/',
    )
    const cleared = pages(null)
      .with(0, { ...pages()[0], fields: { price: 3 } })
      .map((page) => ({ ...page, template: 'page' }))
    expect(await site.refusal('POST', '/import', { pages: cleared })).toContain(message)
  })

  it('reaches drafts and schedules, which go on, and a tab with the old value cannot save over it', async () => {
    const clock = skippingClock()
    const site = await translatedSite()
    const german = await site.read('/de/über/')
    const persian = await site.put('/fa/x/', { translationOf: '/about/' })
    await saveDraft(site, german, { title: 'Später', fields: { price: 10 } })
    await saveDraft(site, persian, { fields: { price: 99 } })
    await site.call('POST', `/drafts/${german.id}/publish`, {
      version: 'a',
      at: new Date(Date.now() + 60_000).toISOString(),
    })
    await site.patch('/about/', { fields: { price: 12 } })

    const { page, draft } = await site.call('GET', `/drafts/${german.id}`)
    expect(draft).toMatchObject({
      baseRev: page.rev,
      content: { fields: { price: 12 } },
      schedule: { problem: null, version: draft.version },
    })
    expect((await site.call('GET', `/drafts/${persian.id}`)).draft.content.fields.price).toBe(99)
    const stale = {
      version: 'b',
      replaces: ['a'],
      baseRev: german.rev,
      content: { template: 'page', title: '', fields: { price: 10 } },
    }
    expect((await site.api('PUT', `/drafts/${german.id}`, stale)).status).toBe(409)

    clock.advance(61_000)
    await site.cron()
    await settle()
    expect([
      (await site.read('/de/über/')).title,
      ...(await prices(site, '/about/', '/de/über/')),
    ]).toEqual(['Später', 12, 12])
  })

  it('takes the changed value where two translations are published together', async () => {
    const clock = skippingClock()
    const site = await translatedSite()
    for (const [path, price] of [
      ['/about/', 10],
      ['/de/über/', 15],
    ]) {
      const page = await site.read(path)
      await saveDraft(site, page, { fields: { price } })
      await site.call('POST', `/drafts/${page.id}/publish`, {
        version: 'a',
        at: new Date(Date.now() + 60_000).toISOString(),
      })
    }
    clock.advance(61_000)
    await site.cron()
    await settle()
    expect([
      await prices(site, '/about/', '/de/über/'),
      (await site.call('GET', '/drafts')).pages,
    ]).toEqual([[15, 15], []])
  })

  it.each([
    [
      'a new translation',
      (other) => other.put('/fa/x/', { translationOf: '/about/' }),
      (site) => prices(site, '/fa/x/'),
      [12],
    ],
    [
      'an edit of a translation',
      (other) => other.patch('/de/über/', { fields: { price: 11, lead: 'Neu' } }),
      async (site) => (await site.read('/de/über/')).fields,
      { price: 12, lead: 'Neu' },
    ],
    [
      'a first draft',
      async (other) => saveDraft(other, await other.read('/de/über/'), { fields: { price: 10 } }),
      async (site) =>
        (await site.call('GET', `/drafts/${(await site.read('/de/über/')).id}`)).draft.content
          .fields,
      { price: 12 },
    ],
  ])('is not overtaken by %s', async (_what, write, read, expected) => {
    const site = await translatedSite()
    interrupt(site, write)
    await site.patch('/about/', { fields: { price: 12 } })
    expect(await read(site)).toEqual(expected)
  })

  it('is given to a page that joins as it is by then', async () => {
    const site = await translatedSite()
    interrupt(site, (other) => other.patch('/about/', { fields: { price: 12 } }))
    expect((await site.put('/fa/x/', { translationOf: '/about/' })).fields.price).toBe(12)
  })

  it("does not undo a change to a translation's place among its siblings", async () => {
    const site = await translatedSite()
    await site.put('/de/b/')
    interrupt(site, (other) =>
      other.call('POST', '/reorder', { path: '/de/b/', side: 'before', sibling: '/de/über/' }),
    )
    await site.patch('/about/', { fields: { price: 12 } })
    expect(await site.read('/de/über/')).toMatchObject({ sort: 1, fields: { price: 12 } })
  })

  it('stays as a translation changes its template, and is not given to a field of another type', async () => {
    const site = await translatedSite()
    await site.put('/de/über/', { template: 'product' })
    await site.put('/fa/x/', { template: 'plain', translationOf: '/about/', fields: { price: 1 } })
    await site.put('/fa/x/', { fields: { price: 1 } })
    expect(await prices(site, '/about/', '/de/über/', '/fa/x/')).toEqual([10, 10, 10])

    await site.put('/fa/x/', { template: 'quoted', fields: { price: 'Ask' } })
    await site.patch('/about/', { fields: { price: 12 } })
    expect(await prices(site, '/about/', '/fa/x/')).toEqual([12, 'Ask'])
  })

  it('goes through an upgrade of the template, in pages, drafts and the trash', async () => {
    const siteAt = (version) =>
      polyglot({
        languages: { ...LANGUAGES, it: '/it/' },
        templates: [
          defineTemplate({
            name: 'page',
            version,
            fields: { price: field.number({ shared: true }) },
            upgrade: ({ price }) => ({ price: price * 100 }),
          }),
        ],
      })
    const old = siteAt(1)
    await old.import([
      { path: '/', fields: { price: 10 } },
      ...['/de/', '/fa/'].map((path) => ({ path, translationOf: '/' })),
    ])
    const [german, persian] = await Promise.all(['/de/', '/fa/'].map(old.read))
    await saveDraft(old, german, { fields: { price: 10 } })
    await old.call('DELETE', '/pages/fa/?trash=true')

    const site = siteAt(2)
    expect((await translate(site, '/', 'it')).fields.price).toBe(1000)
    await site.patch('/', { fields: { price: 1200 } })
    await site.call('POST', `/trash/${persian.id}/restore`, {})
    await site.call('POST', `/drafts/${german.id}/publish`, {
      version: (await site.call('GET', `/drafts/${german.id}`)).draft.version,
    })
    expect(await prices(site, '/', '/de/', '/fa/', '/it/')).toEqual([1200, 1200, 1200, 1200])
  })

  it('refuses too much at once, and holds up no other schedule by that', async () => {
    const clock = skippingClock()
    const site = await translatedSite()
    const schedule = async (path, price) => {
      const page = await site.read(path)
      await saveDraft(site, page, { fields: { price } })
      await site.call('POST', `/drafts/${page.id}/publish`, {
        version: 'a',
        at: new Date(Date.now() + 60_000).toISOString(),
      })
    }
    await site.import(
      ['/a/', '/b/', '/c/'].flatMap((path) => [
        { path },
        { path: `/de${path}`, translationOf: path },
      ]),
    )
    for (const [index, path] of ['/a/', '/b/', '/c/'].entries()) await schedule(path, index + 1)
    await env.DB.prepare(
      "UPDATE pages SET bytes = iif(key = '/de/a/', 11e6, 6e6) WHERE key GLOB '/de/[abc]/'",
    ).run()
    expect(
      await site.refusal('POST', '/import', {
        pages: ['/b/', '/c/'].map((path) => ({
          path,
          template: 'page',
          title: '',
          fields: { price: 9 },
        })),
      }),
    ).toMatch(/^413 pages.1.fields: .* at most 10 MB of translations/)
    clock.advance(61_000)
    for (let minute = 0; minute < 4; minute++) await site.cron().then(settle)
    const { pages } = await site.call('GET', '/drafts')
    expect(Object.fromEntries(pages.map(({ path, problem }) => [path, problem]))).toEqual({
      '/a/': expect.stringContaining('at most 10 MB'),
    })
    expect(await prices(site, '/de/b/', '/de/c/')).toEqual([2, 3])
  })

  it('reaches a translation in the trash', async () => {
    const site = await translatedSite()
    const { id } = await site.read('/de/über/')
    await site.call('DELETE', '/pages/de/über/?trash=true')
    await site.patch('/about/', { fields: { price: 12 } })
    await site.call('POST', `/trash/${id}/restore`, {})
    expect(await prices(site, '/de/über/')).toEqual([12])
  })

  it('is named by the check where it has two values', async () => {
    const site = await translatedSite()
    await env.DB.prepare(`UPDATE pages SET fields = '{"price":3}' WHERE key = '/de/über/'`).run()
    expect((await site.call('GET', '/check')).findings).toEqual([
      {
        page: '/de/über/',
        path: 'fields.price',
        message: 'It is shared, but /about/ has another value',
      },
    ])
  })
})

describe('an import', () => {
  async function recorded(site, ...batches) {
    const { id } = await site.call('POST', '/imports', {
      fingerprint: crypto.randomUUID(),
      label: '',
    })
    for (const [pages, upcoming] of batches)
      await site.call('POST', '/import', {
        import: id,
        upcoming,
        pages: pages.map((page) => ({ template: 'page', title: page.path, ...page })),
      })
    return async () => {
      const steps = []
      do steps.push(await site.call('POST', `/imports/${id}/undo`))
      while (steps.at(-1).remaining > 0)
      return steps
    }
  }

  it('links a page to an original that a later request brings', async () => {
    const site = await translatedSite()
    await recorded(
      site,
      [[{ path: '/de/a/', translationOf: '/a/' }], [{ path: '/a/' }]],
      [[{ path: '/a/', fields: { price: 4 } }]],
    )
    expect([await setOf(site, '/a/'), await prices(site, '/de/a/')]).toEqual([
      ['/a/*', '/de/a/'],
      [4],
    ])
  })

  it('is undone with its links and its shared values, but not with a link that was made since', async () => {
    const site = await translatedSite()
    await site.import([{ path: '/fa/x/' }, { path: '/b/' }, { path: '/de/b/' }])
    const undo = await recorded(site, [
      [
        { path: '/about/', fields: { price: 20 } },
        { path: '/fa/x/', translationOf: '/about/' },
        { path: '/de/b/', title: 'Neu' },
      ],
    ])
    await site.patch('/de/b/', { translationOf: '/b/' })
    expect(await prices(site, '/de/über/', '/fa/x/')).toEqual([20, 20])
    await undo()
    expect([
      await setOf(site, '/about/'),
      await prices(site, '/de/über/'),
      await setOf(site, '/b/'),
    ]).toEqual([['/about/*', '/de/über/'], [10], ['/b/*', '/de/b/']])
  })

  it('refuses a translation in the language of an original that is still to come', async () => {
    const site = await translatedSite()
    const pages = [{ path: '/b/', template: 'page', title: '', translationOf: '/a/' }]
    expect(await site.refusal('POST', '/import', { pages, upcoming: [{ path: '/a/' }] })).toContain(
      '/b/ and /a/ would both be',
    )
  })

  it('restricts a new translation as its original is, unless it names its own access', async () => {
    const site = await translatedSite()
    await site.patch('/about/', { access: ['member'] })
    const { notes } = await site.import([
      { path: '/about/a/' },
      { path: '/about/a/b/' },
      { path: '/de/a/b/', translationOf: '/about/a/b/' },
      { path: '/de/a/', translationOf: '/about/a/' },
      { path: '/fa/a/', translationOf: '/about/a/', access: [] },
    ])
    expect(notes.map(({ path, note }) => `${path} ${note}`)).toEqual([
      '/de/a/ access: It is restricted to member, as /about/a/ is',
    ])
    expect(await Promise.all(['/de/a/', '/de/a/b/', '/fa/a/'].map(site.status))).toEqual([
      403, 403, 200,
    ])
  })

  it('is undone whole where its own pages have shared values with each other, and outdates nothing', async () => {
    const site = await translatedSite()
    const about = { path: '/about/', title: 'New', fields: { price: 20 } }
    const undo = await recorded(
      site,
      [[{ path: '/de/über/', title: 'Neu' }]],
      [[about, { path: '/fa/x/', translationOf: '/about/' }]],
    )
    expect(await undo()).toMatchObject([{ restored: 2, deleted: 1, kept: [] }])
    expect([await setOf(site, '/about/'), await site.read('/de/über/')]).toMatchObject([
      ['/about/*', '/de/über/'],
      { title: '/de/über/', fields: { price: 10 } },
    ])
  })

  it('is undone with the mark that it gave a translation in the trash', async () => {
    const site = await translatedSite()
    const { id } = await site.read('/de/über/')
    await site.call('DELETE', '/pages/de/über/?trash=true')
    const undo = await recorded(site, [[{ path: '/about/', title: 'New', fields: { price: 20 } }]])
    await undo()
    await site.call('POST', `/trash/${id}/restore`, {})
    expect(await setOf(site, '/about/')).toEqual(['/about/*', '/de/über/'])
    expect(await prices(site, '/de/über/')).toEqual([10])
  })

  it('is undone without a price that an editor has given the original since', async () => {
    const site = await translatedSite()
    const undo = await recorded(site, [[{ path: '/de/über/', title: 'Neu' }]])
    await site.patch('/about/', { fields: { price: 30 } })
    await undo()
    expect([
      (await site.read('/de/über/')).title,
      await prices(site, '/about/', '/de/über/'),
    ]).toEqual(['/de/über/', [30, 30]])
  })

  it('takes an export whose original is gone, and gives its id to no other page', async () => {
    const site = await translatedSite()
    await site.import([
      { path: '/de/a/', id: 50, rev: 3, translationOf: 70 },
      { path: '/fa/a/', id: 51, rev: 1, translationOf: 70 },
    ])
    expect([await setOf(site, '/de/a/'), (await site.put('/new/')).id]).toEqual([
      ['/de/a/', '/fa/a/'],
      71,
    ])
  })
})
