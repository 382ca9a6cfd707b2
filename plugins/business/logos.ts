import { html } from 'flexedge'
import { logosDefinition } from '../../blocks/definitions/logos.ts'
import { picture } from '../../blocks/parts/picture.ts'
import { section } from './section.ts'

/**
 * A row of logos, in UIkit's markup.
 *
 * @example
 * field.blocks({ renderer: contentRenderer, blocks: [logos] })
 */
export const logos = logosDefinition.with({
  render(block, ctx) {
    const cells = block.images.map((image) => html`<div>${picture(image, '200px')}</div>`)
    return section(
      ctx.tag('section'),
      'uk-flex-middle uk-child-width-1-3 uk-child-width-1-6@m',
      block,
      cells,
    )
  },
})
