import fc from 'fast-check'
import { defineBlock, field, html, raw } from 'flexedge'
import { card, contentRenderer, grid, include, list, scrollspy, text } from 'flexedge/blocks'
import { renderBlocks } from 'flexedge/testing'
import { Fragment, jsx } from 'hono/jsx'
import { describe, expect, it, vi } from 'vitest'
import { block, blocksSite } from '../support/site.ts'

const word = defineBlock({
  name: 'word',
  fields: { text: field.text() },
  render: (block) => block.text,
})
const say = (text, depth) => ({ type: word, depth, fields: { text } })
const container = (render, more) => defineBlock({ name: 'box', container: true, render, ...more })
const nested = (box) =>
  renderBlocks([
    { type: box },
    say('a', 1),
    { type: box, depth: 1 },
    say('b', 2),
    say('c', 0),
    { type: box },
  ])

describe('ctx.children', () => {
  const Slow = async ({ children }) => jsx('p', {}, children)

  it.each([
    ['html', (_block, { children }) => html`<p>${children}</p>`],
    ['an array', (_block, { children }) => [raw('<p>'), children, raw('</p>')]],
    ['JSX', (_block, { children }) => jsx('p', {}, children)],
    ['an async component', (_block, { children }) => jsx(Fragment, {}, jsx(Slow, {}, children))],
    [
      'an async render',
      async (_block, ctx) => {
        await scheduler.wait(1)
        return html`<p>${ctx.children}</p>`
      },
    ],
    [
      'markup that waits on both sides',
      (_block, { children }) =>
        html`${Promise.resolve(raw('<p>'))}${children}${Promise.resolve(raw('</p>'))}`,
    ],
    [
      'a generator',
      async function* (_block, ctx) {
        yield* [raw('<p>'), ctx.children, raw('</p>')]
      },
    ],
  ])('stands for the indented blocks in %s', async (_name, render) => {
    expect(await nested(container(render))).toBe('<p>a<p>b</p></p>c<p></p>')
  })

  it('lets them follow a block that does not print it', async () => {
    expect(await nested(container((_block, { children }) => children && '|'))).toBe('|a|bc|')
  })

  it('goes with the wrappers that the block sets, and counts what follows it as printed', async () => {
    const box = container(
      (_block, ctx) => {
        ctx.setGroup('(', ')')
        ctx.setEmbed('[', ']')
        ctx.setCloseTag('!')
        return html`${ctx.children}.`
      },
      { renderer: contentRenderer },
    )
    expect(await nested(box)).toBe('([a][([b]).!]).!c.!')
  })

  it.each([
    ['at once', (children) => html`${children}${children}`],
    ['later', (children) => html`${children}${Promise.resolve(children)}`],
  ])('is refused a second time, %s', async (_when, print) => {
    await expect(nested(container((_block, ctx) => print(ctx.children)))).rejects.toThrow(
      'ctx.children can be printed only once',
    )
  })

  it("cannot be forged by an editor's text", async () => {
    const marker = '<!--fx-children-->'
    const box = container(({ plain, rich }, ctx) => html`${plain}${rich}<p>${ctx.children}</p>`, {
      fields: { plain: field.text(), rich: field.richText() },
    })
    expect(
      await renderBlocks([
        { type: box, fields: { plain: marker, rich: `x${marker}` } },
        say('a', 1),
      ]),
    ).toBe('&lt;!--fx-children--&gt;x<p>a</p>')
  })

  it('streams: neither a slow child nor a slow end holds back what comes before it', async () => {
    const [child, end] = [Promise.withResolvers(), Promise.withResolvers()]
    const slow = defineBlock({ name: 'slow', render: () => child.promise })
    const box = container((_block, ctx) => html`<p>${ctx.children}${end.promise}</p>`)
    const site = blocksSite({ renderer: contentRenderer, blocks: [word, slow, box] })
    const content = [
      block('box'),
      block('word', 1, { text: 'early' }),
      block('slow', 1),
      block('word', 0, { text: 'after' }),
    ]
    await site.put('/', { fields: { content } })
    const reader = (await site.fetch('/')).body.pipeThrough(new TextDecoderStream()).getReader()
    const next = async () => (await reader.read()).value
    expect(await next()).toBe('<p>early')
    child.resolve('late')
    expect(await next()).toBe('late')
    end.resolve('last')
    expect(await next()).toBe('last</p>after')
  })

  it('ends a generator that waits for its children when the visitor leaves', async () => {
    const ended = []
    const box = container(async function* (_block, ctx) {
      const { depth } = ctx
      try {
        yield html`<p>${ctx.children}</p>`
      } finally {
        ended.push(depth)
      }
    })
    const endless = defineBlock({
      name: 'endless',
      async *render() {
        for (;;) yield scheduler.wait(1).then(() => '.')
      },
    })
    const site = blocksSite({ renderer: contentRenderer, blocks: [box, endless] })
    await site.put('/', {
      fields: { content: [block('box'), block('box', 1), block('endless', 2)] },
    })
    for await (const bytes of (await site.fetch('/')).body) if (bytes.includes(46)) break
    await expect.poll(() => ended).toEqual([1, 0])
  })

  it('leaves nothing of a container that fails, whose children still print', async () => {
    vi.spyOn(console, 'error').mockImplementation(() => {})
    const box = container((_block, { children }) => html`<p>${children}${children}</p>`)
    const site = blocksSite({ renderer: contentRenderer, blocks: [word, box] })
    await site.put('/', { fields: { content: [block('box'), block('word', 1, { text: 'a' })] } })
    expect(await (await site.fetch('/')).text()).toBe('a')
  })
})

describe('a random tree of containers that print ctx.children', () => {
  const later = async (value) => value
  const PLACING = {
    sync: (open, { children }, close) => html`${open}${children}${close}`,
    jsx: (open, { children }, close) => jsx(Fragment, {}, open, children, close),
    async: (open, ctx, close) => later().then(() => html`${open}${ctx.children}${close}`),
    slowEnd: (open, { children }, close) => html`${open}${children}${later(close)}`,
    async *generator(open, ctx, close) {
      yield* [open, ctx.children, later(close)]
    },
  }
  function closing(open, ctx, close) {
    ctx.setCloseTag(close)
    return open
  }
  function fail() {
    throw new Error('Broken')
  }
  const LEAVES = {
    word: (_block, ctx) => html`${ctx.tag('i').open()}${ctx.id}</i>`,
    slow: async (_block, ctx) => ctx.id,
    empty: () => null,
    failing: fail,
    'failing-later': (_block, ctx) => later(ctx.children).then(fail),
  }
  const BOXES = { box: {}, locked: { protected: true, showsChildren: () => false } }
  const types = [...Object.keys(LEAVES), 'locked', 'grid', 'list', 'scrollspy', 'include']
  const trees = fc.array(
    fc.record({
      type: fc.oneof(fc.constant('box'), fc.constantFrom(...types)),
      depth: fc.nat(4),
      way: fc.constantFrom(...Object.keys(PLACING)),
      wraps: fc.boolean(),
      hidden: fc.nat(9).map((number) => number === 5),
    }),
    { minLength: 15, maxLength: 30 },
  )

  it('prints what it would with setCloseTag, also where it is included and in the preview', async () => {
    vi.spyOn(console, 'error').mockImplementation(() => {})
    const boxes = Object.entries(BOXES).map(([name, more]) =>
      defineBlock({
        name,
        renderer: contentRenderer,
        fields: { way: field.text(), wraps: field.checkbox() },
        render({ way, wraps }, ctx) {
          if (wraps) ctx.setGroup('(', ')')
          if (wraps) ctx.setEmbed('[', ']')
          return (PLACING[way] ?? closing)(ctx.tag('div').open(), ctx, html`${ctx.id}</div>`)
        },
        ...more,
      }),
    )
    const leaves = Object.entries(LEAVES).map(([name, render]) => defineBlock({ name, render }))
    const blockTypes = [...boxes, ...leaves, grid, list, scrollspy, include]
    const site = blocksSite({ renderer: contentRenderer, blocks: blockTypes })
    await site.put('/', {})

    async function printed(tree, isPlacing) {
      const content = tree.map(({ type, depth, hidden, way, wraps }, index) => {
        const fields = type in BOXES ? { way: isPlacing ? way : '', wraps } : {}
        return block(type, depth, fields, { id: `b${index}`, hidden })
      })
      const other = await site.put('/other/', { fields: { content } })
      for (const each of content) if (each.type === 'include') each.fields = { page: other.id }
      const { id, template, title, fields } = await site.put('/', { fields: { content } })
      const preview = await site.api('POST', `/drafts/${id}/preview`, { template, title, fields })
      return [await site.text('/'), await preview.text()]
    }
    for (const tree of fc.sample(trees, { seed: 1, numRuns: 15 })) {
      const [page, preview] = await printed(tree, true)
      expect([page, preview]).toEqual(await printed(tree, false))
      expect(preview).toContain('<!--fx')
      expect(page).not.toContain('<!--')
    }
  })
})

describe('with()', () => {
  const blocks = (type, fields) => [
    { type, fields: { title: 'Oak', ...fields } },
    { type: text, depth: 1, fields: { html: '<p>Hard</p>' } },
  ]

  it('replaces the markup of a copy, which keeps all else', async () => {
    const own = card.with({
      render: ({ title }, ctx) => html`<aside>${title}${ctx.children}</aside>`,
    })
    expect(await renderBlocks(blocks(own))).toBe('<aside>Oak<p>Hard</p></aside>')
    expect(await renderBlocks(blocks(card))).toContain('fx-card')
    expect({ ...own, render: null }).toEqual({ ...card, render: null })
  })

  it('adds fields and settings, and can be called on its own result', async () => {
    const priced = card
      .with({ name: 'priced', fields: { price: field.number() }, settings: { unit: field.text() } })
      .with({ render: ({ title, price }, { settings }) => `${title} ${price}${settings.unit}` })
    expect(
      await renderBlocks(blocks(priced, { price: 5 }), { settings: { priced: { unit: '€' } } }),
    ).toBe('Oak 5€<p>Hard</p>')
  })

  it('checks the result as defineBlock does', () => {
    expect(() => card.with({ showsChildren: () => false })).toThrow('Add protected: true')
  })

  it('is no method for invoke, and gives way to one of that name', () => {
    expect(Object.keys(card)).not.toContain('with')
    expect(defineBlock({ name: 'a', with: () => 'own' }).with()).toBe('own')
  })
})
