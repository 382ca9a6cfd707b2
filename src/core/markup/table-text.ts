/** A table as text: a row on each line, with tabs or else bars between its cells. */

const MAX_COLUMNS = 100

/** Quotes are a cell's own, unless it needs them as a spreadsheet's does: for a line break, or for what would end it. */
const BY_TABS =
  /(?:"(?!\s*"[\t\n]|\s*"$)(?=""|(?:[^"\t]|"")*\n)((?:[^"\t]|"")*)"|([^\t\n]*))(\t|\n|$)/gy
const ONE_COLUMN = /(?:"(?!\s*"(?:\n|$))(?=""|(?:[^"]|"")*[\n|])((?:[^"]|"")*)"|([^|\n]*))(\n|$)/gy

/** Undefined where the text is not all such cells. */
function cellsIn(text: string, cell: RegExp): string[][] | undefined {
  const rows: string[][] = [[]]
  for (const [, quoted, plain = '', end] of text.matchAll(cell)) {
    rows.at(-1)?.push(quoted?.replaceAll('""', '"') ?? plain)
    if (!end) return rows
    if (end === '\n') rows.push([])
  }
  return undefined
}

/** Between bars, which people type, there is no quoting. */
function split(source: string): string[][] {
  const text = source.replace(/\r\n?/g, '\n')
  return (
    cellsIn(text, text.includes('\t') ? BY_TABS : ONE_COLUMN) ??
    text.split('\n').map((line) => line.split('|'))
  )
}

function filledUp(rows: readonly string[][]): string[][] {
  const width = Math.min(
    rows.reduce((most, row) => Math.max(most, row.length), 0),
    MAX_COLUMNS,
  )
  return rows.map((row) =>
    Array.from({ length: width }, (_, index) =>
      index === MAX_COLUMNS - 1 ? row.slice(index).join(' ') : (row[index] ?? ''),
    ),
  )
}

/** All rows, blank ones too, with their cells as they are. */
export const parseTable = (text: string): string[][] => filledUp(split(text))

export function printTable(rows: readonly (readonly string[])[]): string {
  const needsQuotes = rows.some(({ length }) => length > 1) ? /^"|\n/ : /^"|[\n|]/
  const print = (cell: string): string => {
    const text = cell.replace(/\r\n?/g, '\n').replaceAll('\t', ' ')
    if (!text.trim()) return text.replaceAll('\n', '')
    return needsQuotes.test(text) ? `"${text.replaceAll('"', '""')}"` : text
  }
  return rows.map((row) => row.map(print).join('\t')).join('\n')
}

/**
 * Returns the cells of a `field.textarea({ input: 'table' })`, row by row. Blank rows are left out,
 * and short rows are filled up with empty cells.
 *
 * @example
 * tableRows('Oak | 12\nAsh | 9') // [['Oak', '12'], ['Ash', '9']]
 */
export function tableRows(text: string): string[][] {
  const separator = text.includes('\t') ? '\t' : '|'
  return filledUp(split(text).filter((row) => row.join(separator).trim())).map((row) =>
    row.map((cell) => cell.trim()),
  )
}
