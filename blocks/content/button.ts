import { html } from 'flexedge'
import { buttonDefinition } from '../definitions/button.ts'
import { hrefOf } from '../parts/links.ts'

/**
 * A link that looks like a button. It leads to its `page`, or else to its `url`, and prints nothing
 * without either. Its text defaults to the page's title.
 *
 * @example
 * ```json
 * { "type": "button", "fields": { "text": "Write to us", "page": "/contact/" } }
 * ```
 */
export const button = buttonDefinition.with({
  render({ text, style, page, url }, ctx) {
    const href = hrefOf({ page, url })
    if (!href) return null
    const tag = ctx
      .tag('a')
      .addClass('fx-button', style.key === 'primary' && 'fx-button-primary')
      .setAttribute('href', href)
    return html`${tag.open()}${text || page?.title || url}${tag.close()} `
  },
})
