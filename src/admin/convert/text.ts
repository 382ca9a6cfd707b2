/** Words from one format into another, by way of markup. */

import { Parser } from 'htmlparser2'
import TurndownService from 'turndown'
import { escapeText } from '../../core/html/html.ts'
import { tag } from '../../core/html/tag.ts'
import { ELEMENTS } from '../../core/markup/allowed-markup.ts'
import { sanitize } from '../../core/markup/sanitize.ts'
import { printTable, tableRows } from '../../core/markup/table-text.ts'
import type { FieldDescription } from '../../core/schema/describe.ts'
import type { Format } from '../editing/formats.ts'
import { formatOf } from '../editing/formats.ts'
import { fromMarkdown, fromPastedMarkdown } from './markdown.ts'

const WITH_SIGNS = /^(?:p|br|h\d|blockquote|[ou]l|li|pre|hr|a|em|i|strong|b|code|img)$/

/** Whether Markdown can say all of it. What it cannot stays as HTML. */
const hasSigns = ({ localName, attributes }: Element): boolean =>
  WITH_SIGNS.test(localName) &&
  (localName === 'li' ||
    Array.from(attributes).every(({ name }) =>
      /^(?:href|data-page|src|alt|title|width|height|start)$/.test(name),
    ))

const turndown = new TurndownService({
  headingStyle: 'atx',
  codeBlockStyle: 'fenced',
  bulletListMarker: '-',
  // Within a word, underscores mean nothing.
  emDelimiter: '*',
}).addRule('keep', {
  filter: (element) => ELEMENTS.has(element.localName) && !hasSigns(element),
  replacement(content, element) {
    const { outerHTML, localName } = element
    if (ELEMENTS.get(localName)?.is !== 'inline') return `\n\n${outerHTML}\n\n`
    // What is within an inline tag is read as Markdown again.
    const empty = (element.cloneNode() as Element).outerHTML
    return content ? empty.replace(/<\/\w+>$/, (close) => content + close) : outerHTML
  },
})
const { escape: escapeSigns } = turndown
turndown.escape = (text) => escapeSigns(text).replace(/[<&~|]/g, '\\$&')

const withBreaks = (text: string): string => escapeText(text).replace(/\r?\n/g, '<br>')

export function toMarkup(text: string, format: Format): string {
  switch (format) {
    case 'markup':
      return sanitize(text, 'inline') === text ? `<p>${text}</p>` : text
    case 'markdown':
      return fromMarkdown(text)
    case 'markupLine':
      return `<p>${text}</p>`
    case 'code':
      return `<pre><code>${escapeText(text)}</code></pre>`
    case 'table': {
      const rows = tableRows(text).map((row) =>
        row.map((cell) => `<td>${withBreaks(cell)}</td>`).join(''),
      )
      return `<table><tbody>${rows.map((row) => `<tr>${row}</tr>`).join('')}</tbody></table>`
    }
    default:
      return text
        .trim()
        .split(/\s*\n\s*\n\s*/)
        .map((paragraph) => `<p>${withBreaks(paragraph)}</p>`)
        .join('')
  }
}

export interface Plain {
  /** With a blank line between blocks, and a table as its rows. */
  text: string
  /** The attributes of its images. */
  images: Record<string, string>[]
  /** Whether it has links, emphasis, lists or the like, which the text lacks. */
  isFormatted: boolean
}

export function toPlain(markup: string): Plain {
  const plain: Plain = { text: '', images: [], isFormatted: false }
  let rows: string[][] | undefined
  /** For each column, the row up to which a cell above reaches. */
  let loadGraph: number[] = []
  let tables = 0
  let isPreformatted = false
  const write = (text: string): void => {
    const row = rows?.at(-1)
    if (row?.length) row[row.length - 1] += text
    else plain.text += text
  }
  function beginCell({ rowspan, colspan }: Record<string, string>): void {
    const [row = [], count] = [rows?.at(-1), rows?.length ?? 0]
    while ((loadGraph[row.length] ?? 0) >= count) row.push('')
    for (let column = 0; column < Math.min(Number(colspan) || 1, 100); column++)
      loadGraph[row.length + column] = count - 1 + (Number(rowspan) || 1)
    row.push('')
  }
  function cross(name: string): void {
    if (ELEMENTS.get(name)?.is !== 'inline') write('\0')
  }
  // Tabs stay, since a table's first cell may be empty.
  const tidy = (text: string, gap: string): string =>
    text.replace(/[ \n]*\0[ \n\0]*/g, gap).replace(/^[ \n]+|[ \n]+$/g, '')
  new Parser({
    onopentag(name, attributes) {
      if (name === 'img') plain.images.push(attributes)
      else if (!/^(?:p|br|h\d|pre|table|t(?:body|head|r|d|h))$/.test(name) && !isPreformatted)
        plain.isFormatted = true
      if (name === 'pre') isPreformatted = true
      if (name === 'table' && tables++ === 0) [rows, loadGraph] = [[], []]
      if (name === 'tr' && tables === 1) rows?.push([])
      else if (/^t[dh]$/.test(name) && tables === 1) beginCell(attributes)
      else if (name === 'br') write('\n')
      else cross(name)
    },
    ontext: (text) => write(isPreformatted ? text : text.replace(/\s*\n\s*/g, ' ')),
    onclosetag(name) {
      if (name === 'pre') isPreformatted = false
      if (name === 'table' && --tables === 0) {
        plain.text += `\0${printTable(rows?.map((row) => row.map((cell) => tidy(cell, '\n'))) ?? [])}`
        rows = undefined
      }
      cross(name)
    },
  }).end(markup)
  return { ...plain, text: tidy(plain.text, '\n\n') }
}

export const imageMarkup = (attributes: Record<string, string>): string =>
  `<p>${tag('img').setAttributes(attributes).open()}</p>`

export interface Converted {
  value: string
  /** Markup that the field has no room for. */
  rest: string
  losesFormatting: boolean
}

/** Sanitised markup has no paragraph or heading within another. */
const FIRST_BLOCK = /^\s*<(p|h[1-6])\b[^>]*>(.*?)<\/\1>/s

/** A line takes the first paragraph, unless it has to take all. */
export function fromMarkup(markup: string, field: FieldDescription, takesAll = false): Converted {
  const format = formatOf(field)
  if (format === 'markup') return { value: markup, rest: '', losesFormatting: false }
  if (format === 'markdown')
    return { value: turndown.turndown(markup), rest: '', losesFormatting: false }
  const isLine = format === 'line' || format === 'markupLine'
  const [first = '', , inner = ''] = FIRST_BLOCK.exec(markup) ?? []
  const [taken, rest] =
    isLine && !takesAll ? [inner, markup.slice(first.length).trim()] : [markup, '']
  if (format === 'markupLine')
    return { value: sanitize(taken, 'inline').trim(), rest, losesFormatting: false }
  const { text, images, isFormatted } = toPlain(taken)
  const value =
    format === 'table'
      ? printTable(
          tableRows(
            text.includes('\t') ? text : printTable(text.split('\n').map((line) => [line])),
          ),
        )
      : isLine
        ? text.replace(/\s+/g, ' ')
        : text
  if (value.length > Number(field.maxLength ?? Number.POSITIVE_INFINITY))
    return { value: '', rest: markup, losesFormatting: false }
  return { value, rest: images.map(imageMarkup).join('') + rest, losesFormatting: isFormatted }
}

export const pastedMarkup = (text: string, meaning: 'markdown' | 'table'): string | undefined =>
  meaning === 'table' ? toMarkup(text, 'table') : fromPastedMarkdown(text)
