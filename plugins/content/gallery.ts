import { defineItem, field } from 'flexedge'
import { contentRenderer } from './renderer.ts'
import { thumbnailSettings, thumbnailStyle, thumbnails } from './thumbnails.ts'

export const gallery = defineItem({
  name: 'gallery',
  title: 'Gallery',
  icon: 'album',
  palette: { group: 'Media', synonyms: ['photos', 'pictures', 'images'] },
  renderer: contentRenderer,
  head: '{label} [• {images.count} images]',
  fields: { images: field.images('Images') },
  settings: thumbnailSettings,
  assets: [thumbnailStyle],
  render: ({ images }, ctx) =>
    images.length > 0 && thumbnails(ctx.tag('div'), images, ctx.settings.image),
  textindex: (item, index) => index.add(...item.images.map(({ alt }) => alt)),
})
