import { defineBlock, field, html } from 'flexedge'
import { contentRenderer } from '../renderers/content.ts'

/**
 * A `<blockquote>` with an optional source.
 *
 * @example
 * ```json
 * { "type": "quote", "fields": { "text": "Measure twice.", "source": "A joiner" } }
 * ```
 */
export const quote = defineBlock({
  name: 'quote',
  title: 'Quote',
  icon: 'quote-right',
  palette: { group: 'Text', synonyms: ['citation', 'testimonial'] },
  renderer: contentRenderer,
  summary: '{label} [• {text}]',
  fields: { text: field.textarea('Quote'), source: field.richTextLine('Source') },
  render({ text, source }, ctx) {
    if (!text) return null
    const tag = ctx.tag('blockquote')
    return html`${tag.open()}<p>${text}</p>${String(source) && html`<footer>${source}</footer>`}${tag.close()}`
  },
  searchText: (block, index) => index.add(block.text, block.source),
})
