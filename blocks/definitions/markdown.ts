import { type Context, defineItem, field, type Html, sanitized } from 'flexedge'
import { markdownToHtml } from 'flexedge/markdown'
import { contentRenderer } from '../renderers/content.ts'

export const toMarkup = (source: string, ctx?: Context): Html =>
  sanitized(markdownToHtml(source), ctx)

export const markdownDefinition = defineItem({
  name: 'markdown',
  title: 'Markdown',
  icon: 'pencil',
  palette: { group: 'Text' },
  renderer: contentRenderer,
  head: '{label} [• {source}]',
  fields: { source: field.textarea({ label: 'Markdown', input: 'markdown' }) },
  textindex: (item, index) => index.add(toMarkup(item.source)),
})
