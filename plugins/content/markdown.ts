import { html } from 'flexedge'
import { markdownDefinition, toMarkup } from '../../blocks/definitions/markdown.ts'

export const markdown = markdownDefinition.with({
  render({ source }, ctx) {
    if (!source.trim()) return null
    const tag = ctx.tag('div').addClass('uk-margin')
    return html`${tag.open()}${toMarkup(source, ctx)}${tag.close()}`
  },
})
