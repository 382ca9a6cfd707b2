import { parse } from 'csv-parse/browser/esm/sync'
import { withScheme } from '../../core/markup/link.ts'
import { decode, ParseError } from '../../core/media/decode.ts'
import type { Issue } from '../../core/utils/errors.ts'
import { messageOf } from '../../core/utils/errors.ts'

/** Reads a table of redirects: the old address, the new one, and a status if it is not 301. */

export interface RedirectRow {
  line: number
  redirect: { from: string; to: string | null; status?: number | string }
}

type Line = { record: string[]; info: { lines: number } }

const HEADINGS = [
  /^(?:from|old|source|origin|request|url$)/,
  /^(?:to\b|new|target|destination|redirect( |_)?to)/,
  /status|code|type/,
]

const isAddress = (cell = ''): boolean => /^(?:\/|https?:)/i.test(withScheme(cell))

/** The separator is whichever the first line has first, outside quotes. An address may well have a comma later. */
function readLines(text: string): Line[] {
  const [first = ''] = text
    .replace(/^\s*(?:sep=.\s*)?/, '')
    .replace(/"[^"]*"/g, '')
    .split(/[\r\n]/)
  const delimiter =
    /^\s*sep=(.)/.exec(text)?.[1] ?? /\t/.exec(first)?.[0] ?? /[;,]/.exec(first)?.[0] ?? ','
  try {
    const options = {
      delimiter,
      info: true,
      trim: true,
      relax_column_count: true,
      relax_quotes: true,
      record_delimiter: ['\r\n', '\n', '\r'],
    }
    return (parse(text, options) as unknown as Line[]).filter(
      ({ record }) => record.some(Boolean) && !record[0]?.startsWith('sep='),
    )
  } catch (error) {
    throw new ParseError(`is not CSV. ${messageOf(error)}`)
  }
}

export function readRedirects(bytes: Uint8Array, encoding?: string): RedirectRow[] {
  const lines = readLines(decode(bytes, encoding))
  const headings = lines[0]?.record.map((cell) => cell.toLowerCase()) ?? []
  const named = HEADINGS.map((pattern) => headings.findIndex((cell) => pattern.test(cell)))
  // A first line that has no address names the columns, in whatever language.
  const hasHeadings = !headings.some(isAddress)
  const isNamed = hasHeadings && named[0] !== -1 && named[1] !== -1
  const [from = 0, to = 1, status = 2] = isNamed ? named : []
  const rows = lines.slice(Number(hasHeadings)).map(({ record, info: { lines: line } }) => {
    if (record.slice(isNamed ? headings.length : Math.max(headings.length, 3)).some(Boolean))
      throw new ParseError(
        `has too many columns in line ${line}. Put an address that holds the separator in quotes`,
      )
    const code = record[status]
    return {
      line,
      redirect: {
        from: record[from] ?? '',
        to: record[to] || null,
        ...(code && { status: Number(code) || code }),
      },
    }
  })
  if (rows.length === 0)
    throw new ParseError('has no redirects: expected lines such as /old.html,/new/')
  return rows
}

/** An error or a note of the API's, by its line in the file. */
export function atLine(rows: readonly RedirectRow[], { path, message }: Issue): string {
  const [, index, column] = path.split('.')
  return `Line ${rows[Number(index)]?.line}, ${column}: ${message}`
}
