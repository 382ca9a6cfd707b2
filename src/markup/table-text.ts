/** A table as text: a row on each line, with tabs or else bars between its cells. */

const MOST_COLUMNS = 100

/** Quotes are a cell's own, unless it needs them as a spreadsheet's does: for a line break, or for what would end it. */
const CELLS = {
  '\t': /(?:"(?=""|(?:[^"\t]|"")*\n)((?:[^"\t]|"")*)"|([^\t\n]*))(\t|\n|$)/y,
  '|': /(?:"(?=""|(?:[^"]|"")*[\n|])((?:[^"]|"")*)"|([^|\n]*))(\||\n|$)/y,
}

function split(source: string): string[][] {
  const text = source.replace(/\r\n?/g, '\n')
  const cell = new RegExp(CELLS[text.includes('\t') ? '\t' : '|'])
  const rows: string[][] = [[]]
  for (let isLast = false; !isLast; ) {
    const [, quoted, plain = '', end] = cell.exec(text) ?? []
    rows.at(-1)?.push(quoted?.replaceAll('""', '"') ?? plain)
    if (end === '\n') rows.push([])
    isLast = !end
  }
  return rows
}

function filledUp(rows: readonly string[][]): string[][] {
  const width = Math.min(
    rows.reduce((most, row) => Math.max(most, row.length), 0),
    MOST_COLUMNS,
  )
  return rows.map((row) =>
    Array.from({ length: width }, (_, index) =>
      index === MOST_COLUMNS - 1 ? row.slice(index).join(' ') : (row[index] ?? ''),
    ),
  )
}

/** All rows, blank ones too, with their cells as they are. */
export const parseTable = (text: string): string[][] => filledUp(split(text))

export function printTable(rows: readonly (readonly string[])[]): string {
  const needsQuotes = rows.some(({ length }) => length > 1) ? /^"|\n/ : /^"|[\n|]/
  const print = (cell: string): string => {
    const text = cell.replace(/\r\n?/g, '\n').replaceAll('\t', ' ')
    return needsQuotes.test(text) ? `"${text.replaceAll('"', '""')}"` : text
  }
  return rows.map((row) => row.map(print).join('\t')).join('\n')
}

/**
 * The cells of a textarea whose `input` is `table`, without its blank rows.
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
