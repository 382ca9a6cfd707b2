import { defineItem, field, tableRows } from 'flexedge'
import { contentRenderer } from '../renderers/content.ts'

export const tableDefinition = defineItem({
  name: 'table',
  title: 'Table',
  icon: 'table',
  palette: { group: 'Text', synonyms: ['spreadsheet', 'rows'] },
  renderer: contentRenderer,
  head: '{label} [• {caption}]',
  fields: {
    rows: field.textarea({
      label: 'Rows',
      input: 'table',
    }),
    caption: field.text({ label: 'Caption', columnWidth: 60 }),
    header: field.checkbox({ label: 'The first row is a header', default: true, columnWidth: 40 }),
  },
  textindex: (item, index) =>
    index.add(item.caption, ...tableRows(item.rows).map((row) => row.join(' '))),
})
