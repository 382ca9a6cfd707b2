import { html } from 'flexedge'
import { markdownDefinition, toMarkup } from '../../blocks/definitions/markdown.ts'

/**
 * Text that is written in Markdown, in UIkit's markup.
 *
 * @example
 * field.blocks({ renderer: contentRenderer, blocks: [markdown] })
 */
export const markdown = markdownDefinition.with({
  render({ source }, ctx) {
    if (!source.trim()) return null
    const tag = ctx.tag('div').addClass('uk-margin')
    return html`${tag.open()}${toMarkup(source, ctx)}${tag.close()}`
  },
})
