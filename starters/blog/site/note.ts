import { defineBlock, field, html } from 'flexedge'

/** A block of the site's own. It is listed in content.ts, and styled in assets/styles/prose.css. */
export const note = defineBlock({
  name: 'note',
  title: 'Margin note',
  icon: 'comment',
  palette: { group: 'Text', synonyms: ['aside', 'sidenote', 'footnote'] },
  summary: '{label} [• {title|text}]',
  fields: {
    title: field.text('Title'),
    text: field.richTextLine({
      label: 'Text',
      notes: 'On a wide screen, it stands beside the next block.',
    }),
  },
  render: ({ title, text }) =>
    html`<p class="note" role="note">${title && html`<strong class="label">${title}</strong> `}${text}</p>`,
  searchText: (block, index) => index.add(block.title, block.text),
})
