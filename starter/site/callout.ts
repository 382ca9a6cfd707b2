import { defineItem, field, html } from 'flexedge'
import { contentRenderer } from 'flexedge/plugins'

export const callout = defineItem({
  name: 'callout',
  title: 'Callout',
  icon: 'info',
  renderer: contentRenderer,
  head: '{label} [• {title}]',
  fields: { title: field.text('Title') },
  render(item, ctx) {
    const tag = ctx.tag('aside').addClass('uk-alert')
    ctx.setCloseTag(tag.close())
    return html`${tag.open()}<strong>${item.title}</strong>`
  },
  textindex: (item, index) => index.add(item.title),
})
