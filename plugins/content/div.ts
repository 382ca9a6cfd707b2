import { defineItem, field } from 'flexedge'
import { contentRenderer } from './renderer.ts'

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
      notes: 'Separated by spaces: uk-padding uk-box-shadow-small',
    }),
  },
  render(item, ctx) {
    const tag = ctx.tag('div').addClass(item.classes)
    ctx.setCloseTag(tag.close())
    return tag.open()
  },
})
