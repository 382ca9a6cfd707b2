import { defineTemplate, field, html } from 'flexedge'
import { sitemapEntry, sitemapRenderer } from 'flexedge/blocks'
import { shell, shellRegions } from '../shell.ts'

/** XML, and with `?human` a page. */
export const sitemap = defineTemplate({
  name: 'sitemap',
  title: 'Sitemap',
  fields: { entries: field.blocks({ renderer: sitemapRenderer, blocks: [sitemapEntry] }) },
  regions: shellRegions,
  query: ['human'],
  render({ title, fields: { entries } }, ctx) {
    if (ctx.query.has('human'))
      return shell(
        ctx,
        html`<div class="narrow sitemap"><h1>${title}</h1>${entries.render({ human: true })}</div>`,
        { noindex: true },
      )
    ctx.setContentType('application/xml; charset=utf-8')
    return entries.render()
  },
})
