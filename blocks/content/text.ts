import { defineItem, field, html } from 'flexedge'
import { contentRenderer } from '../renderers/content.ts'

export const text = defineItem({
  name: 'text',
  title: 'Text',
  icon: 'file-text',
  palette: { group: 'Text', synonyms: ['paragraph', 'body', 'writing'] },
  renderer: contentRenderer,
  head: '{label} [• {html}]',
  fields: { html: field.markup('Text') },
  render(item, ctx) {
    // A wrapper is needed only to carry what the parent hands down.
    if (!ctx.isDecorated() || !String(item.html)) return item.html
    const tag = ctx.tag('div')
    return html`${tag.open()}${item.html}${tag.close()}`
  },
  textindex: (item, index) => index.add(item.html),
})
