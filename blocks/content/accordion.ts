import { html } from 'flexedge'
import { accordionDefinition } from '../definitions/accordion.ts'

/**
 * A panel that folds away the blocks under it. It is a `<details>` element, so it needs no script.
 * Opening a panel closes the others in its `group`.
 *
 * @example
 * ```json
 * [
 *   { "type": "accordion", "fields": { "title": "Delivery", "group": "terms" } },
 *   { "type": "text", "depth": 1, "fields": { "html": "<p>Within four weeks.</p>" } }
 * ]
 * ```
 */
export const accordion = accordionDefinition.with({
  render({ title, group, open }, ctx) {
    const tag = ctx
      .tag('details')
      .addClass('fx-accordion')
      .setAttributes({ name: group || undefined, open })
    return html`${tag.open()}<summary>${title}</summary>${ctx.children}${tag.close()}`
  },
})
