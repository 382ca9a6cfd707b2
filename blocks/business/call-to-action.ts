import { html } from 'flexedge'
import { callToActionDefinition } from '../definitions/call-to-action.ts'
import { intro } from './section.ts'

export const callToAction = callToActionDefinition.with({
  render(item, ctx) {
    const tag = ctx.tag('section').addClass('fx-call-to-action', `fx-tone-${item.style.key}`)
    return html`${tag.open()}${intro(item)}<div class="fx-actions">${ctx.children}</div>${tag.close()}`
  },
})
