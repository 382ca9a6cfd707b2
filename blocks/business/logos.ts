import { logosDefinition } from '../definitions/logos.ts'
import { picture } from '../parts/picture.ts'
import { section } from './section.ts'

/**
 * A row of logos. They come from its `images` field, so it holds no blocks.
 *
 * @example
 * ```json
 * { "type": "logos", "fields": {
 *   "title": "Our clients",
 *   "images": [{ "id": "0123456789abcdef0123456789abcdef-1600x900.jpg", "alt": "The workshop" }]
 * } }
 * ```
 */
export const logos = logosDefinition.with({
  render: (block, ctx) =>
    section(
      ctx.tag('section'),
      'fx-logos',
      block,
      block.images.map((image) => picture(image, '200px')),
    ),
})
