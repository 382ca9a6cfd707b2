import { html } from 'flexedge'
import { tableDefinition } from '../definitions/table.ts'
import { tableParts } from '../parts/table-parts.ts'

/**
 * A table with an optional caption and header row. A wide table scrolls sideways.
 *
 * @example
 * ```json
 * { "type": "table", "fields": { "rows": "Wood | Price\nOak | 12", "caption": "Prices" } }
 * ```
 */
export const table = tableDefinition.with({
  render(block, ctx) {
    const parts = tableParts(block)
    if (!parts) return null
    // Focusable, so that a wide one can be scrolled by keyboard.
    const tag = ctx.tag('div').addClass('fx-table').setAttribute('tabindex', 0)
    return html`${tag.open()}<table>${parts}</table>${tag.close()}`
  },
})
