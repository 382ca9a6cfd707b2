import { createWorker, defineBlock, defineTemplate, field, selector, TextIndex } from 'flexedge'
import { contentRenderer, heading, ruler, text } from 'flexedge/uikit'
import { describe, expect, it } from 'vitest'
import vectors from '../fixtures/page-fields.json'
import { settle } from '../support/background.ts'
import { coldShop, pathsOf, shop, shopPages } from '../support/shop.ts'
import { block, coldExample, dump, exampleSite, startSite } from '../support/site.ts'

const TABLE = '/products/oak-table/'
const idOf = (path) => shopPages.find((page) => page.path === path).id
const patch = (site, path, body) => site.api('PATCH', `/pages${path}`, body)

/** A value in the form that ProcessWire's answers were recorded in. */
function recorded(value) {
  if (value === null) return false
  if (value?.first) return { type: 'PageArray', pages: pathsOf(value) }
  if (value?.id === 0) return { type: 'NullPage', id: 0 }
  return value?.id ? { type: 'Page', page: value.path } : (value ?? null)
}

describe("ProcessWire's answers", () => {
  const OPERATIONS = {
    get: recorded,
    string: (value) => String(value ?? ''),
    truthy: Boolean,
    first: (list) => recorded(list.first()),
    last: (list) => recorded(list.last()),
    count: (list) => list.length,
    'get-property': (page, name) => page[name],
    each: (list, template) => String(list.each(template)),
    implode: (list, ...args) => list.implode(...args),
    explode: (list, name) => list.map((page) => page[name]),
    find: (list, text) => recorded(list.find(text)),
    has: (list, wanted) => list.has(wanted),
  }
  /** Where Flexedge differs on purpose. docs/selectors.md gives the rules. */
  const DIFFERENCES = {
    'get-property title': '',
    'each {categories};': 'Furniture, Seating;Textiles;Indoor Lighting;',
    'each {categories.title};': 'Furniture, Seating;Textiles;Indoor Lighting;',
    'each title': 'titletitletitle',
    'implode title': 'Oak ChairtitleWool RugtitleRed Lamp',
    'find color=Red': { type: 'PageArray', pages: ['/products/red-lamp/'] },
    'has 1018': true,
  }

  it('for reading a field in a render', async () => {
    const site = await shop()
    for (const { page, field, op, args, expect: observed } of vectors.reads.filter(
      (each) => each.formatted,
    )) {
      const got = await site.inside(page, async ({ fields }, ctx) =>
        op === 'find-pages-with'
          ? { type: 'PageArray', pages: pathsOf(await ctx.find(args[0] + fields[field])).sort() }
          : OPERATIONS[op](fields[field], ...args),
      )
      if (op === 'find-pages-with') observed.pages.sort()
      expect
        .soft(got, `${page} ${field} ${op} ${args}`)
        .toEqual(DIFFERENCES[`${op} ${args}`] ?? observed)
    }
  })

  it('for what references a page', async () => {
    const site = await shop()
    const unpublished = pathsOf(shopPages.filter(({ status }) => status === 'unpublished'))
    const visible = (paths) => paths.filter((path) => !unpublished.includes(path))
    const mapped = (groups, change) =>
      Object.fromEntries(Object.entries(groups).map(([name, group]) => [name, change(group)]))
    for (const { target, selector, field, expect: observed } of vectors.references) {
      const { fields } = await (await site.api('GET', `/references${target}`)).json()
      if (field === true && (selector === 'include=all' || unpublished.includes(target)))
        expect(mapped(fields, pathsOf)).toEqual(observed)
      if (unpublished.includes(target)) continue
      const got = await site.inside(target, async (page) =>
        field === true
          ? mapped(await page.referencesByField(selector), (list) => pathsOf(list).sort())
          : pathsOf(await page.references(selector, field || undefined)).sort(),
      )
      expect
        .soft(got, `${target} ${selector}`)
        .toEqual(field === true ? mapped(observed, visible) : visible(observed))
    }
  })

  const ACTIONS = {
    delete: (site, path) => site.remove(path),
    unpublish: (site, path) => patch(site, path, { status: 'unpublished' }),
    'unpublish-publish': async (site, path) =>
      (await ACTIONS.unpublish(site, path)) && patch(site, path, { status: 'published' }),
    hide: (site, path) => patch(site, path, { status: 'hidden' }),
    rename: (site, from) => site.api('POST', '/move', { from, to: '/products/renamed/' }),
    move: (site, from) => site.api('POST', '/move', { from, to: '/about/oak-chair/' }),
  }

  it.each(vectors.lifecycle.filter(({ action }) => action in ACTIONS))(
    'after $action of $target',
    async ({ action, target, targetId, page, after }) => {
      const site = await shop()
      await ACTIONS[action](site, target)
      for (const [name, expected] of Object.entries(after)) {
        expect({
          storedIds: [(await site.read(page)).fields[name] ?? []].flat(),
          value: await site.inside(page, ({ fields }) => recorded(fields[name])),
          stillFoundById: (await site.find(`${name}=${targetId}`)).includes(page),
        }).toEqual(expected)
      }
      await site.put(page, await site.read(page))
    },
  )

  it.each(vectors.writes.filter(({ group }) => group === 'restriction'))(
    'refuses by name what $settings drops',
    async ({ page, field: name, settings, steps, stored }) => {
      const templates = settings.template_ids ?? (settings.template_id && [settings.template_id])
      const restricted = {
        templates,
        parent: settings.parent_id,
        selector: settings.findPagesSelector,
      }
      const site = coldShop({
        [name]: name === 'owner' ? field.page(restricted) : field.pages(restricted),
      })
      await shop()
      const given = steps[0][1].pages ?? steps[0][1]
      const { errors = [] } = await (await patch(site, page, { fields: { [name]: given } })).json()
      const dropped = [given].flat().filter((path) => !stored.includes(path))
      expect(errors.map(({ message }) => /^The page (\S+) (has|is|does)/.exec(message)[1])).toEqual(
        dropped,
      )
    },
  )
})

describe('writing references', () => {
  it('takes ids and paths, keeps the order, and counts the later of two mentions', async () => {
    const site = await shop()
    const { fields } = await site.put('/new/', {
      template: 'post',
      fields: { related: [1020, '/Products/Red-Lamp', 1030, '/products/blue-lamp/'] },
    })
    expect(fields.related).toEqual([1019, 1030, 1020])
  })

  it('refuses a self-reference and a violation among new pages, changing nothing', async () => {
    const site = await exampleSite()
    const before = await dump()
    const pages = [
      {
        path: '/a/',
        template: 'product',
        title: 'A',
        fields: { related: ['/a/'], categories: ['/categories/tables/', '/b/'] },
      },
      { path: '/b/', template: 'page', title: 'B' },
    ]
    expect((await (await site.api('POST', '/import', { pages })).json()).errors).toEqual([
      {
        path: 'pages.0.fields.categories.1',
        message: 'The page /b/ has the wrong template: expected one of "category"',
      },
      { path: 'pages.0.fields.related.0', message: 'The page /a/ cannot reference itself' },
    ])
    expect(await dump()).toEqual(before)
  })

  it('fails at start-up on a restriction that cannot be read', () => {
    const templates = [
      defineTemplate({ name: 'page', fields: { link: field.page({ selector: 'colour=red' }) } }),
    ]
    expect(() => createWorker({ templates })).toThrow(
      '"link" has a bad restriction: Unknown field "colour"',
    )
  })

  it('adds to and removes from one field, keeping unpublished targets and all else', async () => {
    const site = await shop()
    const path = '/products/desk-lamp-xl/'
    const before = await site.read(path)
    const after = await (
      await patch(site, path, {
        add: { categories: ['/categories/outdoor/', 1035] },
        remove: { categories: ['/categories/furniture/', 99] },
      })
    ).json()
    expect(after.fields).toEqual({ ...before.fields, categories: [1040, 1036, 1035] })
    expect((await (await patch(site, path, { add: { price: [1] } })).json()).errors[0].path).toBe(
      'add.price',
    )
  })

  it('loses none of several concurrent additions', async () => {
    const site = await shop()
    const ids = [1020, 1021, 1023, 1024, 1025, 1026]
    await Promise.all(ids.map((id) => patch(site, TABLE, { add: { related: [id] } })))
    expect((await site.read(TABLE)).fields.related.slice(3).sort()).toEqual(ids)
  })

  it('leaves none dangling when a whole branch is deleted', async () => {
    const site = await shop()
    await site.remove('/products/?recursive=true')
    expect((await site.read('/blog/timber-care/')).fields).toMatchObject({
      related: [1048],
      featured: null,
    })
    expect(await site.find('related.count=1')).toEqual(['/blog/timber-care/'])
    expect(await (await site.api('GET', '/export')).text()).not.toMatch(/[[,:]10(1[5-9]|2\d)\b/)
  })
})

it('loads a page with 500 references in one round trip', async () => {
  const related = Array.from({ length: 500 }, (_, n) => `/blog/p${499 - n}/`)
  await (await shop()).import([
    ...related.map((path) => ({ path, template: 'post' })),
    { path: '/hub/', template: 'post', fields: { related } },
  ])
  const site = coldShop()
  const calls = await site.calls(async () =>
    expect(await site.inside('/hub/', ({ fields }) => pathsOf(fields.related))).toEqual(related),
  )
  expect(calls).toHaveLength(1)
})

describe('a list of pages', () => {
  it('adds and removes by page, id, list and selector', async () => {
    const steps = await (await shop()).inside(
      TABLE,
      async ({ fields: { related, featured, owner } }, ctx) => {
        const lamps = await ctx.find('title*=lamp')
        return [
          () => related.add(owner).add(featured),
          () => related.add(lamps).add(1),
          () => related.remove(owner).remove(1),
          () => related.remove(lamps.find('color=blue')),
          () => related.remove(selector`price>${100}`),
          () => related.remove('name=red-lamp'),
        ].map((step) => String(step()))
      },
    )
    expect(steps).toEqual([
      '1022|1019|1042|1018',
      '1022|1042|1018|1019|1020|1021|1',
      '1022|1018|1019|1020|1021',
      '1022|1018|1019|1021',
      '1019|1021',
      '1021',
    ])
  })

  it('escapes its placeholders', async () => {
    const site = await shop()
    await patch(site, '/products/oak-chair/', { title: 'Q&A <b>"{url}"' })
    const printed = await site.inside(TABLE, ({ fields }) =>
      String(fields.related.find(`id=${idOf('/products/oak-chair/')}`).each('<a title="{title}">')),
    )
    expect(printed).toBe('<a title="Q&amp;A &lt;b&gt;&quot;{url}&quot;">')
  })

  it('says so when asked for what is not loaded', async () => {
    const site = await shop()
    const tooDeep = site.inside('/products/garden-bench/', ({ fields }) =>
      fields.related.find('related.related.price>0'),
    )
    await expect(tooDeep).rejects.toThrow('two deep')
  })
})

describe('moving', () => {
  const move = async (site, from, to) => (await site.api('POST', '/move', { from, to })).json()
  const landing = async (site, path) => {
    const { status, headers } = await site.fetch(path)
    return status === 301
      ? [headers.get('Location'), await site.status(headers.get('Location'))]
      : status
  }

  it('carries the subtree, keeps references, and redirects with segments and query', async () => {
    const site = await exampleSite()
    await site.text('/')
    expect(await move(site, '/catalogue/', '/about/Möbel')).toMatchObject({
      path: '/about/möbel/',
      rev: 2,
    })
    expect(await landing(site, '/Catalogue/wall-light?a=1')).toEqual([
      '/about/m%C3%B6bel/wall-light/?a=1',
      200,
    ])
    expect(await landing(site, '/catalogue/sort-title/page2')).toEqual([
      '/about/m%C3%B6bel/sort-title/page2',
      200,
    ])
    expect(await landing(site, '/catalogue/nothing/')).toBe(404)
    expect(await site.text('/')).toContain('<a href="/about/m%C3%B6bel/">Catalogue</a>')
    expect(await site.text('/sitemap.xml')).not.toContain('/catalogue/')

    await settle()
    const cold = coldExample()
    cold.d1.before = () => Promise.reject(new Error('D1 is down'))
    expect(await cold.text('/about/möbel/wall-light/')).toContain('/about/m%C3%B6bel/reading-lamp/')
    expect([await cold.text('/'), await cold.status('/catalogue/wall-light/')]).toEqual([
      expect.stringContaining('m%C3%B6bel'),
      503,
    ])
  })

  it('never chains or loops, and yields to a new page', async () => {
    const site = await shop()
    await move(site, '/about/', '/b/')
    await move(site, '/b/', '/blog/c/')
    await move(site, '/blog/c/contact/', '/d/')
    for (const path of ['/about/contact/', '/b/contact/', '/blog/c/contact/'])
      expect(await landing(site, path)).toEqual(['/d/', 200])
    await move(site, '/blog/c/', '/about/')
    expect([await landing(site, '/about/'), await landing(site, '/blog/c/')]).toEqual([
      200,
      ['/about/', 200],
    ])
    await site.put('/b/', { template: 'post' })
    await patch(site, '/d/', { status: 'unpublished' })
    expect([await landing(site, '/b/'), await landing(site, '/b/contact/')]).toEqual([200, 404])
    expect([
      await site.find('name=about'),
      await site.find('path=/blog/, children.count=7'),
    ]).toEqual([['/about/'], ['/blog/']])
  })

  it('takes a branch out of the sitemap when it moves under a hidden page', async () => {
    const site = await exampleSite()
    await move(site, '/guides/', '/imprint/guides/')
    expect(await site.text('/sitemap.xml')).not.toContain('guides')
  })

  it.each([
    ['/about/', '/about/workshop/x/', 422, 'below itself'],
    ['/', '/x/', 422, 'below itself'],
    ['/about/', '/guides/', 409, 'already has the path'],
    ['/about/', '/x/y/', 422, '/x/ does not exist'],
    ['/about/', '/api/', 422, 'reserved'],
    ['/api/', '/x/', 422, 'reserved'],
    ['/about/', 12, 422, 'Expected a path'],
    ['/_menu/', '/x/', 422, 'is a region'],
    ['/x/', '/y/', 404, 'No page'],
  ])('refuses %s to %s', async (from, to, status, message) => {
    expect(await move(await exampleSite(), from, to)).toMatchObject({
      status,
      detail: expect.stringContaining(message),
    })
  })
})

it('enumerates blocks: by any method, with or without a collector, and by iteration', async () => {
  const note = defineBlock({
    name: 'note',
    fields: { text: field.text() },
    shout: (block) => block.text.toUpperCase(),
    measure: (block, lengths) => lengths.push(block.text.length),
  })
  let content
  const page = defineTemplate({
    name: 'page',
    fields: {
      content: field.blocks({ renderer: contentRenderer, blocks: [note, heading, text, ruler] }),
    },
    render({ fields }) {
      content = fields.content
    },
  })
  const site = startSite({ templates: [page] })
  await site.put('/', {
    fields: {
      content: [
        block('note', 0, { text: 'ab' }),
        block('heading', 1, { text: ' 1 <b> &amp; 2 ' }),
        block('text', 0, { html: '<p>Fish&nbsp;&amp;\n <b>ch</b>ips</p><p>Tea<br>time</p>' }),
        block('ruler', 0, {}, { hidden: true }),
        block('note', 1, { text: 'hidden' }),
        block('note', 0, { text: 'c' }),
      ],
    },
  })
  await site.text('/')
  expect([
    content.invoke('shout'),
    content.invoke('measure', []),
    content.invoke('toString'),
  ]).toEqual(['ABC', [2, 1], ''])
  const index = content.invoke('searchText', new TextIndex())
  expect([index.blocks, index.text(' | ')]).toEqual([
    ['1 <b> &amp; 2', 'Fish & chips Tea time'],
    '1 <b> &amp; 2 | Fish & chips Tea time',
  ])
  expect([...content].map(({ type, depth }) => `${type}${depth}`)).toEqual([
    'note0',
    'heading1',
    'text0',
    'note0',
  ])
})
