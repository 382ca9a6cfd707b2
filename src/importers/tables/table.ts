/** A table as every reader gives it. Each value is text that is exactly what the file has, or else bytes. */

import type { NoteKind } from '../../core/protocol/import-notes.ts'
import type { DateOrder } from '../shared/dates.ts'

export type Cell = string | Uint8Array | null
export type DecimalMark = 'point' | 'comma'

/** What a schema says of a column. */
export type Declared =
  | 'text'
  | 'integer'
  | 'number'
  | 'boolean'
  | 'date'
  | 'datetime'
  | 'json'
  | 'binary'
  | 'options'
  | 'set'

export interface Column {
  name: string
  declared?: Declared
  options?: string[]
}

export interface ForeignKey {
  column: string
  table: string
  /** By default that table's key. */
  references?: string
}

export interface Table {
  name: string
  columns: Column[]
  primaryKey: string[]
  foreignKeys: ForeignKey[]
  /** A row may be shorter than the others. */
  rows: Cell[][]
  /** Each row's number in a spreadsheet, and that of the header. */
  rowNumbers?: number[]
  headerRow?: number
  /** Whether its format writes a decimal point, so that 1.234 is not in doubt. */
  hasPoints: boolean
}

export const tableNamed = (name: string, hasPoints = true): Table => ({
  name,
  columns: [],
  primaryKey: [],
  foreignKeys: [],
  rows: [],
  hasPoints,
})

/** What the command line says of how files are read. */
export interface ReadingOptions {
  encoding?: string
  delimiter?: string
  /** The row that has the columns' names, or 0 for none. */
  header?: number
  dates?: DateOrder
  decimal?: DecimalMark
}

export interface FileReading extends ReadingOptions {
  /** For a table that has no name of its own: the file's, without its extension. */
  name: string
  /** `place` is within the file. */
  note(kind: NoteKind, message: string, place?: string): void
}

/** Builds a table from records whose keys need not be the same in each. */
export class Records {
  readonly table: Table
  readonly #indexes = new Map<string, number>()

  constructor(name: string) {
    this.table = tableNamed(name)
  }

  indexOf(name: string): number {
    const index = this.#indexes.get(name) ?? this.table.columns.push({ name }) - 1
    this.#indexes.set(name, index)
    return index
  }

  add(entries: Iterable<readonly [string, Cell]>): void {
    const row: Cell[] = this.table.columns.map(() => null)
    for (const [name, cell] of entries) row[this.indexOf(name)] = cell
    this.table.rows.push(row)
  }
}
