import { html } from 'flexedge'
import { gridDefinition } from '../definitions/grid.ts'

const toKebabCase = (key: string): string => key.replace(/[A-Z]/g, '-$&').toLowerCase()

/**
 * Lays out the blocks directly under it as columns, which stack on a phone. Each of those blocks
 * takes one cell. Use a `column` for each cell: any other block loses its cell when it prints
 * nothing.
 *
 * @example
 * ```json
 * [
 *   { "type": "grid", "fields": { "columns": "2:1" } },
 *   { "type": "column", "depth": 1 },
 *   { "type": "text", "depth": 2, "fields": { "html": "<p>Wide</p>" } },
 *   { "type": "column", "depth": 1 },
 *   { "type": "text", "depth": 2, "fields": { "html": "<p>Narrow</p>" } }
 * ]
 * ```
 */
export const grid = gridDefinition.with({
  render({ columns, options, classes, noWrap }, ctx) {
    const tag = ctx
      .tag('div')
      .addClass(
        'fx-grid',
        options.map(({ key }) => `fx-grid-${toKebabCase(key)}`),
        classes,
      )
      .setAttribute('data-columns', columns?.key)
    if (columns || !noWrap) ctx.setEmbed('<div>', '</div>')
    return html`${tag.open()}${ctx.children}${tag.close()}`
  },
})
