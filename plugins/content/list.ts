import { defineItem, field } from 'flexedge'
import { contentRenderer } from './renderer.ts'

export const list = defineItem({
  name: 'list',
  title: 'List',
  icon: 'list',
  palette: { group: 'Layout' },
  container: true,
  renderer: contentRenderer,
  head: '{label} [• {style.title}]',
  fields: {
    style: field.options({
      label: 'Style',
      input: 'radios',
      options: {
        plain: '|Plain',
        bullet: 'uk-list-bullet|Bullets',
        divider: 'uk-list-divider|Dividers',
        striped: 'uk-list-striped|Stripes',
        large: 'uk-list-large|Roomy',
      },
      default: 'plain',
    }),
  },
  render(item, ctx) {
    const tag = ctx.tag('ul').addClass('uk-list', item.style.value)
    ctx.setEmbed('<li>', '</li>')
    ctx.setCloseTag(tag.close())
    return tag.open()
  },
})
