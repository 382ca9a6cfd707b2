import { galleryDefinition } from '../../blocks/definitions/gallery.ts'
import { thumbnailStyle, thumbnails } from './thumbnails.ts'

export const gallery = galleryDefinition.with({
  assets: [thumbnailStyle],
  render: ({ images }, ctx) =>
    images.length > 0 && thumbnails(ctx.tag('div'), images, ctx.settings.image),
})
