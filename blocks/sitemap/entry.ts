import { type Branch, defineItem, field } from 'flexedge'
import { sitemapRenderer } from './renderer.ts'

export const sitemapEntry = defineItem({
  name: 'sitemap-entry',
  title: 'Sitemap entry',
  icon: 'git-branch',
  renderer: sitemapRenderer,
  head: '{label} [• {page.title}]',
  fields: {
    page: field.page({ label: 'Page', required: true, columnWidth: 60 }),
    descendants: field.checkbox({ label: 'With its descendants', columnWidth: 40 }),
  },
  branches({ page, descendants }, branches: Branch[]) {
    if (page) branches.push({ page, descendants })
  },
})
