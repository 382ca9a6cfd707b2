import { galleryDefinition } from '../../blocks/definitions/gallery.ts'
import { thumbnailStyle, thumbnails } from './thumbnails.ts'

/**
 * Thumbnails that open in a lightbox, in UIkit's markup.
 *
 * @example
 * field.blocks({ renderer: contentRenderer, blocks: [gallery] })
 */
export const gallery = galleryDefinition.with({
  assets: [thumbnailStyle],
  render: ({ images }, ctx) =>
    images.length > 0 && thumbnails(ctx.tag('div'), images, ctx.settings.image),
})
