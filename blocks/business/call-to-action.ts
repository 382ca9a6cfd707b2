import { html } from 'flexedge'
import { callToActionDefinition } from '../definitions/call-to-action.ts'
import { intro } from './section.ts'

export const callToAction = callToActionDefinition.with({
  render(block, ctx) {
    const tag = ctx.tag('section').addClass('fx-call-to-action', `fx-tone-${block.style.key}`)
    return html`${tag.open()}${intro(block)}<div class="fx-actions">${ctx.children}</div>${tag.close()}`
  },
})
