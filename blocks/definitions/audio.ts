import { defineBlock, field } from 'flexedge'
import { contentRenderer } from '../renderers/content.ts'

export const audioDefinition = defineBlock({
  name: 'audio',
  title: 'Audio',
  icon: 'microphone',
  palette: { group: 'Media', synonyms: ['sound', 'music', 'podcast'] },
  renderer: contentRenderer,
  summary: '{label} [• {caption|file.name}]',
  fields: {
    file: field.file({ label: 'Audio', accept: ['audio'] }),
    caption: field.richTextLine('Caption'),
  },
  searchText: (block, index) => index.add(block.caption),
})
