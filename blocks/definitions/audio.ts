import { defineItem, field } from 'flexedge'
import { contentRenderer } from '../renderers/content.ts'

export const audioDefinition = defineItem({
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
  textindex: (item, index) => index.add(item.caption),
})
