import { defineBlock, defineTemplate, field, html } from 'flexedge'
import { renderBlocks } from 'flexedge/testing'
import {
  card,
  heading,
  include,
  list,
  menuLink,
  pageList,
  restrictedGallery,
  text,
} from 'flexedge/uikit'
import { expect, it } from 'vitest'

const say = (words, depth) => ({ type: text, depth, fields: { html: words } })

it('nests blocks by their own renderer, in plain Node', async () => {
  expect(
    await renderBlocks([
      { type: list },
      say('<b onclick="x">a', 1),
      { type: heading, fields: { text: '<' } },
    ]),
  ).toMatch(/^<ul[^>]*><li><b>a<\/b><\/li><\/ul><h2>&lt;<\/h2>$/)
  expect(await renderBlocks([{ type: menuLink, fields: { url: '/a', text: 'A' } }])).toBe(
    '<ul><li><a href="/a">A</a></li></ul>',
  )
})

it('gives them pages, a visitor, settings and a query', async () => {
  const snippet = defineTemplate({
    name: 'snippet',
    fields: {
      price: field.number(),
      body: field.blocks({ blocks: [defineBlock({ name: 'dot', render: () => '.' })] }),
    },
  })
  const pages = [
    { path: '/shop/a/', title: 'A' },
    { path: '/shop/b/', template: 'snippet', fields: { price: 5, body: [{ type: 'dot' }] } },
  ]
  const blocks = [
    { type: card, fields: { link: '/shop/a/' } },
    { type: pageList, fields: { selector: 'price>1' } },
    { type: include, fields: { page: '/shop/b/' } },
  ]
  expect(await renderBlocks(blocks, { pages, templates: [snippet] })).toMatch(
    /href="\/shop\/a\/">A<.*<li>b<\/li><\/ul>\.$/,
  )

  const gated = [{ type: restrictedGallery, fields: { roles: ['member'] } }, say('Secret', 1)]
  const shown = (visitor) =>
    renderBlocks(gated, { roles: ['member'], visitor }).then((markup) => markup.includes('Secret'))
  expect([await shown(), await shown({ name: 'M', roles: ['member'] })]).toEqual([false, true])

  const echo = defineBlock({
    name: 'echo',
    query: ['q'],
    settings: { lead: field.text() },
    render: async (_block, ctx) => html`${ctx.settings.lead} ${ctx.query.get('q')}`,
  })
  expect(
    await renderBlocks([{ type: echo }], { search: '?q=oak', settings: { echo: { lead: 'For' } } }),
  ).toBe('For oak')
})

it('throws what a site would refuse or log', async () => {
  const broken = defineBlock({ name: 'broken', render: () => JSON.parse('{') })
  await expect(renderBlocks([{ type: broken }])).rejects.toThrow(SyntaxError)
  await expect(renderBlocks([{ type: heading, fields: { level: 'h9' } }])).rejects.toThrow(
    /Unknown option "h9"/,
  )
  await expect(renderBlocks([{ type: card, fields: { link: '/none/' } }])).rejects.toThrow(
    /No page has the path \/none\//,
  )
})
