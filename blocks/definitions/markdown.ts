import { type Context, defineBlock, field, type Html, sanitized } from 'flexedge'
import { markdownToHtml } from 'flexedge/markdown'
import { contentRenderer } from '../renderers/content.ts'

export const toMarkup = (source: string, ctx?: Context): Html =>
  sanitized(markdownToHtml(source), ctx)

export const markdownDefinition = defineBlock({
  name: 'markdown',
  title: 'Markdown',
  icon: 'pencil',
  palette: { group: 'Text' },
  renderer: contentRenderer,
  summary: '{label} [• {source}]',
  fields: { source: field.textarea({ label: 'Markdown', input: 'markdown' }) },
  searchText: (block, index) => index.add(toMarkup(block.source)),
})
