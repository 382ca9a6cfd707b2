import { defineItem, field, html } from 'flexedge'
import { contentRenderer } from '../renderers/content.ts'

export const quote = defineItem({
  name: 'quote',
  title: 'Quote',
  icon: 'quote-right',
  palette: { group: 'Text', synonyms: ['citation', 'testimonial'] },
  renderer: contentRenderer,
  head: '{label} [• {text}]',
  fields: { text: field.textarea('Quote'), source: field.markupLine('Source') },
  render({ text, source }, ctx) {
    if (!text) return null
    const tag = ctx.tag('blockquote')
    return html`${tag.open()}<p>${text}</p>${String(source) && html`<footer>${source}</footer>`}${tag.close()}`
  },
  textindex: (item, index) => index.add(item.text, item.source),
})
