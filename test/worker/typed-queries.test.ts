import { createWorker, defineBlock, defineTemplate, field, selector } from 'flexedge'
import { describe, expect, it, vi } from 'vitest'
import { moduleSite } from '../support/modules.ts'
import { saveDraft, startSite } from '../support/site.ts'

const post = defineTemplate({
  name: 'post',
  fields: {
    date: field.date({ public: true }),
    size: field.number(),
    lead: field.text({ searchable: true }),
    author: field.page({ templates: () => [author], localized: true }),
    named: field.page({ templates: ['author'] }),
    content: field.blocks({
      blocks: [
        defineBlock({
          name: 'team',
          fields: { people: field.pages({ templates: () => [author] }) },
        }),
      ],
    }),
  },
  render: ({ fields }) =>
    `${fields.author?.fields.bio}|${fields.named?.title}|${[...fields.content][0]?.fields.people.length}`,
})
const author = defineTemplate({
  name: 'author',
  fields: { bio: field.text(), favourite: field.page({ templates: [post] }) },
  render: ({ fields }) => fields.favourite?.fields.date,
})
const event = defineTemplate({
  name: 'event',
  fields: { date: field.date(), size: field.text(), lead: field.text({ searchable: true }) },
  render: () => '',
})

const PAGES = [
  { path: '/' },
  { path: '/ada/', template: 'author', title: 'Ada', fields: { bio: 'Counts', favourite: '/b/' } },
  {
    path: '/a/',
    template: 'post',
    fields: {
      ...{ date: '2026-01-01', size: 9, lead: 'Oak', author: '/ada/', named: '/ada/' },
      content: [{ type: 'team', fields: { people: ['/ada/'] } }],
    },
  },
  { path: '/b/', template: 'post', fields: { date: '2026-03-01', size: 10, lead: 'Oak and ash' } },
  { path: '/ü/', template: 'event', fields: { date: '2026-02-01', size: 'large', lead: 'Oak' } },
  { path: '/ü/c/', template: 'post', status: 'unpublished', fields: { lead: 'Oak' } },
]

/** `ask` gives what a function returns as the home page's `load`. */
async function typedSite(settings = {}, more = {}) {
  let load
  let answer
  const page = defineTemplate({
    name: 'page',
    cache: false,
    async load(page, ctx) {
      answer = await Promise.try(load, ctx, page).catch((error) => error.message)
    },
    render: () => '',
  })
  const site = startSite(
    { templates: [page, post, author, event], roles: ['member'], ...more },
    settings,
  )
  await site.import(PAGES)
  async function ask(given) {
    load = given
    await site.text('/')
    return answer
  }
  return { ...site, ask }
}

const paths = (pages) => pages.map(({ path }) => path).join(' ')

describe('a query with templates before its selector', () => {
  it('finds only their pages, in each of its forms', async () => {
    const { ask } = await typedSite()
    const found = await ask(async (ctx, page) => {
      const all = await page.children()
      const { pages, total } = await ctx.paginate(post, 'sort=-date, limit=1')
      return [
        paths(await ctx.find(post)),
        paths(await ctx.find([post, event], 'sort=-date')),
        paths(await ctx.find([], '')),
        paths(await ctx.find(post, selector`lead=${'Oak, template=event'}|Oak`)),
        paths(await ctx.find(post, '(template=event), (size=9)')),
        paths(await page.children(event)),
        paths(await all.first().references(post, '', 'author')),
        paths(await all.first().references('', 'named')),
        paths(await all.first().references(event)),
        paths(all.find(post, 'size>9')),
        await ctx.count(post, 'include=all'),
        [paths(pages), total],
        (await ctx.facets(event, '', ['size'])).size,
      ]
    })
    expect(found).toEqual([
      ...['/a/ /b/', '/b/ /ü/ /a/', '', '/a/', '/a/', '/ü/', '/a/', '/a/', '', '/b/'],
      2,
      ['/b/', 2],
      [{ value: 'large', label: 'large', count: 1 }],
    ])
  })

  it('settles the type of a field that templates disagree on, and counts positions in the selector alone', async () => {
    const { ask } = await typedSite()
    expect(await ask(async (ctx) => paths(await ctx.find(post, 'sort=-size')))).toBe('/b/ /a/')
    expect(await ask((ctx) => ctx.find(() => [post]))).toContain(
      'Expected a template, and got function',
    )
    expect(await ask((ctx) => ctx.count(post, selector`size=${'many'}`))).toBe(0)
    expect(await ask((ctx) => ctx.find('sort=-size'))).toContain('different types')
    expect(await ask((ctx) => ctx.find(post, 'sort=dtae'))).toMatch(
      /^Unknown field "dtae" \(did you mean "date"\?\), at character 6 /,
    )
  })

  it('gives search hits their pages in one more round trip, with only the public fields of a restricted one', async () => {
    const site = await typedSite()
    const hits = async (ctx, templates, ...others) =>
      (await ctx.search(templates, ...others)).hits.map(({ url, page }) => [
        url,
        page.fields.date,
        page.fields.lead,
      ])
    expect(await site.ask((ctx) => hits(ctx, event, 'oak'))).toEqual([
      ['/%C3%BC/', '2026-02-01', 'Oak'],
    ])
    expect(await site.ask((ctx) => hits(ctx, post, 'oak', { within: 'size<10' }))).toEqual([
      ['/a/', '2026-01-01', 'Oak'],
    ])
    expect(await site.ask((ctx) => hits(ctx, post, ''))).toEqual([])

    const trips = async (...query) =>
      (await site.calls(() => site.ask((ctx) => ctx.search(...query)))).length
    expect(await trips(post, 'and')).toBe((await trips('ash', { within: 'template=post' })) + 1)

    await site.patch('/b/', { title: 'Walnut', access: ['member'] })
    expect(await site.ask((ctx) => hits(ctx, post, 'walnut'))).toEqual([['/b/', '2026-03-01', '']])
    await site.patch('/b/', { concealed: true })
    expect(await site.ask((ctx) => hits(ctx, post, 'walnut'))).toEqual([])
  })
})

describe('a reference field with templates', () => {
  it('lets two templates refer to each other, refuses other targets, and describes them by name', async () => {
    const site = await typedSite()
    expect([await site.text('/a/'), await site.text('/ada/')]).toEqual([
      'Counts|Ada|1',
      '2026-03-01',
    ])
    const refused = await site.api('PATCH', '/pages/b/', { fields: { author: '/a/' } })
    expect((await refused.json()).detail).toContain(
      'has the wrong template: expected one of "author"',
    )
    const { templates } = await site.call('GET', '/schema')
    expect(templates[1].fields.find(({ name }) => name === 'author').templates).toEqual(['author'])
  })

  it('gives no target that has since got another template, and says so before and after', async () => {
    const site = await typedSite()
    await site.text('/a/')
    const ada = await site.read('/ada/')
    await saveDraft(site, ada, { title: 'Ada' })
    const lost = [
      {
        kind: 'links',
        total: 1,
        pages: [{ path: '/a/' }],
        message: expect.stringContaining('does not take the new template'),
      },
    ]
    expect(
      (await site.call('POST', '/impact', { changes: [{ id: ada.id, publish: true }] })).impact,
    ).toMatchObject(lost)
    expect((await site.put('/ada/', { title: 'Ada' })).impact).toMatchObject(lost)

    expect(await site.text('/a/')).toBe('undefined|Ada|0')
    expect(
      (await site.call('GET', '/check')).findings.filter(({ page }) => page === '/a/'),
    ).toMatchObject([
      {
        path: 'fields.author',
        message: expect.stringContaining('does not take its template "page"'),
      },
      { path: 'fields.content.0.fields.people.0' },
    ])
    await site.put('/ada/', { template: 'author', title: 'Ada', fields: { bio: 'Back' } })
    expect(await site.text('/a/')).toBe('Back|Ada|1')
  })

  it('names only the pages that lose such a target, and leaves the settings of other fields alone', async () => {
    const own = field.text({ templates: [{ label: 'A' }], presets: 1 })
    const note = defineTemplate({
      name: 'note',
      fields: { own, author: field.page(), host: field.page({ templates: [event] }) },
    })
    const site = await typedSite(
      {},
      { templates: [defineTemplate({ name: 'page' }), post, author, event, note] },
    )
    await site.put('/b/', { template: 'post', fields: { named: '/ada/' } })
    await site.put('/note/', { template: 'note', fields: { author: '/ada/' } })
    expect((await site.put('/ada/', {})).impact).toMatchObject([
      { pages: [{ path: '/a/' }], total: 1 },
    ])
    // It was lost already.
    expect((await site.put('/ada/', { template: 'note' })).impact).toBeUndefined()
    expect((await site.call('GET', '/schema')).templates.at(-1).fields[0]).toMatchObject(
      own.settings,
    )
  })

  it('keeps the original where its translation has another template', async () => {
    const site = await typedSite({}, { languages: { en: '/', de: '/de/' } })
    await site.import([
      { path: '/de/', translationOf: '/' },
      { path: '/de/ada/', template: 'event', translationOf: '/ada/' },
      { path: '/de/a/', template: 'post', fields: { author: '/ada/' } },
    ])
    expect(await site.text('/de/a/')).toMatch(/^Counts\|/)
  })

  it('names the cure for a template that is not defined yet', () => {
    const fields = { author: field.page({ templates: [undefined] }) }
    expect(() => createWorker({ templates: [defineTemplate({ name: 'post', fields })] })).toThrow(
      /"author".*got undefined.*templates: \(\) =>/,
    )
  })
})

it('makes a copy of a template with `with`, whose tree rules take templates', async () => {
  const blog = defineTemplate({ name: 'blog', fields: { motto: field.text() } })
  const site = startSite({
    templates: [
      blog.with({
        fields: { intro: field.text() },
        children: { templates: [event], sort: '-date' },
        load: (page) => page.children(event),
        render: ({ fields }, _ctx, events) => `${fields.motto}${fields.intro} ${paths(events)}`,
      }),
      event.with({ parents: [blog] }),
    ],
  })
  await site.import([
    { path: '/', template: 'blog', fields: { motto: 'A', intro: 'B' } },
    ...[1, 2].map((day) => ({
      path: `/${day}/`,
      template: 'event',
      fields: { date: `2026-01-0${day}` },
    })),
  ])
  expect([await site.text('/'), blog.render]).toEqual(['AB /2/ /1/', undefined])
  expect(await site.call('POST', '/pages', { parent: '/', title: 'New' })).toMatchObject({
    template: 'event',
  })
  expect((await site.api('PUT', '/pages/1/a/', { template: 'event', title: 'A' })).status).toBe(422)
  expect((await site.call('GET', '/schema')).templates).toMatchObject([
    { children: { templates: ['event'], sort: '-date' } },
    { parents: ['blog'] },
  ])
})

it("sorts children by their own template's field, whatever type others give that name", async () => {
  const page = defineTemplate({
    name: 'page',
    children: { templates: [post], sort: '-size' },
    load: (page) => page.children(),
    render: (_page, _ctx, found) => paths(found),
  })
  const site = startSite({ templates: [page, post, author, event] })
  await site.import([
    { path: '/' },
    ...[9, 10].map((size) => ({ path: `/${size}/`, template: 'post', fields: { size } })),
  ])
  expect(await site.text('/')).toBe('/10/ /9/')
})

it('takes a template that is frozen or of a class, whose copy is still restricted', async () => {
  class Page {
    name = 'page'
    #text = 'Own'
    render() {
      return this.#text
    }
  }
  class Lesson {
    name = 'lesson'
    get access() {
      return ['member']
    }
  }
  const frozen = defineTemplate(Object.freeze({ name: 'frozen', render: () => 'Frozen' }))
  const site = startSite({
    roles: ['member'],
    templates: [
      defineTemplate(new Page()),
      defineTemplate(new Lesson()).with({ render: () => 'Secret' }),
      frozen,
      { ...frozen, name: 'spread' }.with({ render: () => 'Spread' }),
    ],
  })
  await site.import([
    { path: '/' },
    ...['lesson', 'frozen', 'spread'].map((template) => ({ path: `/${template}/`, template })),
  ])
  expect([
    await site.text('/'),
    await site.status('/lesson/'),
    await site.text('/frozen/'),
    await site.text('/spread/'),
  ]).toEqual(['Own', 403, 'Frozen', 'Spread'])
})

it('warns where a site lists a template, and not its copy that renders', async () => {
  const [listed, copied] = ['listed', 'copied'].map((name) => defineTemplate({ name }))
  const render = () => ''
  const whole = listed.with({ render }).with({ name: 'whole' })
  const base = defineTemplate({ name: 'base' })
  whole.with({ render })
  const site = startSite({
    templates: [listed, copied.with({ render }), whole, base, base.with({ name: 'other', render })],
  })
  expect((await site.call('GET', '/check/code')).warnings).toEqual([
    expect.stringMatching(/"listed" has no render.*Pass the copy to createWorker/),
  ])
})

describe('a misspelling that the compiler cannot see', () => {
  const MISTAKES = [
    [['template=psot'], 'The site has no template "psot" (did you mean "post"?)'],
    [[{ name: 'evnet' }], 'The site has no template "evnet" (did you mean "event"?)'],
    [[author, selector`sort=date`], 'The template "author" has no field "date"'],
  ]

  it('is a warning under `npm start`, and none on a live site', async () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
    const askAll = async ({ ask }) => {
      for (const [query] of MISTAKES) await ask((ctx) => ctx.find(...query))
      await ask((ctx) => ctx.find([post, event], selector`template=${'typed'}, date>2026-01-01`))
      await ask((ctx, page) =>
        [ctx.pageUrl(1), page.references(post, '', 'content.team.people')].at(-1),
      )
      await ask((ctx) => ctx.find(post, 'author.bio=a, sort=date'))
    }
    await askAll(await typedSite())
    await moduleSite().run(({ pages, queue }) => [
      queue('*.onChnage'),
      pages.count('template=pgae'),
    ])
    expect(warn).not.toHaveBeenCalled()
    await askAll(await typedSite({ FLEXEDGE_DEV: 'true' }))
    expect(warn.mock.calls).toEqual(MISTAKES.map(([, message]) => [`On /: ${message}`]))
  })

  it('is a warning for the field of references(), and so is a page number without `paginated`', async () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
    const { ask } = await typedSite({ FLEXEDGE_DEV: 'true' })
    await ask(async (ctx, page) => [await page.references('', 'autor'), ctx.pageUrl(2)])
    expect(warn.mock.calls.flat()).toEqual([
      'On /: The site has no reference field "autor" (did you mean "author"?)',
      'On /: ctx.pageUrl() needs paginated: true on the template',
    ])
  })

  it('is named by `flexedge check`, in declarations and in a render', async () => {
    const page = defineTemplate({
      name: 'page',
      fields: { host: field.page({ templates: ['athor'] }) },
      children: { templates: ['author'], sort: 'date' },
      parents: ['pgae'],
      load: (_page, ctx) => ctx.find('template=psot'),
      render: () => '',
    })
    const site = startSite({ templates: [page, post, author] })
    await site.put('/', {})
    expect((await site.call('GET', '/check/code')).warnings).toEqual([
      'The template "page" names the template "pgae", which the site lacks (did you mean "page"?)',
      'The template "page" has a bad sort for its children: The template "author" has no field "date"',
      'The field "host" of "page" names the template "athor", which the site lacks (did you mean "author"?)',
    ])
    expect((await site.call('GET', '/check/code?after=page')).warnings).toEqual([
      'On /: The site has no template "psot" (did you mean "post"?)',
    ])
  })

  it("is a warning in a module's selector too", async () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
    const site = moduleSite([], {}, { FLEXEDGE_DEV: 'true' })
    await site.run(({ pages }) => pages.count('template=pgae'))
    expect(warn.mock.calls).toEqual([[expect.stringContaining('(did you mean "page"?)')]])
    await expect(site.run(({ pages }) => pages.find(post))).rejects.toThrow('pages.of(template)')
  })
})
