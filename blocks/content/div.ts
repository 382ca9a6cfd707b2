import { defineBlock, field, html } from 'flexedge'
import { contentRenderer } from '../renderers/content.ts'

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
