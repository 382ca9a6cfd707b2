import { defineBlock, field } from 'flexedge'
import { contentRenderer } from '../renderers/content.ts'

export const pageListDefinition = defineBlock({
  name: 'page-list',
  title: 'Page list',
  icon: 'search',
  palette: { group: 'Links and pages', synonyms: ['children', 'posts', 'index'] },
  renderer: contentRenderer,
  summary: '{label} [• {selector}]',
  fields: {
    selector: field.selector({
      label: 'Selector',
      notes: "Such as template=post, sort=-created, limit=5. Without one, this page's children.",
    }),
  },
  load: ({ selector }, ctx) => (selector.trim() ? ctx.find(selector) : ctx.page.children()),
})
