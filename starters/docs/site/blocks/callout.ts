import { defineBlock, field, html } from 'flexedge'

/** It has the classes of a note in Markdown, such as `> [!TIP]`, so that both look alike. */
export const callout = defineBlock({
  name: 'callout',
  title: 'Callout',
  icon: 'info',
  palette: { group: 'Text', synonyms: ['note', 'tip', 'warning'], children: [{ type: 'text' }] },
  container: true,
  summary: '{label} [• {title|tone.title}]',
  fields: {
    title: field.text({ label: 'Title', columnWidth: 60 }),
    tone: field.options({
      label: 'Kind',
      options: { note: 'Note', tip: 'Tip', warning: 'Warning', danger: 'Danger' },
      default: 'note',
      columnWidth: 40,
    }),
  },
  render: ({ title, tone }, ctx) =>
    html`<div class="admonition ${tone.key}" role="note">
<p class="admonition-title"><strong>${title || tone.title}</strong></p>${ctx.children}</div>`,
  searchText: (block, index) => index.add(block.title),
})
