import { html } from 'flexedge'
import { markdownDefinition, toMarkup } from '../definitions/markdown.ts'

/**
 * Text that is written in Markdown. Its HTML is sanitised like rich text.
 *
 * @example
 * ```json
 * { "type": "markdown", "fields": { "source": "We make *solid* furniture." } }
 * ```
 */
export const markdown = markdownDefinition.with({
  render({ source }, ctx) {
    if (!source.trim()) return null
    const tag = ctx.tag('div').addClass('fx-markdown')
    return html`${tag.open()}${toMarkup(source, ctx)}${tag.close()}`
  },
})
