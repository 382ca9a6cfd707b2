import { defineBlock, field, html } from 'flexedge'
import { contentRenderer } from '../renderers/content.ts'

/** Another page's blocks, as everyone may see them: none of a restricted page, and no private ones. */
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
    const blocks = page?.blocks.map((flex) => flex.render())
    if (!blocks || !ctx.isDecorated()) return blocks
    const tag = ctx.tag('div')
    return html`${tag.open()}${blocks}${tag.close()}`
  },
})
