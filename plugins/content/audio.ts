import { defineItem, field, html } from 'flexedge'
import { figcaption } from './caption.ts'
import { contentRenderer } from './renderer.ts'

export const audio = defineItem({
  name: 'audio',
  title: 'Audio',
  icon: 'microphone',
  palette: { group: 'Media', synonyms: ['sound', 'music', 'podcast'] },
  renderer: contentRenderer,
  head: '{label} [• {caption|file.name}]',
  fields: {
    file: field.file({ label: 'Audio', accept: ['audio'] }),
    caption: field.markupLine('Caption'),
  },
  render({ file, caption }, ctx) {
    if (!file) return null
    const tag = ctx.tag('figure')
    return html`${tag.open()}<audio class="uk-width-1-1" src="${file.url}" controls preload="metadata"><a href="${file.url}">${file.name}</a></audio>${figcaption(caption)}${tag.close()}`
  },
  textindex: (item, index) => index.add(item.caption),
})
