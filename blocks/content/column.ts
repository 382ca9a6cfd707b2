import { defineBlock, html } from 'flexedge'
import { contentRenderer } from '../renderers/content.ts'

/**
 * One cell of a `grid`. It holds any number of blocks, and keeps its place when it is empty.
 *
 * @example
 * ```json
 * [
 *   { "type": "grid", "fields": { "columns": "1:1" } },
 *   { "type": "column", "depth": 1 },
 *   { "type": "column", "depth": 1 },
 *   { "type": "text", "depth": 2, "fields": { "html": "<p>On the right</p>" } }
 * ]
 * ```
 */
export const column = defineBlock({
  name: 'column',
  title: 'Column',
  icon: 'more-vertical',
  palette: { group: 'Layout', synonyms: ['cell'] },
  container: true,
  within: 'grid',
  renderer: contentRenderer,
  render(_block, ctx) {
    const tag = ctx.tag('div').addClass('fx-column')
    return html`${tag.open()}${ctx.children}${tag.close()}`
  },
})
