import { html } from 'flexedge'
import { sectionDefinition } from '../definitions/section.ts'

export const section = sectionDefinition.with({
  render({ style, size }, ctx) {
    const tag = ctx
      .tag('section')
      .addClass('fx-section', `fx-section-${size.key}`, `fx-tone-${style.key}`)
    return html`${tag.open()}${ctx.children}${tag.close()}`
  },
})
