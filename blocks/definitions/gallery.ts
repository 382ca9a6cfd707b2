import { defineItem, field } from 'flexedge'
import { thumbnailSettings } from '../parts/thumbnail.ts'
import { contentRenderer } from '../renderers/content.ts'

export const galleryDefinition = defineItem({
  name: 'gallery',
  title: 'Gallery',
  icon: 'album',
  palette: { group: 'Media', synonyms: ['photos', 'pictures', 'images'] },
  renderer: contentRenderer,
  head: '{label} [• {images.count} images]',
  fields: { images: field.images('Images') },
  settings: thumbnailSettings,
  textindex: (item, index) => index.add(...item.images.map(({ alt }) => alt)),
})
