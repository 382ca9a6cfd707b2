import { field, html } from 'flexedge'
import { sectionDefinition, sectionSize } from '../../blocks/definitions/section.ts'
import { withPayloads } from './payloads.ts'

/**
 * A band with a background, around the blocks under it, in UIkit's markup.
 *
 * @example
 * field.blocks({ renderer: contentRenderer, blocks: [section, text] })
 */
export const section = sectionDefinition.with({
  fields: {
    size: field.options(
      withPayloads(sectionSize, {
        small: { value: 'uk-section-small' },
        medium: { value: '' },
        large: { value: 'uk-section-large' },
      }),
    ),
  },
  render({ style, size }, ctx) {
    const tag = ctx.tag('section').addClass('uk-section', `uk-section-${style.key}`, size.value)
    ctx.setCloseTag(html`</div>${tag.close()}`)
    return html`${tag.open()}<div class="uk-container">`
  },
})
