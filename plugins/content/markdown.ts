import { type Context, defineItem, field, type Html, html, sanitized } from 'flexedge'
import { markdownToHtml } from 'flexedge/markdown'
import { contentRenderer } from './renderer.ts'

const toMarkup = (source: string, ctx?: Context): Html => sanitized(markdownToHtml(source), ctx)

export const markdown = defineItem({
  name: 'markdown',
  title: 'Markdown',
  icon: 'pencil',
  palette: { group: 'Text' },
  renderer: contentRenderer,
  head: '{label} [• {source}]',
  fields: { source: field.textarea({ label: 'Markdown', input: 'markdown' }) },
  render({ source }, ctx) {
    if (!source.trim()) return null
    const tag = ctx.tag('div').addClass('uk-margin')
    return html`${tag.open()}${toMarkup(source, ctx)}${tag.close()}`
  },
  textindex: (item, index) => index.add(toMarkup(item.source)),
})
