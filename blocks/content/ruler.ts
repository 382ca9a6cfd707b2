import { defineItem } from 'flexedge'
import { contentRenderer } from '../renderers/content.ts'

export const ruler = defineItem({
  name: 'ruler',
  title: 'Ruler',
  icon: 'minus',
  palette: { group: 'Layout', synonyms: ['divider', 'line', 'separator'] },
  renderer: contentRenderer,
  render: (_item, ctx) => ctx.tag('hr').open(),
})
