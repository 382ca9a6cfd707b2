/** What pasted plain text is meant as. */

import { tableRows } from '../../core/markup/table-text.ts'

const MARKDOWN = [
  /^(?:#{1,6}|>) \S|^```/m,
  /^ *(?:[-*+]|\d+\.) \S.*\n+ *(?:[-*+]|\d+\.) \S/m,
  /^\|? *:?-{3,}:? *\|/m,
  /\[[^[\]\n]*\]\([^()\s][^()\n]*\)/,
  /(?<![\w*])(\*\*?|__|~~|`)(?![\s*_])[^\n]{0,200}?[^\s*]\1(?![\w*])/,
]

/** Code editors copy Markdown with colours, and with no other markup. */
const isOnlyColoured = (markup: string): boolean =>
  /white-space:\s*pre[;"]/.test(markup) &&
  !/<(?!\/?(?:div|span|br|meta|html|body)\b|!)/.test(markup)

/** Tabs that only indent make no table. */
function isCells(text: string): boolean {
  const rows = text.includes('\t') ? tableRows(text) : []
  return (
    rows.length > 1 &&
    rows.filter(([first, ...others]) => first && others.some(Boolean)).length >= rows.length / 2
  )
}

/** Undefined where the clipboard's own markup, or its text as it is, serves. */
export function meaningOf(text: string, markup: string): 'markdown' | 'table' | undefined {
  if (markup && !isOnlyColoured(markup)) return undefined
  const lines = text.replaceAll('\r', '')
  if (MARKDOWN.some((sign) => sign.test(lines))) return 'markdown'
  return isCells(lines) ? 'table' : undefined
}
