/** Makes cells of a dump's values, and text of its bytes. */
import { excerptOf } from '../../../core/protocol/import-notes.ts'
import { asWestern, GUESSED } from '../../shared/text/encoding.ts'
import type { Cell, FileReading, Table } from '../table.ts'
import type { Dialect } from './lexer.ts'
import type { SqlColumn } from './schema.ts'
import type { Value } from './values.ts'

const UTF8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true })

export class Rows {
  readonly #dialect: Dialect
  readonly #reading: FileReading
  readonly #fail: (cause: string) => never
  /** The last number of each column that counts by itself. */
  readonly #counters = new Map<SqlColumn, number>()

  constructor(dialect: Dialect, reading: FileReading, fail: (cause: string) => never) {
    this.#dialect = dialect
    this.#reading = reading
    this.#fail = fail
  }

  decode(text: string): string {
    if (!/[\x80-\xff]/.test(text)) return text
    const bytes = Buffer.from(text, 'latin1')
    const { encoding, note } = this.#reading
    try {
      return UTF8.decode(bytes)
    } catch {
      if (encoding) return new TextDecoder(encoding).decode(bytes)
      note('value', GUESSED)
      return (
        asWestern(bytes) ??
        this.#fail('needs --encoding, such as windows-1251, for a text that is not UTF-8')
      )
    }
  }

  #toCell({ kind, text }: Value, column: SqlColumn, table: Table): Cell {
    if (kind === 'unknown')
      this.#reading.note(
        'value',
        `${column.name}: ${excerptOf(this.decode(text), 60)} is not worked out, and is left empty`,
        `${table.name}, row ${table.rows.length + 1}`,
      )
    if (kind === 'null' || kind === 'unknown' || kind === 'default') return null
    // SQLite writes a float with more digits than it has.
    if (kind === 'number')
      return this.#dialect === 'sqlite' && /[.e]/i.test(text) ? String(Number(text)) : text
    if (column.declared === 'boolean' && (text === '\0' || text === '\x01'))
      return String(text.charCodeAt(0))
    if (column.declared !== 'binary' && !(kind === 'blob' && !column.declared))
      return this.decode(text)
    return this.#dialect === 'postgres' && text.startsWith('\\x')
      ? Buffer.from(text.slice(2), 'hex')
      : Buffer.from(text, 'latin1')
  }

  add(table: Table, columnIndexes: readonly number[] | undefined, values: readonly Value[]): void {
    if (table.columns.length === 0)
      table.columns = values.map((_, index) => ({ name: `column ${index + 1}` }))
    const expected = (columnIndexes ?? table.columns).length
    if (values.length !== expected)
      this.#fail(
        `has ${values.length} values for the ${expected} columns of ${table.name} in row ${table.rows.length + 1}, which ends`,
      )
    const row = table.columns.map((column: SqlColumn, index) => {
      const given = values[columnIndexes ? columnIndexes.indexOf(index) : index]
      const value = !given || given.kind === 'default' ? column.fallback : given
      const cell = value ? this.#toCell(value, column, table) : null
      if (!column.counts) return cell
      const last = this.#counters.get(column) ?? 0
      this.#counters.set(column, cell === null ? last + 1 : Math.max(last, Number(cell)))
      return cell ?? String(last + 1)
    })
    table.rows.push(row)
  }
}
