import { html } from 'flexedge'
import { imageDefinition, linkedPicture } from '../definitions/image.ts'
import { figcaption } from '../parts/caption.ts'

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
