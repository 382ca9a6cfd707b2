import { defineBlock } from 'flexedge'
import { contentRenderer } from '../renderers/content.ts'

export const ruler = defineBlock({
  name: 'ruler',
  title: 'Ruler',
  icon: 'minus',
  palette: { group: 'Layout', synonyms: ['divider', 'line', 'separator'] },
  renderer: contentRenderer,
  render: (_block, ctx) => ctx.tag('hr').open(),
})
