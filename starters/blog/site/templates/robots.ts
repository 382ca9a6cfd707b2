import { defineTemplate, field, raw } from 'flexedge'

export const robots = defineTemplate({
  name: 'robots',
  title: 'Robots',
  fields: {
    rules: field.textarea({ label: 'Rules', default: 'User-agent: *\nDisallow: /admin/' }),
    sitemap: field.page('Sitemap'),
  },
  render({ fields: { rules, sitemap } }, ctx) {
    // Plain text has no markup, so there is nothing to escape.
    ctx.setContentType('text/plain; charset=utf-8')
    return raw(`${rules}\n${sitemap?.hasUrl ? `\nSitemap: ${ctx.absolute(sitemap.url)}\n` : ''}`)
  },
})
