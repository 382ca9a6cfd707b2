import { galleryDefinition } from '../definitions/gallery.ts'
import { lightboxScript, lightboxSettings, thumbnails } from '../parts/lightbox.ts'

export const gallery = galleryDefinition.with({
  settings: lightboxSettings,
  assets: [lightboxScript],
  render: ({ images }, ctx) =>
    images.length > 0 && thumbnails(ctx.tag('div'), images, ctx.settings),
})
