import { html } from 'flexedge'
import { callToActionDefinition } from '../definitions/call-to-action.ts'
import { intro } from './section.ts'

/**
 * A banner with buttons under it, on a muted, coloured or dark background.
 *
 * @example
 * ```json
 * [
 *   { "type": "call-to-action", "fields": { "title": "Ready to start?", "style": "secondary" } },
 *   { "type": "button", "depth": 1, "fields": { "text": "Write to us", "url": "/contact/" } }
 * ]
 * ```
 */
export const callToAction = callToActionDefinition.with({
  render(block, ctx) {
    const tag = ctx.tag('section').addClass('fx-call-to-action', `fx-tone-${block.style.key}`)
    return html`${tag.open()}${intro(block)}<div class="fx-actions">${ctx.children}</div>${tag.close()}`
  },
})
