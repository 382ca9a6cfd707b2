import { defineBlock, field, html } from 'flexedge'
import { contentRenderer } from '../renderers/content.ts'

/**
 * Rich text. It prints no wrapper element, unless its parent passes down classes or attributes.
 *
 * @example
 * ```json
 * { "type": "text", "fields": { "html": "<p>We make <em>solid</em> furniture.</p>" } }
 * ```
 */
export const text = defineBlock({
  name: 'text',
  title: 'Text',
  icon: 'file-text',
  palette: { group: 'Text', synonyms: ['paragraph', 'body', 'writing'] },
  renderer: contentRenderer,
  summary: '{label} [• {html}]',
  fields: { html: field.richText('Text') },
  render(block, ctx) {
    // A wrapper is needed only to carry what the parent hands down.
    if (!ctx.isDecorated() || !String(block.html)) return block.html
    const tag = ctx.tag('div')
    return html`${tag.open()}${block.html}${tag.close()}`
  },
  searchText: (block, index) => index.add(block.html),
})
