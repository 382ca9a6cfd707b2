import { defineBlock, field, html } from 'flexedge'

export const callout = defineBlock({
  name: 'callout',
  title: 'Callout',
  icon: 'info',
  container: true,
  summary: '{label} [• {title}]',
  fields: { title: field.text('Title') },
  render: (block, ctx) =>
    html`<aside class="callout"><strong>${block.title}</strong>${ctx.children}</aside>`,
  searchText: (block, index) => index.add(block.title),
})
