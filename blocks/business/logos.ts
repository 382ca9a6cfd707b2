import { logosDefinition } from '../definitions/logos.ts'
import { picture } from '../parts/picture.ts'
import { section } from './section.ts'

export const logos = logosDefinition.with({
  render: (block, ctx) =>
    section(
      ctx.tag('section'),
      'fx-logos',
      block,
      block.images.map((image) => picture(image, '200px')),
    ),
})
