import { env } from 'cloudflare:workers'
import { createWorker, defineBlock, defineField, defineTemplate, field, html } from 'flexedge'
import { contentRenderer, heading, menuLink } from 'flexedge/uikit'
import * as v from 'valibot'
import { describe, expect, it } from 'vitest'
import { png, upload } from '../support/images.ts'
import { block, blocksSite, startSite } from '../support/site.ts'

const demo = defineBlock({
  name: 'demo',
  title: 'Fields demo',
  renderer: contentRenderer,
  protected: true,
  summary:
    '{flex_label} [• {pictures.count} pictures, for {roles*name}, {notice}, {element}/{colour.title}]',
  fields: {
    email: field.site({ type: 'email' }),
    roles: field.site({ type: 'roles', label: 'Who may see them', columnWidth: 25 }),
    element: field.site({
      columnWidth: 25,
      setup: field.options({
        label: 'Element',
        options: { 1: 'p|Paragraph', 2: 'h2|Heading' },
        default: '1',
      }),
    }),
    notice: field.text({ hint: 'Plain text', required: true }),
    colour: field.options({
      options: { 1: { title: 'red', code: '#f00' }, 2: { title: 'green', code: '#0f0' } },
      default: '1',
    }),
    pictures: field.images('Pictures'),
  },
  render(block, ctx) {
    if (block.roles.some((role) => ctx.visitor.roles.includes(role))) {
      return block.pictures.map((each) => html`<img src="${each.size(300, 300).url}">`)
    }
    const tag = ctx.tag(block.element.value).setAttribute('style', `color:${block.colour.code}`)
    return html`${tag.open()}${block.notice} (${block.email})${tag.close()}`
  },
})

function demoSite({ map = { notice: 'headline' }, blocks = [demo], ...more } = {}) {
  const page = defineTemplate({
    name: 'page',
    query: ['heads'],
    fields: { content: field.blocks({ renderer: contentRenderer, blocks, map }) },
    render: ({ fields: { content } }, ctx) =>
      ctx.query.has('heads')
        ? Array.from(content, ({ head }) => `${head.text}|${head.detail}`)
        : content.render(),
  })
  return {
    templates: [page],
    roles: ['member'],
    fields: {
      email: field.email('Email'),
      roles: field.roles({ label: 'Roles', notes: 'Any one will do.' }),
      headline: field.text({ maxLength: 20 }),
    },
    visitor: ({ headers }) =>
      (headers.has('Role') && { name: 'M', roles: [headers.get('Role')] }) || undefined,
    ...more,
  }
}

describe("the manual's fields demo", () => {
  const values = { email: 'a@b.test', roles: ['member', 'admin'], headline: 'Members only' }

  it('renders with all four ways of declaring a field', async () => {
    const site = startSite(demoSite())
    const pictures = [await upload(site, await png(600, 400))]
    const content = [block('demo', 0, { ...values, element: '2', colour: '2', pictures })]
    await site.put('/', { fields: { content } })

    expect(await site.text('/')).toBe('<h2 style="color:#0f0">Members only (a@b.test)</h2>')
    const inside = await site.fetch('/', { headers: { Role: 'member' } })
    expect(await inside.text()).toMatch(/^<img src="\/media\/[^"]+\/300x300-\w+\.webp">$/)
    expect(await site.text('/?heads')).toBe(
      'Fields demo|• 1 pictures, for member, admin, Members only, Heading/green',
    )
  })

  it("holds a mapped field to the site field's checks and to its own", async () => {
    const site = startSite(demoSite())
    const content = [block('demo', 0, { headline: 'x'.repeat(21) }), block('demo')]
    const response = await site.api('PUT', '/pages/', {
      template: 'page',
      title: '',
      fields: { content },
    })
    expect((await response.json()).errors.map(({ path }) => path)).toEqual([
      'fields.content.0.fields.headline',
      'fields.content.1.fields.headline',
    ])
  })

  it('brings values along when a mapping is made later', async () => {
    const content = [block('demo', 0, { notice: 'Old' })]
    await startSite(demoSite({ map: {} })).put('/', { fields: { content } })
    const site = startSite(demoSite())
    expect(await site.text('/')).toContain('Old')
    expect((await site.read('/')).fields.content[0].fields).toEqual({ headline: 'Old' })
  })

  it('is described by /api/schema', async () => {
    const schema = await (await startSite(demoSite()).api('GET', '/schema')).json()
    const [described] = schema.templates[0].fields[0].items
    expect(schema.fields.map(({ name }) => name)).toEqual(['email', 'roles', 'headline', 'element'])
    expect(described.mappings.slice(2, 5)).toEqual([
      { name: 'element', storedAs: 'element', source: 'site' },
      { name: 'notice', storedAs: 'headline', source: 'mapped' },
      { name: 'colour', storedAs: 'colour', source: 'virtual' },
    ])
    expect(described.fields[1]).toMatchObject({
      label: 'Who may see them',
      notes: 'Any one will do.',
      columnWidth: 25,
      options: [{ key: 'admin' }, { key: 'editor' }, { key: 'member' }],
    })
    const { fields } =
      schema.templates[0].schema.properties.fields.properties.content.anyOf[0].items.anyOf[0]
        .properties
    expect(fields.required).toEqual(['headline'])
    expect(fields.properties.colour.anyOf[0].enum).toEqual(['1', '2'])
  })

  const rival = defineBlock({
    name: 'rival',
    fields: { element: field.site({ setup: field.text() }) },
  })
  const misspelt = defineBlock({
    name: 'misspelt',
    summary: '{txet}',
    fields: { text: field.text() },
  })
  it.each([
    [{ fields: {} }, /"demo" needs the site-wide email field "email". Add it/],
    [
      { blocks: [demo, rival] },
      /"rival" needs "element" to be a text field, but the block "demo".*Rename/,
    ],
    [
      { map: { notice: 'email' } },
      /"demo" has its text field "notice" mapped to "email", whose type is email. Map it/,
    ],
    [{ map: { notice: 'gone' } }, /"demo".*"gone", which the site lacks/],
    [{ map: { notiec: 'headline' } }, /maps "notiec"/],
    [{ blocks: [demo, menuLink] }, /"menu-link" needs the "menu" renderer.*Change/],
    [{ blocks: [demo, misspelt] }, /"misspelt" has \{txet\} in its summary/],
    [{ settings: { dmeo: {} } }, /settings for "dmeo"/],
    [{ settings: { demo: { key: 1 } } }, /"demo" has a bad setting "key"/],
  ])('fails at start-up, naming the block type and the fix (%#)', (change, message) => {
    expect(() => createWorker(demoSite(change))).toThrow(message)
  })
})

describe('field types', () => {
  const colour = defineField({
    type: 'colour',
    schema: v.pipe(v.string(), v.hexColor()),
    read: (value) => (value ?? '#000').toUpperCase(),
  })
  const siteFor = (value) =>
    blocksSite({
      blocks: [defineBlock({ name: 'one', fields: { value }, render: (it) => html`${it.value}` })],
    })

  it.each([
    [field.richTextLine(), '<p>a <b>b</b></p>', 'a <b>b</b> ', 7],
    [field.percent(), 12.5, '12.5', 101],
    [field.email(), ' a@b.test ', 'a@b.test', 'a@b'],
    [field.roles(), ['editor'], 'editor', ['nobody']],
    [field.json({ schema: v.array(v.number()) }), [1, 2], '12', ['1']],
    [field.selector(), 'template=page', 'template=page', 'prise>3'],
    [colour(), '#abc', '#ABC', 'red'],
  ])('reads what fits and refuses the rest (%#)', async (declared, good, shown, bad) => {
    const site = siteFor(declared)
    expect(await site.show([block('one', 0, { value: good })])).toBe(shown)
    const fields = { content: [block('one', 0, { value: bad })] }
    const response = await site.api('PUT', '/pages/', { template: 'page', title: '', fields })
    expect((await response.json()).errors[0].path).toMatch(/^fields\.content\.0\.fields\.value/)
  })

  it('takes a label or a column width in place of settings', () => {
    const { blocks, flex, json, options, site, ...simple } = field
    for (const declare of Object.values(simple)) {
      expect(declare('Name').settings.label).toBe('Name')
      expect(declare(25).settings.columnWidth).toBe(25)
    }
  })

  it('keeps a link in rich text on its page when that moves', async () => {
    const site = siteFor(field.richText())
    await site.import([{ path: '/' }, { path: '/a/' }])
    const value = '<p><a href="/a/#top" data-page="/a/">A</a></p>'
    await site.show([block('one', 0, { value })])
    await site.api('POST', '/move', { from: '/a/', to: '/b/' })
    expect(await site.text('/')).toBe('<p><a href="/b/#top">A</a></p>')
  })
})

describe('block summaries', () => {
  it.each([
    ['{label} [• {text}]', {}, 'Box|'],
    ['{label} [• {text}]', { text: 'Hi' }, 'Box|• Hi'],
    ['{label}: {body}', { body: '<p>a &amp; <b>b</b></p>' }, 'Box: a & b|'],
    ['[{sizes*title}] {sizes.count}', { sizes: ['l', 's'] }, '2|Large, Small'],
    ['{label} [{pictures.count} images]', {}, 'Box|'],
    ['{label} [fixed] [{', {}, 'Box [{|fixed'],
  ])('fills %s from %j', async (head, values, expected) => {
    const box = defineBlock({
      name: 'box',
      title: { en: 'Box', de: 'Kasten' },
      summary: head,
      fields: {
        text: field.text(),
        body: field.richText(),
        pictures: field.images(),
        sizes: field.options({ input: 'ordered', options: { s: 'Small', l: 'Large' } }),
      },
    })
    const site = startSite(demoSite({ blocks: [box], map: {} }))
    await site.put('/', { fields: { content: [block('box', 0, values)] } })
    expect((await site.text('/?heads')).replace('&amp;', '&')).toBe(expected)
  })
})

describe('when block types change', () => {
  const note = (fields, more) =>
    defineBlock({ name: 'note', fields, render: (it) => `${it.text}/${it.tone?.key};`, ...more })
  const tone = (options) => field.options({ options, default: 'a' })
  const original = () =>
    blocksSite({ blocks: [note({ text: field.text(), tone: tone({ a: 'A', b: 'B' }) })] }).show([
      block('note', 0, { text: 'x', tone: 'b' }),
    ])

  it.each([
    [
      'a required field is added',
      [
        note({
          text: field.text(),
          tone: tone({ a: 'A', b: 'B' }),
          more: field.text({ required: true }),
        }),
      ],
      'x/b;',
    ],
    ['an option is removed', [note({ text: field.text(), tone: tone({ a: 'A' }) })], 'x/a;'],
    ['a field is removed', [note({ text: field.text() })], 'x/undefined;'],
    ['the plugin is taken out', [], ''],
  ])('renders and saves whole after %s', async (_change, blocks, shown) => {
    await original()
    const site = blocksSite({ blocks })
    expect(await site.text('/')).toBe(shown)
    const saved = await site.put('/', { ...(await site.read('/')), title: 'New' })
    expect(saved.fields.content[0].fields).toEqual({ text: 'x', tone: 'b' })
  })

  it('upgrades older blocks once, on reading and on saving', async () => {
    await original()
    const upgrade = ({ text }, version) => ({ text: `${text} from ${version}` })
    const site = blocksSite({ blocks: [note({ text: field.text() }, { version: 2, upgrade })] })
    expect(await site.text('/')).toBe('x from 1/undefined;')
    const { content } = (await site.read('/')).fields
    expect(await site.show([...content, block('note', 0, { text: 'new' })])).toBe(
      'x from 1/undefined;new/undefined;',
    )
  })

  it('keeps a block whose upgrade fails as it was', async () => {
    await original()
    const site = blocksSite({ blocks: [note({}, { version: 2, upgrade: () => JSON.parse('!') })] })
    expect(await site.text('/')).toBe('')
    const [kept] = (await site.put('/', await site.read('/'))).fields.content
    expect([kept.version, kept.fields.text]).toEqual([undefined, 'x'])
  })
})

describe('settings, assets and privacy', () => {
  const widget = defineBlock({
    name: 'widget',
    settings: { key: field.text({ required: true }) },
    assets: ({ key }) => [html`<script src="/w.js?${key}"></script>`],
    render: (_block, ctx) => ctx.settings.key,
  })
  const secret = defineBlock({
    name: 'secret',
    protected: true,
    fields: { text: field.text() },
    render: (it, ctx) => ctx.visitor.name ?? it.text.length,
    searchText: (it, index) => index.add(it.text),
  })
  const nosy = defineBlock({ name: 'nosy', render: (_block, ctx) => ctx.visitor.name ?? 'seen' })
  const blocks = [widget, secret, nosy, heading]
  const page = defineTemplate({
    name: 'page',
    fields: { content: field.blocks({ renderer: contentRenderer, blocks }) },
    render: ({ fields }, ctx) => html`${ctx.assets}|${fields.content.render()}`,
  })
  async function siteShowing(...content) {
    const site = startSite({ templates: [page], settings: { widget: { key: 'k' } } })
    await site.put('/', { fields: { content } })
    return site
  }

  it('prints assets once, and only where their block shows', async () => {
    const twice = await siteShowing(block('widget'), block('widget'))
    expect(await twice.text('/')).toBe('<script src="/w.js?k"></script>|kk')
    const hidden = await siteShowing(block('widget', 0, {}, { hidden: true }))
    expect(await hidden.text('/')).toBe('|')
  })

  it('keeps a page with a protected block from caches, and its content from search and KV', async () => {
    const site = await siteShowing(
      block('secret', 0, { text: 'swordfish' }),
      block('heading', 0, { text: 'open' }),
    )
    await site.text('/')
    const { headers } = await site.fetch('/')
    expect([headers.get('Cache-Control'), headers.get('Cache-Status')]).toEqual([
      'no-store',
      'Flexedge; fwd=miss',
    ])
    expect(await env.DB.prepare('SELECT body FROM texts').first('body')).toBe('open')
    expect((await env.DOCUMENTS.get('page:/')).match(/swordfish|open/g)).toEqual(['open'])
  })

  it('does not let a block read the visitor without saying so', async () => {
    expect(await (await siteShowing(block('nosy'))).text('/')).toBe('|')
  })
})
