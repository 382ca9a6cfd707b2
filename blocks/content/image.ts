import { html } from 'flexedge'
import { imageDefinition, linkedPicture } from '../definitions/image.ts'
import { figcaption } from '../parts/caption.ts'

export const image = imageDefinition.with({
  render(item, ctx) {
    const { image, caption, size, align } = item
    if (!image) return null
    const tag = ctx
      .tag('figure')
      .addClass('fx-image', size && `fx-${size.key}`, align && `fx-align-${align.key}`)
    return html`${tag.open()}${linkedPicture(image, item)}${figcaption(caption)}${tag.close()}`
  },
})
