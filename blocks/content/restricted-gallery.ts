import { html } from 'flexedge'
import { hasOneOf, restrictedGalleryDefinition } from '../definitions/restricted-gallery.ts'
import { lightboxScript, lightboxSettings, thumbnails } from '../parts/lightbox.ts'

export const restrictedGallery = restrictedGalleryDefinition.with({
  settings: lightboxSettings,
  assets: [lightboxScript],
  render({ images, roles, message }, ctx) {
    if (hasOneOf(roles, ctx.visitor)) return thumbnails(ctx.tag('div'), images, ctx.settings)
    const tag = ctx.tag('p').addClass('fx-notice')
    return html`${tag.open()}${message}${tag.close()}`
  },
})
