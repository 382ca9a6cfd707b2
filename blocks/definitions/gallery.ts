import { defineBlock, field } from 'flexedge'
import { thumbnailSettings } from '../parts/thumbnail.ts'
import { contentRenderer } from '../renderers/content.ts'

export const galleryDefinition = defineBlock({
  name: 'gallery',
  title: 'Gallery',
  icon: 'album',
  palette: { group: 'Media', synonyms: ['photos', 'pictures', 'images'] },
  renderer: contentRenderer,
  summary: '{label} [• {images.count} images]',
  fields: { images: field.images('Images') },
  settings: thumbnailSettings,
  searchText: (block, index) => index.add(...block.images.map(({ alt }) => alt)),
})
