import { defineBlock, defineRenderer, defineTemplate, field, getContext, html, raw } from 'flexedge'
import { html as honoHtml } from 'hono/html'
import { createContext, jsx } from 'hono/jsx'
import { describe, expect, it, vi } from 'vitest'
import { block, ORIGIN, startSite } from '../support/site.ts'

describe("a template's action", () => {
  let runs
  const page = defineTemplate({
    name: 'page',
    paywall: () => 'Teaser',
    async action(page, ctx) {
      runs++
      const does = ctx.form.get('does')
      if (does === 'redirect') ctx.redirect('/thanks/', 303)
      if (does === 'respond')
        return Response.json(await ctx.request.text(), {
          headers: { 'Cache-Control': 'public, max-age=60' },
        })
      if (does === 'throw') throw new Error('A secret')
      if (does === 'write')
        await (await getContext(ctx.c, 'open')).pages.create({
          parent: page.path,
          template: 'plain',
          title: 'New',
          status: 'published',
        })
      else ctx.setStatus(422)
      return { does, by: ctx.visitor.name }
    },
    load: (page) => page.children(),
    render: (_page, _ctx, children, result) => html`${children.implode(' ')}|${result?.does}`,
  })

  async function start() {
    runs = 0
    const site = startSite({
      templates: [page, defineTemplate({ name: 'plain', render: () => '' })],
    })
    await site.import([
      { path: '/' },
      { path: '/a/' },
      { path: '/club/', access: ['editor'] },
      { path: '/plain/', template: 'plain' },
    ])
    const send = async (path, body, headers) => {
      const response = await site.fetch(path, {
        method: 'POST',
        headers,
        body: typeof body === 'string' ? new URLSearchParams({ does: body }) : body,
      })
      expect([
        response.headers.get('Cache-Control'),
        response.headers.get('CDN-Cache-Control'),
      ]).toEqual(['no-store', null])
      return `${response.status} ${response.headers.get('Location') ?? (await response.text())}`
    }
    return { ...site, send }
  }

  it('gives its result to render, and leaves the cached page alone', async () => {
    const site = await start()
    const multipart = new FormData()
    multipart.set('does', 'b')
    expect([
      await site.text('/a/'),
      await site.send('/a/', '<a>'),
      await site.send('/a/', multipart),
    ]).toEqual(['|', '422 |&lt;a&gt;', '422 |b'])
    expect([await site.cacheStatus('/a/'), await site.text('/a/'), runs]).toEqual(['hit', '|', 2])
  })

  it('can write before load runs, redirect, answer by itself and fail', async () => {
    const site = await start()
    vi.spyOn(console, 'error').mockImplementation(() => {})
    expect([await site.send('/a/', 'write'), await site.text('/a/')]).toEqual([
      '200 New|write',
      'New|',
    ])
    expect([await site.send('/a/', 'redirect'), await site.send('/a/', 'respond')]).toEqual([
      '303 /thanks/',
      '200 "does=respond"',
    ])
    expect(await site.send('/a/', 'throw')).toMatch(/^500 (?!.*secret)/s)
  })

  it('is not reached from another site, without access, or with a body that cannot be read', async () => {
    const site = await start()
    const status = async (...call) => (await site.send(...call)).slice(0, 3)
    const cases = [
      ['403', '/a/', 'a', { Origin: 'https://evil.test' }],
      ['403', '/a/', 'a', { Origin: 'null' }],
      ['403', '/a/', 'a', { 'Sec-Fetch-Site': 'same-site' }],
      ['403', '/club/', 'a'],
      ['404', '/none/', 'a'],
      ['405', '/plain/', 'a'],
      ['308', '/A', 'a'],
      ['400', '/a/', new Blob(['a']), { 'Content-Type': 'multipart/form-data; boundary=x' }],
      ['413', '/a/', new Uint8Array(10 * 1024 * 1024 + 1)],
    ]
    for (const [expected, ...call] of cases)
      expect(await status(...call), JSON.stringify(call[2] ?? call[0])).toBe(expected)
    expect(runs).toBe(0)
    expect([
      await status('/a/', 'a', { Origin: ORIGIN }),
      await status('/a/', 'a', { Origin: 'null', 'Sec-Fetch-Site': 'same-origin' }),
    ]).toEqual(['422', '422'])
  })
})

describe('a layout in Hono', () => {
  const Theme = createContext('')
  const layouts = {
    element: (body) => jsx('main', {}, body),
    component: (body) => jsx(({ children }) => jsx('main', {}, children), {}, body),
    'async component': (body) =>
      jsx(async () => jsx('main', {}, await Promise.resolve([body])), {}),
    provider: (body) => jsx(Theme.Provider, { value: 'dark' }, jsx('main', {}, body)),
    'html helper': (body) => honoHtml`<main>${body}</main>`,
    'html within JSX within html': (body) => html`${jsx('main', {}, html`${jsx(() => body, {})}`)}`,
  }

  it.each(Object.keys(layouts))('streams a block that waits, within an %s', async (name) => {
    const { promise, resolve } = Promise.withResolvers()
    const content = field.blocks({
      blocks: [
        defineBlock({ name: 'now', render: () => 'a<' }),
        defineBlock({ name: 'later', render: () => promise }),
      ],
    })
    const site = startSite({
      templates: [
        defineTemplate({
          name: 'page',
          fields: { content },
          render: ({ fields }) => layouts[name](fields.content.render()),
        }),
      ],
    })
    await site.put('/', { fields: { content: [block('now'), block('later'), block('now')] } })
    const reader = (await site.fetch('/')).body.pipeThrough(new TextDecoderStream()).getReader()
    expect((await reader.read()).value).toBe('<main>a&lt;')
    resolve(raw('<hr>'))
    expect((await reader.read()).value).toBe('<hr>a&lt;</main>')
    await reader.read()
  })

  it('cannot be turned into a string while a part of it waits', () => {
    expect(() => String(jsx('main', {}, html`${Promise.resolve('a')}`))).toThrow(/still loading/)
  })
})

describe("mistakes in a site's code", () => {
  const typo = defineBlock({
    name: 'typo',
    rendr: () => '',
    caption: () => '',
    upgrade: (fields) => fields,
    fields: { a: field.text({ requried: true }) },
  })
  const content = field.blocks({
    renderer: defineRenderer({ name: 'own', setpu() {} }),
    blocks: [typo, defineBlock({ name: 'bad', render: () => JSON.parse('{') })],
  })
  const definition = {
    timezone: 'UTC',
    rateLimit: false,
    templates: [
      defineTemplate({
        name: 'page',
        fields: {
          content,
          see: field.page({ templates: ['pots'], searchable: true }),
          paper: field.file({ accept: ['pfd', 'pdf', 'audio'] }),
        },
        render: ({ fields }) => html`${fields.content}`,
      }),
      defineTemplate({
        name: 'blog',
        children: { templates: ['psot'], order: 'a' },
        parents: ['home'],
        laod() {},
        fields: { content },
        render: ({ fields }) => fields.content.render(),
      }),
      defineTemplate({ name: 'broken', render: () => null.title }),
    ],
  }
  const DECLARED = [
    'createWorker() has the key "timezone", which has no effect. Did you mean "timeZone"?',
    expect.stringMatching(/renderer "own" has the key "setpu".*"setup"/),
    expect.stringMatching(/field "content.typo.a" of "page" has the key "requried".*"required"/),
    'The field "see" of "page" names the template "pots", which the site lacks',
    expect.stringMatching(/"see" of "page" is searchable, which has no effect/),
    expect.stringMatching(/"paper" of "page" accepts "pfd"/),
    expect.stringMatching(/"blog" has the key "laod".*"load"/),
    expect.stringMatching(/in children, has the key "order"/),
    expect.stringContaining('"psot"'),
    expect.stringContaining('"home"'),
    expect.stringMatching(/field "content.typo.a" of "blog"/),
    expect.stringMatching(/block "typo" has the key "rendr".*"render"/),
    expect.stringMatching(/block "typo" has an upgrade, which never runs/),
  ]
  const PRINTED =
    'The template "page", on /: A blocks field is printed without .render(), and so prints nothing'
  const pages = [{ path: '/' }, { path: '/b/', template: 'broken' }]

  it('are named by the check', async () => {
    const site = startSite(definition)
    await site.call('POST', '/import', {
      lenient: true,
      pages: [
        ...pages,
        { path: '/blog/', template: 'blog', fields: { content: [block('bad')] } },
      ].map((page, index) => ({
        template: 'page',
        title: '',
        id: index + 1,
        rev: 1,
        created: '2026-01-01',
        ...page,
      })),
    })
    const findings = []
    const warnings = []
    for (let after = ''; after !== null; ) {
      const step = await site.call('GET', `/check/code?after=${after}`)
      warnings.push(...step.warnings)
      findings.push(...step.findings)
      after = step.next
    }
    expect(warnings).toEqual([
      ...DECLARED,
      PRINTED,
      expect.stringMatching(/\(bad\) on \/blog\/ prints nothing: .*JSON/),
    ])
    expect(findings).toEqual([
      { page: '/b/', path: 'template', message: expect.stringMatching(/"broken" fails: .*title/) },
    ])
  })

  it('include a blocks field in JSX without render, and a method without its brackets', async () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
    const render = ({ fields }) => [jsx('main', {}, fields.content), fields.content.render]
    const site = startSite({
      templates: [defineTemplate({ name: 'page', fields: { content }, render })],
    })
    await site.put('/', {})
    expect([await site.text('/'), ...warn.mock.calls.flat()]).toEqual([
      '<main></main>',
      PRINTED,
      expect.stringContaining('render is printed without being called'),
    ])
  })

  it('are logged once in development, where an error leaves the worker', async () => {
    const warned = vi.spyOn(console, 'warn').mockImplementation(() => {})
    const site = startSite(definition, { FLEXEDGE_DEV: 'true' })
    await site.import(pages)
    expect([await site.text('/'), warned.mock.calls.flat()]).toEqual(['', [...DECLARED, PRINTED]])
    await expect(site.fetch('/b/')).rejects.toThrow(/^\/b\/ failed: .*title/)
  })
})

it("lets a renderer's context use the names that ctx has", async () => {
  const context = { today: 'a', parents: 'b', result: 'c', scope: 'd', timeZone: 'e', id: 'f' }
  const renderer = defineRenderer({ name: 'own', setup: () => ({ context }) })
  const render = (_block, ctx) => [Object.keys(context).map((key) => ctx[key]), ctx.anchor('g')]
  const content = field.blocks({ renderer, blocks: [defineBlock({ name: 'show', render })] })
  const site = startSite({
    templates: [
      defineTemplate({
        name: 'page',
        fields: { content },
        render: ({ fields }) => fields.content.render(),
      }),
    ],
  })
  await site.put('/', { fields: { content: [block('show')] } })
  expect(await site.text('/')).toBe('abcdefh-g')
})
