import { logosDefinition } from '../definitions/logos.ts'
import { picture } from '../parts/picture.ts'
import { section } from './section.ts'

export const logos = logosDefinition.with({
  render: (item, ctx) =>
    section(
      ctx.tag('section'),
      'fx-logos',
      item,
      item.images.map((image) => picture(image, '200px')),
    ),
})
