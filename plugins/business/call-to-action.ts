import { html } from 'flexedge'
import { callToActionDefinition } from '../../blocks/definitions/call-to-action.ts'
import { intro } from './section.ts'

export const callToAction = callToActionDefinition.with({
  render(item, ctx) {
    const tag = ctx
      .tag('section')
      .addClass('uk-margin-large uk-padding-large uk-text-center', `uk-section-${item.style.key}`)
    return html`${tag.open()}${intro(item)}${ctx.children}${tag.close()}`
  },
})
