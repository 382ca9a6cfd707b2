import fc from 'fast-check'
import { defineBlock, defineRenderer, field, html, raw } from 'flexedge'
import * as plugins from 'flexedge/uikit'
import { describe, expect, it, vi } from 'vitest'
import { imbalance } from '../support/markup.ts'
import { block, blocksSite, exampleSite } from '../support/site.ts'

const { contentRenderer, depthRenderer, menuRenderer, sitemapRenderer, ulRenderer } = plugins
const word = defineBlock({
  name: 'word',
  fields: { text: field.text({ default: 'w' }) },
  render: (block) => block.text,
})
const box = defineBlock({
  name: 'box',
  render(_block, ctx) {
    ctx.setCloseTag('</div>')
    ctx.setEmbed('<section>', '</section>')
    return raw('<div>')
  },
})
const silent = defineBlock({ name: 'silent' })
const broken = defineBlock({
  name: 'broken',
  render(_block, ctx) {
    ctx.setCloseTag('</div>')
    throw new Error('broken on purpose')
  },
})
const later = (plugin) =>
  defineBlock({
    ...plugin,
    name: `late-${plugin.name}`,
    render: async (block, ctx) => plugin.render(await block, ctx),
  })
const generic = [word, box, silent, broken, later(box), later(broken)]
const { div, grid, heading, list, ruler, scrollspy, text } = plugins
const content = [heading, text, ruler, div, list, grid, scrollspy]
const w = (depth, text) => block('word', depth, { text })

describe('depth', () => {
  const site = () => blocksSite({ renderer: depthRenderer, blocks: generic })

  it('closes after the last descendant, and embeds each child with its own', async () => {
    expect(
      await site().show([block('box'), w(1, 'a'), w(2, 'b'), w(1, 'c'), block('box'), w(0, 'd')]),
    ).toBe('<div><section>ab</section><section>c</section></div><div></div>d')
  })

  it('counts a jump as one level, and the first block as 0', async () => {
    expect(await site().show([block('box', 2), w(7, 'a'), w(7, 'b'), w(4, 'c'), w(1, 'd')])).toBe(
      '<div><section>a</section><section>b</section><section>c</section></div>d',
    )
  })

  it("hides a hidden block's descendants", async () => {
    expect(
      await site().show([
        block('box', 0, {}, { hidden: true }),
        w(1, 'a'),
        w(2, 'b'),
        w(0, 'c'),
        w(1, 'd'),
      ]),
    ).toBe('cd')
  })

  it.each(['broken', 'late-broken'])('logs a %s block, and prints its children', async (type) => {
    const log = vi.spyOn(console, 'error')
    expect(await site().show([block(type), w(1, 'a'), w(0, 'b')])).toBe('ab')
    expect(log.mock.calls.join()).toMatch(/i1 .*broken.* on \/ .*broken on purpose/)
  })

  it('keeps and logs a block whose block type is gone, and prints its children', async () => {
    await site().show([block('box'), w(1, 'a')])
    const log = vi.spyOn(console, 'warn')
    const without = blocksSite({ renderer: depthRenderer, blocks: [word] })
    expect(await without.text('/')).toBe('a')
    expect(log.mock.calls.join()).toContain('"box"')
    expect((await without.put('/', await without.read('/'))).fields.content[0].type).toBe('box')
  })
})

it('the default renderer prints prefix, blocks and suffix, whatever their depths', async () => {
  const site = blocksSite({ blocks: generic }, { prefix: html`<main>`, suffix: html`</main>` })
  expect(await site.show([block('box'), w(1, '<a>')])).toBe('<main><div></div>&lt;a&gt;</main>')
})

it('the UL renderer nests lists inside entries', async () => {
  const site = blocksSite({ renderer: ulRenderer, blocks: generic })
  expect(await site.show([w(0, 'a'), w(1, 'b'), w(3, 'c'), block('silent'), w(0, 'd')])).toBe(
    '<ul><li>a<ul><li>b<ul><li>c</li></ul></li></ul></li><li>d</li></ul>',
  )
  expect(await site.show([])).toBe('')
})

describe('the content renderer', () => {
  const tint = defineBlock({
    name: 'tint',
    renderer: contentRenderer,
    render: (_block, ctx) => ctx.setEmbedClasses('red'),
  })
  const pair = defineBlock({
    name: 'pair',
    renderer: contentRenderer,
    render: (_block, ctx) => [ctx.tag('hr').open(), ctx.tag('br').open()],
  })
  const site = () =>
    blocksSite({ renderer: contentRenderer, blocks: [...content, tint, pair, silent] })

  it("renders the manual's composition", async () => {
    const output = await site().show([
      block('div', 0, { classes: 'shadow' }),
      block('grid', 1, { options: ['small', 'masonry', 'parallax50'], classes: 'half' }),
      block('scrollspy', 2),
      block('list', 3, { style: 'bullet' }),
      block('text', 4, { html: 'One' }),
      block('scrollspy', 2, { animation: 'shake', repeat: true }),
      block('heading', 3, { text: 'Two' }),
      block('text', 3, { html: '<p>Three</p>' }),
    ])
    const shake = 'data-uk-scrollspy="cls: uk-animation-shake; repeat: true"'
    expect(output).toBe(
      '<div class="shadow"><div class="uk-grid uk-grid-small half" data-uk-grid="masonry:true;parallax:50">' +
        '<div><ul class="uk-list uk-list-bullet" data-uk-scrollspy="cls: uk-animation-fade"><li>One</li></ul></div>' +
        `<div><h2 ${shake}>Two</h2><div ${shake}><p>Three</p></div></div></div></div>`,
    )
  })

  it('decorates only the first tag of direct children', async () => {
    expect(
      await site().show([block('tint'), block('pair', 1), block('ruler', 2), block('ruler', 0)]),
    ).toBe('<hr class="red"><br><hr><hr>')
  })

  it('passes decorations through a child that prints nothing', async () => {
    expect(
      await site().show([
        block('tint'),
        block('silent', 1),
        block('scrollspy', 2),
        block('ruler', 3),
      ]),
    ).toBe('<hr class="red" data-uk-scrollspy="cls: uk-animation-fade">')
  })
})

it('the menu nests, marks the current page and its ancestors, and drops unpublished pages', async () => {
  const site = await exampleSite()
  await site.put('/about/materials/', { status: 'unpublished' })
  expect(await site.text('/about/workshop/')).toContain(
    '<li class="uk-active"><a href="/about/">About</a><ul class="uk-nav-sub">' +
      '<li class="uk-active"><a href="/about/workshop/" aria-current="page">The workshop</a></li></ul></li><li><a href="/services/">',
  )
})

it('a renderer of your own gets fresh state and the options for each render', async () => {
  const numbered = defineRenderer({
    name: 'numbered',
    setup: (_ctx, { start }) => ({ context: { next: () => start++ }, suffix: () => `=${start}` }),
  })
  const count = defineBlock({
    name: 'count',
    renderer: numbered,
    render: (_block, ctx) => ctx.next(),
  })
  const site = blocksSite({ renderer: numbered, blocks: [count] }, { start: 5 })
  expect([
    await site.show([block('count'), block('count')]),
    await site.show([block('count')]),
  ]).toEqual(['56=7', '5=6'])
})

it('refuses, at start-up, a block given to the wrong renderer and two blocks of one name', () => {
  expect(() => field.blocks({ renderer: menuRenderer, blocks: [plugins.grid] })).toThrow(
    '"grid" needs the "content" renderer',
  )
  expect(() => field.blocks({ blocks: [word, word] })).toThrow('named "word"')
})

describe('output is balanced for any depths and block types', () => {
  const target = fc.constantFrom('/', '/a/', '/a/b/', '/a/b/c.txt', '/a-b/', '/draft/')
  const values = {
    text: fc.record({
      html: fc.constantFrom('', 'a', '<p>a', '<li>a', '</div>', '<ul><li>a<ol>b'),
    }),
    heading: fc.record({ text: fc.constantFrom('', '</h2>') }),
    grid: fc.record({ noWrap: fc.boolean() }),
    'menu-link': fc.record({ page: target }),
    'sitemap-entry': fc.record({ page: target, descendants: fc.boolean() }),
  }

  it.each([
    ['default', undefined, generic],
    ['depth', depthRenderer, generic],
    ['ul', ulRenderer, generic],
    ['content', contentRenderer, [...generic, ...content]],
    ['menu', menuRenderer, [plugins.menuLink, silent, broken]],
    ['sitemap', sitemapRenderer, [plugins.sitemapEntry], { human: true }],
  ])('%s', async (_name, renderer, blocks, options) => {
    const site = blocksSite({ renderer, blocks }, options)
    await site.import(
      ['/', '/a/', '/a/b/', '/a/b/c.txt', '/a-b/']
        .map((path) => ({ path }))
        .concat({ path: '/draft/', status: 'unpublished' }),
    )
    const anyBlock = fc.constantFrom(...blocks).chain(({ name }) =>
      fc.record({
        type: fc.constant(name),
        depth: fc.oneof(fc.nat(3), fc.nat(3), fc.nat(32)),
        hidden: fc.nat(9).map((lot) => lot === 5),
        fields: values[name] ?? fc.constant({}),
      }),
    )
    const lists = fc.sample(fc.array(anyBlock, { maxLength: 25, size: 'max' }), 150)
    await site.import(
      lists.map((content, index) => ({
        path: `/t${index}/`,
        status: 'hidden',
        fields: { content },
      })),
    )
    let printed = 0
    for (const index of lists.keys()) {
      const response = await site.fetch(`/t${index}/`)
      const output = await response.text()
      expect([response.status, imbalance(output)]).toEqual([200, undefined])
      if (output.includes('</')) printed++
    }
    expect(printed).toBeGreaterThan(100)
  })
})
