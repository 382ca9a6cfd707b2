import { env } from 'cloudflare:workers'
import { createWorker, defineRegion, defineTemplate, field, html } from 'flexedge'
import { contentRenderer, text } from 'flexedge/uikit'
import { describe, expect, it } from 'vitest'
import { settle } from '../support/background.ts'
import { block, saveDraft, startSite } from '../support/site.ts'

const content = field.blocks({ renderer: contentRenderer, blocks: [text] })
const fields = { date: field.date(), see: field.pages(), content }
const regions = {
  settings: defineRegion('settings', {
    name: field.text({ default: 'Unnamed' }),
    contact: field.page(),
    footer: content,
  }),
}
const shared = {
  fields,
  regions,
  query: ['find'],
  load: (page, ctx) => (ctx.query.has('find') ? ctx.find(ctx.query.get('find')) : page.children()),
  render: (_page, _ctx, pages) => pages.implode(' '),
}
const definition = (hasRules = true) => ({
  templates: [
    defineTemplate({ ...shared, name: 'page' }),
    defineTemplate({
      ...shared,
      name: 'blog',
      children: hasRules ? { templates: ['post', 'page'], sort: '-date, title' } : undefined,
    }),
    defineTemplate({
      ...shared,
      name: 'post',
      ...(hasRules && { parents: ['blog'], children: { templates: [] } }),
    }),
    defineTemplate({
      name: 'imprint',
      regions,
      render: (_page, { regions: { settings } }) =>
        html`${settings.name}|${settings.contact?.url}|${settings.footer.render()}`,
    }),
  ],
})
const post = (name, date) => ({
  path: `/blog/${name}/`,
  title: name,
  template: 'post',
  fields: { date },
})

async function start() {
  const site = startSite(definition())
  await site.import([
    { path: '/' },
    { path: '/about/' },
    { path: '/blog/', template: 'blog' },
    post('b', '2026-01-01'),
    post('c', '2026-02-01'),
    post('a', '2026-01-01'),
  ])
  const refusal = async (...call) => (await (await site.api(...call)).json()).detail
  return { ...site, refusal }
}

describe('children and parents', () => {
  it('hold on every way by which a page gets to a place', async () => {
    const site = await start()
    const page = (template) => ({ template, title: 'x' })
    const { id } = await site.read('/blog/c/')
    await site.call('DELETE', '/pages/blog/c/?trash=true')
    const cases = [
      [['PUT', '/pages/x/', page('post')], /its parent must have "blog"/],
      [['PUT', '/pages/blog/x/', page('imprint')], /which accepts "post" or "page"/],
      [['PUT', '/pages/blog/a/x/', page('page')], /accepts no children/],
      [['PUT', '/pages/about/', page('post')], /its parent must have/],
      [['PUT', '/pages/blog/', page('page')], /Its child \/blog\/a\/ would not fit/],
      [['POST', '/pages', { ...page('post'), parent: '/' }], /its parent must have/],
      [['POST', '/move', { from: '/blog/a/', to: '/about/a/' }], /^to: .*its parent must have/],
      [['POST', `/trash/${id}/restore`, { parent: '/about/' }], /its parent must have/],
      [
        [
          'POST',
          '/import',
          {
            pages: [
              { ...page('post'), path: '/n/x/' },
              { ...page('page'), path: '/n/' },
            ],
          },
        ],
        /^pages.0.template/,
      ],
      [
        [
          'POST',
          '/import',
          {
            dryRun: true,
            pages: [{ ...page('post'), path: '/n/x/' }],
            upcoming: [{ path: '/n/', template: 'page' }],
          },
        ],
        /its parent must have/,
      ],
    ]
    for (const [call, message] of cases)
      expect(await site.refusal(...call), JSON.stringify(call)).toMatch(message)
    // A parent and its children can change together.
    await site.import(['/blog/', '/blog/a/', '/blog/b/'].map((path) => ({ path })))
  })

  it('give a new page its template, and leave regions alone', async () => {
    const site = await start()
    expect((await site.call('POST', '/pages', { parent: '/blog/', title: 'New' })).template).toBe(
      'post',
    )
    expect(await site.refusal('POST', '/pages', { parent: '/', title: 'New' })).toMatch(
      /^template: Required/,
    )
    const strict = startSite({
      templates: [defineTemplate({ name: 'page', regions, children: { templates: [] } })],
    })
    await strict.put('/_settings/', { template: '_settings' })
  })

  it('report the pages that were there before, which can still be edited, renamed and restored', async () => {
    await startSite(definition(false)).import([
      { path: '/' },
      { path: '/stray/', template: 'post' },
    ])
    const site = startSite(definition())
    await site.patch('/stray/', { title: 'Edited' })
    await site.call('POST', '/move', { from: '/stray/', to: '/renamed/' })
    expect((await site.call('GET', '/check')).findings).toMatchObject([
      { page: '/renamed/', path: 'template' },
    ])
    const { pages } = await site.call('GET', '/export')
    await site.remove('/renamed/')
    expect(await site.call('POST', '/import', { pages, lenient: true })).toMatchObject({
      created: 1,
    })
  })

  it('put the children in order wherever they are listed', async () => {
    const site = await start()
    const { id } = await site.read('/blog/')
    const titles = async (path) =>
      (await site.call('GET', path)).pages.map(({ title }) => title).join(' ')
    const lists = ['/blog/', '/about/?find=parent=/blog/', `/about/?find=parent=${id}`].map(
      site.text,
    )
    expect(
      await Promise.all([
        ...lists,
        titles('/outline?selector=parent=/blog/'),
        titles(`/pages?selector=parent=${id}`),
      ]),
    ).toEqual(Array(5).fill('c a b'))
    expect([await site.text('/?find=parent=/blog/,sort=sort'), await site.text('/')]).toEqual([
      'b c a',
      '/about/ /blog/',
    ])
    await site.patch('/blog/b/', { fields: { date: '2027-01-01' } })
    const calls = await site.calls(async () => expect(await site.text('/blog/')).toBe('b c a'))
    expect(calls.length).toBe(2)
    expect(
      await site.refusal('POST', '/reorder', {
        path: '/blog/a/',
        side: 'before',
        sibling: '/blog/b/',
      }),
    ).toMatch(/sorted by "-date, title"/)
    for (const sort of ['dat', 'see.title'])
      expect(() =>
        createWorker({ templates: [defineTemplate({ name: 'a', fields, children: { sort } })] }),
      ).toThrow(/"a" has a bad sort/)
  })
})

it('has settings in a region of plain fields, which refresh every page', async () => {
  const site = await start()
  await site.put('/imprint/', { template: 'imprint' })
  expect(await site.text('/imprint/')).toBe('Unnamed||')
  await site.put('/_settings/', {
    template: '_settings',
    fields: { name: 'A & B', contact: '/about/', footer: [block('text', 0, { html: 'Bye' })] },
  })
  const calls = await site.calls(async () =>
    expect(await site.text('/imprint/')).toBe('A &amp; B|/about/|Bye'),
  )
  expect(calls.length).toBe(1)
})

describe("a template's version", () => {
  const list = defineTemplate({
    name: 'list',
    load: (_page, ctx) => ctx.find('template=page, sort=id'),
    render: (_page, _ctx, pages) => pages.implode(' ', '{lead}:{price}'),
  })
  const first = {
    templates: [
      list,
      defineTemplate({
        name: 'page',
        fields: { subtitle: field.text(), price: field.text(), content },
        render: () => '',
      }),
    ],
  }
  // It is not safe to run twice, and it needs the blocks.
  const upgrade = ({ subtitle, price, content = [] }, from) => {
    if (subtitle === 'bad') throw new Error('No')
    return {
      lead: `${subtitle} from ${from} with ${content.length}`,
      price: Number.parseFloat(price) * 100,
      body: content,
    }
  }
  const second = {
    templates: [
      list,
      defineTemplate({
        name: 'page',
        version: 2,
        upgrade,
        fields: { lead: field.text({ searchable: true }), price: field.number(), body: content },
        render: ({ fields }) => html`${fields.lead}|${fields.price}|${fields.body.render()}`,
      }),
    ],
  }
  const old = {
    subtitle: 'Old',
    price: '2.50 €',
    content: [block('text', 0, { html: 'Text' }, { id: 'a' })],
  }
  const upgraded = { lead: 'Old from 1 with 1', price: 250, body: old.content }

  async function deployed() {
    const before = startSite(first)
    await before.put('/', { template: 'list' })
    const page = await before.put('/a/', { fields: old })
    await saveDraft(before, page, { fields: { ...old, subtitle: 'Draft' } })
    const { pages: backup } = await before.call('GET', '/export')
    return { site: startSite(second), before, page, backup }
  }

  it('upgrades a page wherever it is read, and for selectors', async () => {
    const { site, page } = await deployed()
    expect([await site.text('/a/'), await site.text('/')]).toEqual([
      'Old from 1 with 1|250|Text',
      'Old from 1 with 1:250',
    ])
    expect(await site.read('/a/')).toMatchObject({ version: 2, rev: 1 })
    expect([
      (await site.read('/a/')).fields,
      (await site.call('GET', `/revisions/${page.id}/1`)).fields,
    ]).toEqual([upgraded, upgraded])
    await site.cron()
    await settle()
    expect([
      (await site.call('GET', '/pages?selector=price>200')).total,
      (await site.call('GET', '/check')).findings,
    ]).toEqual([1, []])
    expect(await env.DOCUMENTS.get('page:/a/')).toContain('Old from 1')
  })

  it('upgrades once, whichever way the page is written next', async () => {
    const { site, page, backup } = await deployed()
    const fieldsOf = async (path) => (await site.read(path)).fields
    const copy = await site.call('POST', '/duplicate', { id: page.id })
    expect([
      await fieldsOf(copy.path),
      (await site.call('GET', `/drafts/${copy.id}`)).draft.content.fields.lead,
    ]).toMatchObject([{ price: 250 }, 'Draft from 1 with 1'])
    await site.call('POST', `/drafts/${page.id}/publish`, { version: 'a' })
    await site.patch('/a/', { title: 'Patched' })
    await site.put('/a/', await site.read('/a/'))
    expect(await fieldsOf('/a/')).toEqual({ ...upgraded, lead: 'Draft from 1 with 1' })

    await saveDraft(site, await site.read('/a/'), { fields: { lead: 'New', price: 1 } })
    await site.call('POST', `/drafts/${page.id}/publish`, { version: 'a', at: '2020-01-01' })
    await site.cron()
    await site.put('/b/', { fields: { lead: 'New', price: 1 } })
    await site.put('/c/', { version: 1, fields: old })
    expect([await fieldsOf('/a/'), await fieldsOf('/b/'), await fieldsOf('/c/')]).toEqual([
      { lead: 'New', price: 1 },
      { lead: 'New', price: 1 },
      upgraded,
    ])

    for (const lenient of [true, false]) {
      await site.call('POST', '/import', { pages: backup, lenient })
      expect(await fieldsOf('/a/')).toEqual(upgraded)
      await site.call('POST', '/import', { ...(await site.call('GET', '/export')), lenient })
      expect(await fieldsOf('/a/')).toEqual(upgraded)
    }
  })

  it('upgrades the draft of a tab that was open during the deploy, in the preview too', async () => {
    const { site, page } = await deployed()
    const content = {
      template: 'page',
      title: 'A',
      version: 1,
      fields: { ...old, subtitle: 'Tab' },
    }
    await site.call('PUT', `/drafts/${page.id}`, {
      version: 'b',
      replaces: ['a'],
      baseRev: 1,
      content,
    })
    const preview = await site.api('POST', `/drafts/${page.id}/preview`, content)
    expect(await preview.text()).toContain('Tab from 1 with 1|250|')
    const { draft } = await site.call('GET', `/drafts/${page.id}`)
    expect(draft.content).toEqual({
      ...content,
      version: 2,
      fields: { ...upgraded, lead: 'Tab from 1 with 1' },
    })
  })

  it('is refused where it is ahead of the code, unless the page has it already', async () => {
    const { site, before } = await deployed()
    await expect(site.put('/b/', { version: 3 })).rejects.toThrow('Expected at most 2')
    await site.put('/b/', {})
    expect(await before.patch('/b/', { title: 'Rolled back' })).toMatchObject({ version: 2 })
  })

  it('keeps a page whole whose upgrade throws, and reports it', async () => {
    const { site, before } = await deployed()
    await before.put('/bad/', { fields: { subtitle: 'bad' } })
    const saved = await site.patch('/bad/', { title: 'Edited' })
    expect([saved.version, saved.fields]).toEqual([undefined, { subtitle: 'bad' }])
    expect((await site.call('GET', '/check')).findings).toContainEqual(
      expect.objectContaining({ page: '/bad/', path: 'version' }),
    )
    await site.call('POST', `/drafts/${saved.id}/publish`, { version: null })
    expect((await site.read('/bad/')).version).toBe(undefined)
  })
})

it('duplicates a branch, whose inner references and links lead to the copies', async () => {
  const site = await start()
  const linking = {
    see: ['/blog/b/', '/about/', '/blog/'],
    content: [block('text', 0, { html: '<a data-page="/blog/c/">c</a>' })],
  }
  const a = await site.patch('/blog/a/', { fields: linking, access: ['editor'] })
  await saveDraft(site, a, { template: 'post', fields: a.fields })
  const copy = await site.call('POST', '/duplicate', {
    id: (await site.read('/blog/')).id,
    title: 'News',
    recursive: true,
  })
  const { pages } = await site.call('GET', '/pages?selector=parent=/news/,include=all,sort=sort')
  const [b, c, copyOfA] = pages
  expect([copy, ...pages].map(({ path, title, status }) => `${path} ${title} ${status}`)).toEqual([
    '/news/ News unpublished',
    '/news/b/ b unpublished',
    '/news/c/ c unpublished',
    '/news/a/ a unpublished',
  ])
  const expected = {
    see: [b.id, a.fields.see[1], copy.id],
    content: [{ fields: { html: `<a data-page="${c.id}">c</a>` } }],
  }
  expect([copyOfA, (await site.call('GET', `/drafts/${copyOfA.id}`)).draft.content]).toMatchObject([
    { access: ['editor'], fields: expected },
    { fields: expected },
  ])
  expect((await site.read('/blog/a/')).fields).toEqual(a.fields)
  expect(await site.refusal('POST', '/duplicate', { id: 1, recursive: true })).toMatch(/home page/)
})

it('duplicates 1,000 pages in one request, and refuses more', async () => {
  const site = await start()
  await site.import(
    Array.from({ length: 996 }, (_, n) => ({ ...post(`p${n}`), fields: { see: ['/blog/a/'] } })),
  )
  const { id } = await site.read('/blog/')
  await site.call('POST', '/duplicate', { id, title: 'Copy', recursive: true })
  expect((await site.call('GET', '/pages?selector=see=/copy/a/,include=all')).total).toBe(996)
  await site.import([post('last')])
  expect(await site.refusal('POST', '/duplicate', { id, recursive: true })).toMatch(
    /up to 1000 pages/,
  )
})
