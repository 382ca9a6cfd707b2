import { defineBlock, field, tableRows } from 'flexedge'
import { contentRenderer } from '../renderers/content.ts'

export const tableDefinition = defineBlock({
  name: 'table',
  title: 'Table',
  icon: 'table',
  palette: { group: 'Text', synonyms: ['spreadsheet', 'rows'] },
  renderer: contentRenderer,
  summary: '{label} [• {caption}]',
  fields: {
    rows: field.textarea({
      label: 'Rows',
      input: 'table',
    }),
    caption: field.text({ label: 'Caption', columnWidth: 60 }),
    header: field.checkbox({ label: 'The first row is a header', default: true, columnWidth: 40 }),
  },
  searchText: (block, index) =>
    index.add(block.caption, ...tableRows(block.rows).map((row) => row.join(' '))),
})
