import { defineTemplate, field, html } from 'flexedge'
import { sitemapEntry, sitemapRenderer } from 'flexedge/uikit'
import { layout, regions } from '../layout.ts'

export const sitemap = defineTemplate({
  name: 'sitemap',
  fields: {
    entries: field.blocks({ label: 'Entries', renderer: sitemapRenderer, blocks: [sitemapEntry] }),
  },
  regions,
  query: ['human'],
  render({ fields: { entries } }, ctx) {
    if (ctx.query.has('human')) {
      return layout(ctx, '', html`<div class="sitemap">${entries.render({ human: true })}</div>`)
    }
    ctx.setContentType('application/xml; charset=utf-8')
    return entries.render()
  },
})
