import { galleryDefinition } from '../definitions/gallery.ts'
import { lightboxScript, lightboxSettings, thumbnails } from '../parts/lightbox.ts'

/**
 * Thumbnails that open their images in a dialog. The setting `image` names an image without alt
 * text for screen readers. The UIkit version lacks the settings `previous`, `next` and `close`.
 *
 * @example
 * ```json
 * { "type": "gallery", "fields": {
 *   "images": [{ "id": "0123456789abcdef0123456789abcdef-1600x900.jpg", "alt": "The workshop" }]
 * } }
 * ```
 */
export const gallery = galleryDefinition.with({
  settings: lightboxSettings,
  assets: [lightboxScript],
  render: ({ images }, ctx) =>
    images.length > 0 && thumbnails(ctx.tag('div'), images, ctx.settings),
})
