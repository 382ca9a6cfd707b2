/** The rows of a CSV file or a sheet as a table: finds the header below any title, and passes over empty rows. */

import { ParseError } from '../../../core/media/decode.ts'
import { excerptOf } from '../../../core/protocol/import-notes.ts'
import { parseDate } from '../../shared/dates.ts'
import { type FileReading, type Table, tableNamed } from '../table.ts'

export type GridRow = (string | null)[]

const filledIn = (row: GridRow = []): string[] =>
  row.filter((cell): cell is string => Boolean(cell?.trim()))
const isValue = (cell: string): boolean =>
  /^-?[\d.,]+$|^\S+@\S+\.\w+$|^https?:/.test(cell.trim()) || parseDate(cell, 'dmy') !== undefined
const TOTAL = /^(?:(?:grand )?total|sum|summe|gesamt)s?:?$/i

/** A title fills a cell or two, and a header most of those that the rows below it do. */
function headerIn(rows: readonly GridRow[]): number {
  const widths = rows.slice(0, 100).map((row) => filledIn(row).length)
  const widest = Math.max(0, ...widths)
  return widths.findIndex((width) => width > widest / 2)
}

function namesFor(header: GridRow, used: readonly number[]): string[] {
  const counts = new Map<string, number>()
  return used.map((index) => {
    const name = header[index]?.replace(/\s+/g, ' ').trim().normalize() || `column ${index + 1}`
    const count = (counts.get(name) ?? 0) + 1
    counts.set(name, count)
    return count > 1 ? `${name} ${count}` : name
  })
}

/** `start` is the index of the header, and `last` that of the last row with a value. */
function whyNoRow(
  rows: readonly GridRow[],
  index: number,
  start: number,
  last: number,
): string | undefined {
  const [header = [], row = []] = [rows[start], rows[index]]
  const cells = filledIn(row)
  if (index < start) return 'It is above the header'
  if (header.length > 1 && header.every((cell, at) => cell === row[at]))
    return 'It repeats the header'
  if (
    index === last &&
    TOTAL.test(cells[0]?.trim() ?? '') &&
    cells.length > 1 &&
    cells.slice(1).every(isValue)
  )
    return 'It is a total'
  if (index !== last && index !== start + 1) return undefined
  // Words where all other rows have a number or a date.
  const others = rows.filter(
    (other, at) => at > start && at !== index && filledIn(other).length > 0,
  )
  const isForeign = (cell: string | null, at: number): boolean =>
    !cell?.trim() || (!isValue(cell) && others.every((other) => isValue(other[at] ?? '')))
  if (start < 0 || others.length < 2 || header.length < 3 || !row.every(isForeign)) return undefined
  return index === last
    ? 'It is a remark below the table'
    : 'It has units or remarks on the columns'
}

/** Undefined for one without any value. */
export function fromGrid(
  name: string,
  rows: readonly GridRow[],
  hasPoints: boolean,
  reading: FileReading,
): Table | undefined {
  const start = reading.header === undefined ? headerIn(rows) : reading.header - 1
  if (!rows.some((row) => filledIn(row).length > 0)) return undefined
  if (start >= rows.length) throw new ParseError(`has no row ${start + 1} in "${name}"`)
  const header = rows[start] ?? []
  const value = reading.header === undefined && filledIn(header).find(isValue)
  if (value)
    throw new ParseError(
      `may have no header, since row ${start + 1} of "${name}" has the value "${excerptOf(value, 30)}". Say which row has the columns' names with --header ${start + 1}, or that none has with --header 0`,
    )
  const table: Table = { ...tableNamed(name, hasPoints), rowNumbers: [], headerRow: start + 1 }
  const last = rows.findLastIndex((row) => filledIn(row).length > 0)
  const isUsed = header.map((cell) => Boolean(cell?.trim()))
  for (const [index, row] of rows.entries()) {
    const cells = filledIn(row)
    if (cells.length === 0 || index === start) continue
    const reason = whyNoRow(rows, index, start, last)
    if (reason) {
      reading.note(
        'skipped',
        `${reason}: ${excerptOf(cells.join(' '), 60)}`,
        `${name}, row ${index + 1}`,
      )
      continue
    }
    for (const [at, cell] of row.entries()) if (cell?.trim()) isUsed[at] = true
    table.rows.push(row)
    table.rowNumbers?.push(index + 1)
  }
  const used = [...isUsed.keys()].filter((index) => isUsed[index])
  table.columns = namesFor(header, used).map((each) => ({ name: each }))
  if (used.some((index, at) => index !== at))
    table.rows = table.rows.map((row) => used.map((index) => row[index] ?? null))
  return table
}
