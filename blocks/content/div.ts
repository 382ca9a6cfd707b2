import { defineBlock, field, html } from 'flexedge'
import { contentRenderer } from '../renderers/content.ts'

/**
 * A `<div>` with classes of your own, around the blocks under it. Editors see it as "Box".
 *
 * @example
 * ```json
 * [
 *   { "type": "div", "fields": { "classes": "callout" } },
 *   { "type": "text", "depth": 1, "fields": { "html": "<p>Open on Saturdays.</p>" } }
 * ]
 * ```
 */
export const div = defineBlock({
  name: 'div',
  title: 'Box',
  icon: 'album',
  palette: { group: 'Layout', synonyms: ['group', 'container'] },
  container: true,
  renderer: contentRenderer,
  fields: {
    classes: field.text({
      label: 'Classes',
      input: 'code',
      notes: 'Separated by spaces.',
    }),
  },
  render(block, ctx) {
    const tag = ctx.tag('div').addClass(block.classes)
    return html`${tag.open()}${ctx.children}${tag.close()}`
  },
})
