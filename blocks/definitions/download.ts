import { defineBlock, field } from 'flexedge'
import { contentRenderer } from '../renderers/content.ts'

export const sizeOf = (bytes: number, language: string): string =>
  bytes < 1_000_000
    ? `${Math.ceil(bytes / 1000)} KB`
    : `${(bytes / 1_000_000).toLocaleString(language, { minimumFractionDigits: 1, maximumFractionDigits: 1 })} MB`

export const downloadDefinition = defineBlock({
  name: 'download',
  title: 'Download',
  icon: 'download',
  palette: { group: 'Media', synonyms: ['pdf', 'file', 'document', 'attachment'] },
  renderer: contentRenderer,
  summary: '{label} [• {text|file.name}]',
  fields: {
    file: field.file('File'),
    text: field.text({ label: 'Text', notes: "Without one, the file's name." }),
  },
  searchText: (block, index) => index.add(block.text || block.file?.name),
})
