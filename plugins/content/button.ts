import { field, html } from 'flexedge'
import { buttonDefinition, buttonStyle } from '../../blocks/definitions/button.ts'
import { hrefOf } from '../../blocks/parts/links.ts'
import { withPayloads } from './payloads.ts'

/**
 * A link that looks like a button, in UIkit's markup.
 *
 * @example
 * field.blocks({ renderer: contentRenderer, blocks: [button] })
 */
export const button = buttonDefinition.with({
  fields: {
    style: field.options(
      withPayloads(buttonStyle, {
        primary: { value: 'uk-button-primary' },
        default: { value: 'uk-button-default' },
      }),
    ),
  },
  render({ text, style, page, url }, ctx) {
    const href = hrefOf({ page, url })
    if (!href) return null
    const tag = ctx.tag('a').addClass('uk-button', style.value).setAttribute('href', href)
    return html`${tag.open()}${text || page?.title || url}${tag.close()} `
  },
})
