import { defineItem, field, html } from 'flexedge'
import { contentRenderer } from '../renderers/content.ts'

export const div = defineItem({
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
  render(item, ctx) {
    const tag = ctx.tag('div').addClass(item.classes)
    return html`${tag.open()}${ctx.children}${tag.close()}`
  },
})
