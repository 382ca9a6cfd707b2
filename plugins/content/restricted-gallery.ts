import { html } from 'flexedge'
import {
  hasOneOf,
  restrictedGalleryDefinition,
} from '../../blocks/definitions/restricted-gallery.ts'
import { thumbnailStyle, thumbnails } from './thumbnails.ts'

/**
 * A gallery for visitors with one of the chosen roles, in UIkit's markup.
 *
 * @example
 * field.blocks({ renderer: contentRenderer, blocks: [restrictedGallery] })
 */
export const restrictedGallery = restrictedGalleryDefinition.with({
  assets: [thumbnailStyle],
  render({ images, roles, message }, ctx) {
    if (hasOneOf(roles, ctx.visitor)) return thumbnails(ctx.tag('div'), images, ctx.settings.image)
    const tag = ctx.tag('p').addClass('uk-text-italic')
    return html`${tag.open()}${message}${tag.close()}`
  },
})
