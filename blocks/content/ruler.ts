import { defineBlock } from 'flexedge'
import { contentRenderer } from '../renderers/content.ts'

/**
 * A horizontal rule.
 *
 * @example
 * ```json
 * { "type": "ruler" }
 * ```
 */
export const ruler = defineBlock({
  name: 'ruler',
  title: 'Ruler',
  icon: 'minus',
  palette: { group: 'Layout', synonyms: ['divider', 'line', 'separator'] },
  renderer: contentRenderer,
  render: (_block, ctx) => ctx.tag('hr').open(),
})
