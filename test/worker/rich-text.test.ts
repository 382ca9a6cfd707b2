import { env } from 'cloudflare:workers'
import fc from 'fast-check'
import { defineBlock, defineTemplate, field, html, raw } from 'flexedge'
import {
  breadcrumb,
  button,
  card,
  contentRenderer,
  menuLink,
  menuRenderer,
  pageList,
  text,
} from 'flexedge/uikit'
import { Hono } from 'hono'
import { secureHeaders } from 'hono/secure-headers'
import { parseFragment } from 'parse5'
import { describe, expect, it } from 'vitest'
import { ELEMENTS, GLOBAL_ATTRIBUTES } from '../../src/core/markup/allowed-markup.ts'
import { png, upload } from '../support/images.ts'
import { activeParts, elements } from '../support/markup.ts'
import { block, ORIGIN, saveDraft, startSite } from '../support/site.ts'

const widget = defineBlock({
  name: 'widget',
  render: () => raw('<script>let a = "<b>"\r\n</script>'),
})
const templatesWith = (body) => [
  defineTemplate({
    name: 'page',
    fields: {
      body,
      see: field.page(),
      content: field.blocks({
        renderer: contentRenderer,
        blocks: [text, breadcrumb, pageList, card, button, widget],
      }),
      menu: field.blocks({ renderer: menuRenderer, blocks: [menuLink] }),
    },
    render: ({ fields }) => html`${fields.body}${fields.content.render()}${fields.menu.render()}`,
  }),
  defineTemplate({ name: 'data' }),
  defineTemplate({
    name: 'far',
    fields: { see: field.page() },
    render: ({ fields }) => fields.see.fields.see.fields.body,
  }),
]
const templates = templatesWith(field.richText())

async function siteWithPages(...paths) {
  const site = startSite({ templates })
  await site.import(['/', ...paths].map((path) => ({ path })))
  return site
}

/** Whatever a browser would build from this that rich text does not allow. */
const outsideAllowList = (markup) => [
  ...activeParts(markup),
  ...elements(parseFragment(markup)).flatMap(({ tagName, attrs }) => {
    const rule = ELEMENTS.get(tagName)
    if (!rule) return tagName
    const allowed = [...GLOBAL_ATTRIBUTES, ...(rule.attributes ?? [])]
    return attrs.flatMap(({ name }) =>
      allowed.includes(name) && name !== 'data-page' ? [] : `${tagName} ${name}`,
    )
  }),
]

const TRICKS = [
  '<p><a href="/" title="x data-page=">"" autofocus onfocus="document.title=1" </a></p>',
  '<p><a href="java data-page=" title="script:void(1)">hi</a></p>',
]

describe('rendered rich text', () => {
  const contentWith = (markup) => ({
    template: 'page',
    title: 'T',
    fields: { body: markup, content: [block('text', 0, { html: markup }, { id: 'i1' })] },
  })

  it.each(TRICKS)('has no handler or script URL in a preview link of %s', async (markup) => {
    const site = await siteWithPages()
    await saveDraft(site, await site.read('/'), contentWith(markup))
    const { url } = await site.call('POST', '/drafts/1/links', {})
    const shown = await site.text(url)
    expect([shown.includes('<a '), outsideAllowList(shown)]).toEqual([true, []])
  })

  it('stays within the allow-list: published, as a draft, and stored while the field was plain text', async () => {
    const site = await siteWithPages('/a/', '/b/', '/old/')
    await site.patch('/b/', { status: 'unpublished' })
    const before = startSite({ templates: templatesWith(field.textarea()) })
    const value = fc
      .array(
        fc.constantFrom(
          ' data-page=',
          ' href=',
          'java',
          'script:x()',
          '/',
          '#',
          '?',
          '2',
          'x',
          '>',
          '&quot;',
          '$&',
          ' onfocus=',
        ),
        { maxLength: 3 },
      )
      .map((parts) => parts.join(''))
    const attribute = fc.oneof(
      fc
        .tuple(
          fc.constantFrom('href', 'title', 'class', 'target', 'src', 'onclick', 'data-page'),
          value,
        )
        .map(([name, text]) => ` ${name}="${text}"`),
      fc.constantFrom('2', '3', '99', '/a/', '/b/').map((target) => ` data-page="${target}"`),
    )
    const token = fc.oneof(
      {
        weight: 3,
        arbitrary: fc
          .tuple(
            fc.constantFrom('a', 'a', 'a', 'b', 'p', 'img', 'svg', 'script'),
            fc.array(attribute, { maxLength: 3 }),
          )
          .map(([name, attributes]) => `<${name}${attributes.join('')}>`),
      },
      fc.constantFrom(
        '</a>',
        '</p>',
        'text',
        '"',
        '"" autofocus onfocus="x()" ',
        ' data-page="2"',
        '<',
        '<!--',
      ),
    )
    let links = 0
    await fc.assert(
      fc.asyncProperty(fc.array(token, { maxLength: 12, size: 'max' }), async (tokens) => {
        const markup = tokens.join('')
        const shown = [
          await (await site.api('POST', '/drafts/1/preview', contentWith(markup))).text(),
        ]
        // One that links to a page that does not exist is refused.
        if ((await site.api('PUT', '/pages/', contentWith(markup))).ok)
          shown.push(await site.text('/'))
        await before.api('PUT', '/pages/old/', {
          template: 'page',
          title: '',
          fields: { body: markup },
        })
        shown.push(await startSite({ templates }).text('/old/'))
        for (const each of shown) expect(outsideAllowList(each), each).toEqual([])
        if (shown[0].includes('href="/a/')) links++
      }),
      { numRuns: 150, examples: TRICKS.map((markup) => [[markup]]) },
    )
    expect(links).toBeGreaterThan(10)
  })
})

describe('a preview', () => {
  it("has a policy that stops handlers and script URLs, and names the site's inline scripts", async () => {
    const site = await siteWithPages()
    const content = { template: 'page', title: 'T', fields: { content: [block('widget')] } }
    await saveDraft(site, await site.read('/'), content)
    const { url } = await site.call('POST', '/drafts/1/links', {})
    const hash = new Uint8Array(
      await crypto.subtle.digest('SHA-256', new TextEncoder().encode('let a = "<b>"\n')),
    ).toBase64()
    for (const response of [
      await site.fetch(url),
      await site.api('POST', '/drafts/1/preview', content),
    ]) {
      const policy = response.headers.get('Content-Security-Policy')
      expect(policy).toContain("script-src-attr 'none'")
      expect(policy).toContain(`'sha256-${hash}'`)
      expect(policy).not.toMatch(/unsafe-(inline|hashes)/)
    }
  })
})

describe("a site's secureHeaders", () => {
  const middleware = secureHeaders({ contentSecurityPolicy: { defaultSrc: ["'self'"] } })

  it.each(['among its routes', 'around the worker'])(
    'leaves the sandbox on media when it is %s',
    async (where) => {
      const isInside = where === 'among its routes'
      const site = startSite({
        templates,
        routes: isInside ? new Hono().use(middleware) : undefined,
      })
      const app = isInside ? site.worker : new Hono().use(middleware).route('/', site.worker)
      const { url } = await upload(site, await png(4, 4))
      const response = await app.fetch(new Request(ORIGIN + url), site.bindings(), site.execution)
      await response.bytes()
      expect(response.headers.get('Content-Security-Policy').split(', ')).toEqual([
        "default-src 'self'",
        expect.stringMatching(/^sandbox; /),
      ])
    },
  )
})

describe('links to pages', () => {
  const body =
    '<p><a data-page="/a/">a</a> <a data-page="/b/">b</a> <a href="/c/?x#y" data-page="/c/">c</a></p>'

  it('are all recorded, and all follow a move', async () => {
    const site = await siteWithPages('/a/', '/b/', '/c/')
    await site.put('/x/', { fields: { body } })
    expect((await site.call('GET', '/references/b/')).total).toBe(1)
    await site.call('POST', '/move', { from: '/c/', to: '/d/' })
    await site.put('/c/', {})
    expect(await site.text('/x/')).toBe(
      '<p><a href="/a/">a</a> <a href="/b/">b</a> <a href="/d/?x#y">c</a></p>',
    )
  })

  it('work while the index has yet to record them', async () => {
    const site = await siteWithPages('/a/', '/b/', '/c/')
    await site.put('/x/', { fields: { body } })
    await env.DB.batch(['refs', 'indexed'].map((table) => env.DB.prepare(`DELETE FROM ${table}`)))
    expect(await site.text('/x/')).toContain('<a href="/b/">b</a>')
  })

  it.each([
    ['is unpublished', (site) => site.patch('/c/', { status: 'unpublished' })],
    ['has no render', (site) => site.put('/c/', { template: 'data' })],
    [
      'has lost its template',
      (site) =>
        site.call('POST', '/import', {
          lenient: true,
          pages: [{ path: '/c/', template: 'gone', title: '' }],
        }),
    ],
    ['is in the trash', (site) => site.call('DELETE', '/pages/c/?trash=true')],
    [
      'is deleted, also after the next save',
      (site) => site.remove('/c/').then(() => site.patch('/x/', { title: 'Saved' })),
    ],
  ])('print as plain text where the page %s', async (_name, change) => {
    const site = await siteWithPages('/a/', '/b/', '/c/')
    await site.put('/x/', { fields: { body } })
    await site.text('/x/')
    await change(site)
    expect(await site.text('/x/')).toBe('<p><a href="/a/">a</a> <a href="/b/">b</a> c</p>')
  })

  it('keep their stored address in a page whose own references are too far to be loaded', async () => {
    const site = await siteWithPages('/a/', '/b/', '/c/')
    await site.put('/x/', { fields: { body } })
    await site.put('/y/', { fields: { see: '/x/' } })
    await site.put('/z/', { template: 'far', fields: { see: '/y/' } })
    expect(await site.text('/z/')).toContain('<a href="/c/?x#y">c</a>')
  })

  it('are not made by breadcrumbs, lists, cards, buttons and menus for a page that answers 404', async () => {
    const site = await siteWithPages()
    await site.put('/folder/', { template: 'data', title: 'Folder' })
    const content = [
      block('breadcrumb'),
      block('page-list', 0, { selector: 'parent=/' }),
      block('card', 0, { link: '/folder/' }),
      block('button', 0, { page: '/folder/' }),
    ]
    await site.put('/folder/x/', {
      fields: { content, menu: [block('menu-link', 0, { page: '/folder/' })] },
    })
    const shown = await site.text('/folder/x/')
    expect(shown.match(/href="[^"]*"/g)).toEqual(['href="/"'])
    expect(shown.match(/>Folder</g)).toHaveLength(4)
  })
})
