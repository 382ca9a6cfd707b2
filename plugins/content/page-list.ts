import { defineItem, field, html } from 'flexedge'
import { contentRenderer } from './renderer.ts'

export const pageList = defineItem({
  name: 'page-list',
  title: 'Page list',
  icon: 'search',
  palette: { group: 'Links and pages', synonyms: ['children', 'posts', 'index'] },
  renderer: contentRenderer,
  head: '{label} [• {selector}]',
  fields: {
    selector: field.selector({
      label: 'Selector',
      notes: "Such as template=post, sort=-created, limit=5. Without one, this page's children.",
    }),
  },
  load: ({ selector }, ctx) => (selector.trim() ? ctx.find(selector) : ctx.page.children()),
  render(_item, ctx, pages) {
    if (pages.length === 0) return null
    const tag = ctx.tag('ul').addClass('uk-list uk-list-divider')
    const entries = pages.each(({ url, title, name, served }) =>
      served
        ? html`<li><a href="${url}">${title || name}</a></li>`
        : html`<li>${title || name}</li>`,
    )
    return html`${tag.open()}${entries}${tag.close()}`
  },
})
