import { defineBlock, field } from 'flexedge'
import { contentRenderer } from '../renderers/content.ts'

export const videoDefinition = defineBlock({
  name: 'video',
  title: 'Video',
  icon: 'video-camera',
  palette: { group: 'Media', synonyms: ['film', 'movie'] },
  renderer: contentRenderer,
  summary: '{label} [• {caption|file.name}]',
  fields: {
    file: field.file({
      label: 'Video',
      accept: ['video'],
      notes: 'MP4 and WebM play in every browser.',
    }),
    poster: field.image('Shown until it plays'),
    subtitles: field.file({ label: 'Subtitles', accept: ['vtt'] }),
    caption: field.richTextLine('Caption'),
  },
  searchText: (block, index) => index.add(block.caption),
})
