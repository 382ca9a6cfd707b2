import { html } from 'flexedge'
import { imageDefinition, linkedPicture } from '../definitions/image.ts'
import { figcaption } from '../parts/caption.ts'

/**
 * An image with an optional caption. By default it is as wide as the text. Text flows around it
 * when `align` is `left` or `right`. A `crop` keeps the image's focal point in view. The image
 * links to its `page`, or else to its `url`.
 *
 * @example
 * ```json
 * { "type": "image", "fields": {
 *   "image": { "id": "0123456789abcdef0123456789abcdef-1600x900.jpg", "alt": "The workshop" },
 *   "size": "wide",
 *   "crop": "16:9"
 * } }
 * ```
 */
export const image = imageDefinition.with({
  render(block, ctx) {
    const { image, caption, size, align } = block
    if (!image) return null
    const tag = ctx
      .tag('figure')
      .addClass('fx-image', size && `fx-${size.key}`, align && `fx-align-${align.key}`)
    return html`${tag.open()}${linkedPicture(image, block)}${figcaption(caption)}${tag.close()}`
  },
})
