import { defineTemplate, field, html } from 'flexedge'
import { sitemapEntry, sitemapRenderer } from 'flexedge/blocks'
import { layout, regions } from '../layout.ts'

/** XML for search engines, and with `?human` a page for people. */
export const sitemap = defineTemplate({
  name: 'sitemap',
  title: 'Sitemap',
  fields: {
    entries: field.blocks({ label: 'Entries', renderer: sitemapRenderer, blocks: [sitemapEntry] }),
  },
  regions,
  query: ['human'],
  render({ fields: { entries } }, ctx) {
    if (ctx.query.has('human'))
      return layout(ctx, html`<div class="sitemap">${entries.render({ human: true })}</div>`)
    ctx.setContentType('application/xml; charset=utf-8')
    return entries.render()
  },
})
