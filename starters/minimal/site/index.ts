import { createWorker, defineTemplate, field, headFields } from 'flexedge'
import { sitemapEntry, sitemapRenderer } from 'flexedge/blocks'
import { forms } from 'flexedge/modules/forms'
import { mail } from 'flexedge/modules/mail'
import { githubSync } from 'flexedge/modules/sync'
import { blog, post } from './blog.ts'
import { content } from './content.ts'
import { layout, regions } from './layout.ts'

const page = defineTemplate({
  name: 'page',
  fields: { content, ...headFields },
  regions,
  render: ({ fields }, ctx) => layout(ctx, fields.content.render()),
})

const sitemap = defineTemplate({
  name: 'sitemap',
  fields: { entries: field.blocks({ renderer: sitemapRenderer, blocks: [sitemapEntry] }) },
  regions,
  query: ['human'],
  render({ fields: { entries } }, ctx) {
    if (ctx.query.has('human')) return layout(ctx, entries.render({ human: true }))
    ctx.setContentType('application/xml; charset=utf-8')
    return entries.render()
  },
})

export default createWorker({
  templates: [page, blog, post, sitemap],
  modules: [forms(), mail(), githubSync],
})
