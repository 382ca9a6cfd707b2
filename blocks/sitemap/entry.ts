import { type Branch, defineBlock, field } from 'flexedge'
import { sitemapRenderer } from './renderer.ts'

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
