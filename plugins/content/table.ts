import { html } from 'flexedge'
import { tableDefinition } from '../../blocks/definitions/table.ts'
import { tableParts } from '../../blocks/parts/table-parts.ts'

/**
 * A table with an optional caption and header row, in UIkit's markup.
 *
 * @example
 * field.blocks({ renderer: contentRenderer, blocks: [table] })
 */
export const table = tableDefinition.with({
  render(block, ctx) {
    const parts = tableParts(block)
    if (!parts) return null
    const tag = ctx.tag('div').addClass('uk-overflow-auto uk-margin').setAttribute('tabindex', 0)
    return html`${tag.open()}<table class="uk-table uk-table-divider">${parts}</table>${tag.close()}`
  },
})
