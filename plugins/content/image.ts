import { html } from 'flexedge'
import { imageDefinition, linkedPicture } from '../../blocks/definitions/image.ts'
import { figcaption } from './caption.ts'

const WIDTHS = { small: 'uk-width-1-3@s', medium: 'uk-width-1-2@s', wide: 'uk-width-1-1' }

/**
 * An image with an optional caption, in UIkit's markup.
 *
 * @example
 * field.blocks({ renderer: contentRenderer, blocks: [image] })
 */
export const image = imageDefinition.with({
  render(block, ctx) {
    const { image, caption, size, align } = block
    if (!image) return null
    const width = size ? WIDTHS[size.key] : align && align.key !== 'center' && WIDTHS.medium
    const tag = ctx
      .tag('figure')
      .addClass(
        width,
        align && `uk-align-${align.key}`,
        align?.key === 'center' && 'uk-text-center',
      )
    return html`${tag.open()}${linkedPicture(image, block)}${figcaption(caption)}${tag.close()}`
  },
})
