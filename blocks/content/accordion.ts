import { html } from 'flexedge'
import { accordionDefinition } from '../definitions/accordion.ts'

export const accordion = accordionDefinition.with({
  render({ title, group, open }, ctx) {
    const tag = ctx
      .tag('details')
      .addClass('fx-accordion')
      .setAttributes({ name: group || undefined, open })
    return html`${tag.open()}<summary>${title}</summary>${ctx.children}${tag.close()}`
  },
})
