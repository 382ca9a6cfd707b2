import { type Branch, defineBlock, field } from 'flexedge'
import { sitemapRenderer } from './renderer.ts'

/**
 * A page in a sitemap, with or without its descendants. It needs `sitemapRenderer`.
 *
 * @example
 * ```json
 * { "type": "sitemap-entry", "fields": { "page": "/", "descendants": true } }
 * ```
 */
export const sitemapEntry = defineBlock({
  name: 'sitemap-entry',
  title: 'Sitemap entry',
  icon: 'git-branch',
  renderer: sitemapRenderer,
  summary: '{label} [• {page.title}]',
  fields: {
    page: field.page({ label: 'Page', required: true, columnWidth: 60 }),
    descendants: field.checkbox({ label: 'With its descendants', columnWidth: 40 }),
  },
  branches({ page, descendants }, branches: Branch[]) {
    if (page) branches.push({ page, descendants })
  },
})
