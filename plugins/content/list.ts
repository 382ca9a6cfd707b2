import { field } from 'flexedge'
import { listDefinition, listStyle } from '../../blocks/definitions/list.ts'
import { withPayloads } from './payloads.ts'

/**
 * A list with one entry for each block directly under it, in UIkit's markup.
 *
 * @example
 * field.blocks({ renderer: contentRenderer, blocks: [list, text] })
 */
export const list = listDefinition.with({
  fields: {
    style: field.options(
      withPayloads(listStyle, {
        plain: { value: '' },
        bullet: { value: 'uk-list-bullet' },
        divider: { value: 'uk-list-divider' },
        striped: { value: 'uk-list-striped' },
        large: { value: 'uk-list-large' },
      }),
    ),
  },
  render(block, ctx) {
    const tag = ctx.tag('ul').addClass('uk-list', block.style.value)
    ctx.setEmbed('<li>', '</li>')
    ctx.setCloseTag(tag.close())
    return tag.open()
  },
})
