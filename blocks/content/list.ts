import { html } from 'flexedge'
import { listDefinition } from '../definitions/list.ts'

export const list = listDefinition.with({
  render({ style }, ctx) {
    const tag = ctx.tag('ul').addClass('fx-list', `fx-list-${style.key}`)
    ctx.setEmbed('<li>', '</li>')
    return html`${tag.open()}${ctx.children}${tag.close()}`
  },
})
