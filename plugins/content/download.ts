import { defineItem, field, html } from 'flexedge'
import { contentRenderer } from './renderer.ts'

const sizeOf = (bytes: number, language: string): string =>
  bytes < 1_000_000
    ? `${Math.ceil(bytes / 1000)} KB`
    : `${(bytes / 1_000_000).toLocaleString(language, { minimumFractionDigits: 1, maximumFractionDigits: 1 })} MB`

export const download = defineItem({
  name: 'download',
  title: 'Download',
  icon: 'download',
  palette: { group: 'Media', synonyms: ['pdf', 'file', 'document', 'attachment'] },
  renderer: contentRenderer,
  head: '{label} [• {text|file.name}]',
  fields: {
    file: field.file('File'),
    text: field.text({ label: 'Text', notes: "Without one, the file's name." }),
  },
  render({ file, text }, ctx) {
    if (!file) return null
    const tag = ctx.tag('p')
    return html`${tag.open()}<a href="${file.url}" type="${file.type}">${text || file.name}</a> <span class="uk-text-small">(${file.ending.toUpperCase()}, ${sizeOf(file.bytes, ctx.language)})</span>${tag.close()}`
  },
  textindex: (item, index) => index.add(item.text || item.file?.name),
})
