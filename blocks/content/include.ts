import { defineBlock, field, html } from 'flexedge'
import { contentRenderer } from '../renderers/content.ts'

/**
 * Shows another page's blocks as everyone may see them. It shows nothing of a restricted page, and
 * no protected blocks. A write that would create a loop is refused.
 *
 * @example
 * ```json
 * { "type": "include", "fields": { "page": "/contact/" } }
 * ```
 */
export const include = defineBlock({
  name: 'include',
  title: 'Blocks of another page',
  icon: 'copy',
  palette: { group: 'Links and pages', synonyms: ['reuse', 'include'] },
  renderer: contentRenderer,
  summary: '{label} [• {page}]',
  fields: {
    page: field.page({
      label: 'Page',
      acyclic: true,
      notes: 'It must be published or hidden. Nothing is shown of a restricted page.',
    }),
  },
  load: ({ page }) => page?.load(),
  render({ page }, ctx) {
    const blocks = page?.blocks.map((each) => each.render())
    if (!blocks || !ctx.isDecorated()) return blocks
    const tag = ctx.tag('div')
    return html`${tag.open()}${blocks}${tag.close()}`
  },
})
