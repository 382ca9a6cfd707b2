import { html } from 'flexedge'
import { listDefinition } from '../definitions/list.ts'

/**
 * A `<ul>` with one entry for each block directly under it.
 *
 * @example
 * ```json
 * [
 *   { "type": "list", "fields": { "style": "divider" } },
 *   { "type": "text", "depth": 1, "fields": { "html": "<p>Tables</p>" } },
 *   { "type": "text", "depth": 1, "fields": { "html": "<p>Chairs</p>" } }
 * ]
 * ```
 */
export const list = listDefinition.with({
  render({ style }, ctx) {
    const tag = ctx.tag('ul').addClass('fx-list', `fx-list-${style.key}`)
    ctx.setEmbed('<li>', '</li>')
    return html`${tag.open()}${ctx.children}${tag.close()}`
  },
})
