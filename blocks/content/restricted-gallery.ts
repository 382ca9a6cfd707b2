import { html } from 'flexedge'
import { hasOneOf, restrictedGalleryDefinition } from '../definitions/restricted-gallery.ts'
import { lightboxScript, lightboxSettings, thumbnails } from '../parts/lightbox.ts'

/**
 * A gallery that shows its images, and the blocks under it, only to visitors with one of its
 * `roles`. Everyone else gets its `message`. The UIkit version lacks the settings `previous`,
 * `next` and `close`.
 *
 * @example
 * ```json
 * { "type": "restricted-gallery", "fields": {
 *   "images": [{ "id": "0123456789abcdef0123456789abcdef-1600x900.jpg", "alt": "The workshop" }],
 *   "roles": ["member"]
 * } }
 * ```
 */
export const restrictedGallery = restrictedGalleryDefinition.with({
  settings: lightboxSettings,
  assets: [lightboxScript],
  render({ images, roles, message }, ctx) {
    if (hasOneOf(roles, ctx.visitor)) return thumbnails(ctx.tag('div'), images, ctx.settings)
    const tag = ctx.tag('p').addClass('fx-notice')
    return html`${tag.open()}${message}${tag.close()}`
  },
})
