import { defineItem, field, html } from 'flexedge'

export const callout = defineItem({
  name: 'callout',
  title: 'Callout',
  icon: 'info',
  container: true,
  head: '{label} [• {title}]',
  fields: { title: field.text('Title') },
  render: (item, ctx) =>
    html`<aside class="callout"><strong>${item.title}</strong>${ctx.children}</aside>`,
  textindex: (item, index) => index.add(item.title),
})
