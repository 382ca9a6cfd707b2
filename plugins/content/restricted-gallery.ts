import { html } from 'flexedge'
import {
  hasOneOf,
  restrictedGalleryDefinition,
} from '../../blocks/definitions/restricted-gallery.ts'
import { thumbnailStyle, thumbnails } from './thumbnails.ts'

/** A gallery, and the items under it, for visitors with one of some roles. All others get a message. */
export const restrictedGallery = restrictedGalleryDefinition.with({
  assets: [thumbnailStyle],
  render({ images, roles, message }, ctx) {
    if (hasOneOf(roles, ctx.visitor)) return thumbnails(ctx.tag('div'), images, ctx.settings.image)
    const tag = ctx.tag('p').addClass('uk-text-italic')
    return html`${tag.open()}${message}${tag.close()}`
  },
})
