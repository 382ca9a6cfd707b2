import { html } from 'flexedge'
import { accordionDefinition } from '../../blocks/definitions/accordion.ts'

/**
 * A `<details>` panel that folds away the blocks under it, in UIkit's markup.
 *
 * @example
 * field.blocks({ renderer: contentRenderer, blocks: [accordion, text] })
 */
export const accordion = accordionDefinition.with({
  assets: [
    html`<style>.fx-accordion{margin:0;border-bottom:1px solid #8884}.fx-accordion>summary{padding:.7em 0;font-weight:600;cursor:pointer}.fx-accordion[open]{padding-bottom:1em}.fx-accordion>summary+*{margin-top:0}</style>`,
  ],
  render({ title, group, open }, ctx) {
    const tag = ctx
      .tag('details')
      .addClass('fx-accordion')
      .setAttributes({ name: group || undefined, open })
    ctx.setCloseTag(tag.close())
    return html`${tag.open()}<summary>${title}</summary>`
  },
})
