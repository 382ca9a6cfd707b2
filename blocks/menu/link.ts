import { defineBlock, field } from 'flexedge'
import { menuRenderer } from './renderer.ts'

/**
 * A link in a menu, for `menuRenderer`. It leads to its `page`, or else to its `url`. Its text
 * defaults to the page's title. The links under it are its submenu.
 *
 * @example
 * ```json
 * [
 *   { "type": "menu-link", "fields": { "page": "/contact/" } },
 *   { "type": "menu-link", "depth": 1, "fields": { "url": "mailto:a@example.com", "text": "Mail" } }
 * ]
 * ```
 */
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
