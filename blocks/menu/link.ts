import { defineBlock, field } from 'flexedge'
import { menuRenderer } from './renderer.ts'

export const menuLink = defineBlock({
  name: 'menu-link',
  title: 'Link',
  icon: 'link',
  renderer: menuRenderer,
  summary: '{label} [• {text|page|url}]',
  fields: {
    page: field.page({ label: 'Page', columnWidth: 50, localized: true }),
    url: field.url({ label: 'Or an address', columnWidth: 50 }),
    text: field.text({ label: 'Text', notes: "Without one, the page's title." }),
  },
  render({ page, url, text }, ctx) {
    const target = page ?? url
    return target && ctx.entry(target, text || page?.title || url)
  },
})
