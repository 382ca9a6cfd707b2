import { html } from 'flexedge'
import { callToActionDefinition } from '../../blocks/definitions/call-to-action.ts'
import { intro } from './section.ts'

/**
 * A banner with buttons under it, in UIkit's markup.
 *
 * @example
 * field.blocks({ renderer: contentRenderer, blocks: [callToAction, button] })
 */
export const callToAction = callToActionDefinition.with({
  render(block, ctx) {
    const tag = ctx
      .tag('section')
      .addClass('uk-margin-large uk-padding-large uk-text-center', `uk-section-${block.style.key}`)
    return html`${tag.open()}${intro(block)}${ctx.children}${tag.close()}`
  },
})
