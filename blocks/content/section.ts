import { html } from 'flexedge'
import { sectionDefinition } from '../definitions/section.ts'

/**
 * A band with a background and vertical space, around the blocks under it.
 *
 * @example
 * ```json
 * [
 *   { "type": "section", "fields": { "style": "secondary", "size": "large" } },
 *   { "type": "text", "depth": 1, "fields": { "html": "<p>Open on Saturdays.</p>" } }
 * ]
 * ```
 */
export const section = sectionDefinition.with({
  render({ style, size }, ctx) {
    const tag = ctx
      .tag('section')
      .addClass('fx-section', `fx-section-${size.key}`, `fx-tone-${style.key}`)
    return html`${tag.open()}${ctx.children}${tag.close()}`
  },
})
