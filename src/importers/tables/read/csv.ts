import { CsvError, parse } from 'csv-parse/sync'
import { ParseError } from '../../../core/media/decode.ts'
import type { FileReading, Table } from '../table.ts'
import { fromGrid, type GridRow } from './grid.ts'

const DELIMITERS = [',', ';', '\t', '|']
const SAMPLE_ROWS = 50

function rowsOf(text: string, delimiter: string, to?: number, isStrict = false): string[][] {
  return parse(text, {
    delimiter,
    to,
    relax_column_count: true,
    relax_quotes: !isStrict,
    record_delimiter: ['\r\n', '\n', '\r'],
    ltrim: isPadded(text, delimiter),
  })
}

/** As in `a, "b, c"`, which has a space after each separator. */
const isPadded = (text: string, delimiter: string): boolean => {
  const [, ...cells] = (text.split('\n', 1)[0] ?? '').split(delimiter)
  return cells.length > 0 && cells.every((cell) => cell.startsWith(' '))
}

/** The one that gives most rows the same width, and of those the widest. */
function delimiterOf(text: string): string {
  const scores = DELIMITERS.map((delimiter) => {
    for (const [weight, isStrict] of [
      [1, true],
      [0.9, false],
    ] as const) {
      try {
        const rows = rowsOf(text, delimiter, SAMPLE_ROWS, isStrict).filter((row) =>
          row.some(Boolean),
        )
        const [usual = []] = [...Map.groupBy(rows, ({ length }) => length).values()].sort(
          (a, b) => b.length - a.length || (b[0]?.length ?? 0) - (a[0]?.length ?? 0),
        )
        const width = Math.min(
          usual[0]?.length ?? 0,
          Math.max(...rows.slice(0, 5).map(({ length }) => length)),
        )
        return width > 1 ? (weight * usual.length) / rows.length + width / 1000 : 0
      } catch (error) {
        if (!(error instanceof CsvError)) throw error
      }
    }
    return 0
  })
  return DELIMITERS[scores.indexOf(Math.max(...scores))] as string
}

/** A row that is too long has a separator outside quotes. Only a last one that is too short, and not ended, is a sign of a cut. */
function checkWidths(rows: readonly GridRow[], table: Table, isEnded: boolean): void {
  const header = rows[(table.headerRow ?? 0) - 1]
  if (!header) return
  const long = table.rowNumbers?.find((number) =>
    rows[number - 1]?.slice(header.length).some((cell) => cell?.trim()),
  )
  if (long)
    throw new ParseError(
      `has more cells in row ${long} than in its header. Put a value that holds the separator in quotes, or name the separator with --delimiter`,
    )
  const isShort = (number: number): boolean => (rows[number - 1]?.length ?? 0) < header.length
  if (
    !isEnded &&
    isShort(rows.length) &&
    rows.at(-1)?.some((cell) => cell?.trim()) &&
    !table.rowNumbers?.some((number) => number < rows.length && isShort(number))
  )
    throw new ParseError(`is cut short in row ${rows.length}`)
}

export function readCsv(given: string, reading: FileReading): Table[] {
  // As it is copied from Markdown.
  const bare = given.replace(/^```\w*\r?\n(.*\n)```\s*$/s, '$1')
  const [hint = '', hinted] = /^"?sep=(.)"?\r?\n/i.exec(bare) ?? []
  const text = bare.slice(hint.length).replace(/\p{Cc}(?<![\t\r\n])\s*$/u, '')
  const delimiter = reading.delimiter ?? hinted ?? delimiterOf(text)
  let rows: GridRow[]
  try {
    rows = rowsOf(text, delimiter)
  } catch (error) {
    if (!(error instanceof CsvError)) throw error
    throw new ParseError(
      error.code === 'CSV_QUOTE_NOT_CLOSED'
        ? `is cut short, or has a quote that is not closed, in row ${Number(error.records) + 1}`
        : `is not CSV. ${error.message}`,
    )
  }
  // `="007"` is how text is kept from a spreadsheet's conversions.
  for (const row of rows)
    for (const [index, cell] of row.entries())
      row[index] = cell?.replace(/^="([^"]*)"$/, '$1') || null
  // Where commas part the cells, numbers have points, unless something says otherwise.
  const hasPoints =
    delimiter === ',' && reading.decimal !== 'comma' && !/"-?[\d.]+,\d\d?"/.test(text)
  const table = fromGrid(reading.name, rows, hasPoints, reading)
  if (!table) throw new ParseError('is empty')
  checkWidths(rows, table, /[\r\n]$/.test(text))
  return [table]
}
