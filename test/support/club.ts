import { defineBlock, defineRegion, defineTemplate, field, html, selector } from 'flexedge'
import {
  card,
  contentRenderer,
  restrictedGallery,
  sitemapEntry,
  sitemapRenderer,
  text,
} from 'flexedge/uikit'
import { startSite } from './site.ts'

/** Lets a test send `Cookie`-less visitors with roles: `X-Roles: member gold`. */
function visitor(request) {
  const roles = request.headers.get('X-Roles')
  return roles === null ? undefined : { name: 'Visitor', roles: roles.split(' ').filter(Boolean) }
}

export const gate = defineBlock({ name: 'gate', protected: true })

/** A site with secrets. `code` changes its declarations, as a deploy would. */
export function clubDefinition({
  blocks = [gate],
  lesson = { access: ['member'] },
  isLeadPublic = true,
  paywall,
  probe = () => {},
  ...more
} = {}) {
  const content = field.blocks({
    renderer: contentRenderer,
    blocks: [text, card, restrictedGallery, ...blocks],
  })
  const fields = {
    lead: field.textarea({ public: isLeadPublic, searchable: true }),
    topic: field.page({ public: true }),
    note: field.textarea({ searchable: true }),
    price: field.number(),
    see: field.page(),
    related: field.pages(),
    content,
  }
  const regions = { footer: defineRegion('footer', content) }
  const render = ({ title, fields }, ctx) =>
    html`${title}|${fields.lead}|${fields.note}|${fields.see?.fields.note}|${fields.content.render()}|${ctx.regions.footer.render()}`
  return {
    roles: ['member', 'gold'],
    visitor,
    templates: [
      defineTemplate({ name: 'page', fields, regions, paywall, render }),
      ...(lesson ? [defineTemplate({ name: 'lesson', fields, regions, render, ...lesson })] : []),
      defineTemplate({
        name: 'list',
        query: ['q'],
        load: (_page, ctx) => ctx.find(ctx.query.get('q') ?? selector``),
        render: (_page, _ctx, pages) => pages.implode(' ', '{path}({lead},{note},{price},{see})'),
      }),
      defineTemplate({
        name: 'search',
        query: ['q'],
        load: (_page, ctx) => ctx.search(ctx.query.get('q') ?? '', { limit: 100 }),
        render: (_page, _ctx, { hits, total }) =>
          html`${total}${hits.map(({ url, excerpt }) => html` ${url}(${excerpt})`)}`,
      }),
      defineTemplate({
        name: 'sitemap',
        fields: { entries: field.blocks({ renderer: sitemapRenderer, blocks: [sitemapEntry] }) },
        render: ({ fields }) => fields.entries.render(),
      }),
      defineTemplate({
        name: 'probe',
        cache: false,
        load: probe,
        render: (_page, _ctx, data) => data,
      }),
    ],
    ...more,
  }
}

export function startClub(code = {}, settings) {
  let run
  const site = startSite(
    clubDefinition({ probe: (page, ctx) => run(page, ctx), ...code }),
    settings,
  )
  const query = (path) => (q) => site.text(`${path}?${new URLSearchParams({ q })}`)
  return {
    ...site,
    as: (roles, path) => site.fetch(path, { headers: { 'X-Roles': roles } }),
    list: query('/list/'),
    search: query('/search/'),
    /** What some code gives in the `load` of a stranger's request. */
    async inside(code) {
      let result
      run = async (page, ctx) => {
        result = (async () => code(page, ctx))()
        await result
      }
      await site.text('/probe/')
      return result
    },
  }
}

export const TOOLS = [
  { path: '/' },
  ...['list', 'search', 'probe'].map((template) => ({
    path: `/${template}/`,
    template,
    status: 'hidden',
  })),
  {
    path: '/sitemap.xml',
    template: 'sitemap',
    status: 'hidden',
    fields: { entries: [{ type: 'sitemap-entry', fields: { page: '/', descendants: true } }] },
  },
]

export async function club(pages, code, settings) {
  const site = startClub(code, settings)
  await site.import([...TOOLS, ...pages])
  return site
}

export const paragraph = (words, depth = 0) => ({
  type: 'text',
  depth,
  fields: { html: `<p>${words}</p>` },
})
