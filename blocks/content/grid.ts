import { html } from 'flexedge'
import { gridDefinition } from '../definitions/grid.ts'

const toKebabCase = (key: string): string => key.replace(/[A-Z]/g, '-$&').toLowerCase()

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
