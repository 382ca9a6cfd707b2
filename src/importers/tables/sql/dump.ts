/** Reads the dumps of MySQL, MariaDB, PostgreSQL and SQLite. They are only parsed, so nothing in one can touch the disk or the network. */

import { ParseError } from '../../../core/media/decode.ts'
import { excerptOf } from '../../../core/protocol/import-notes.ts'
import { utf16Of } from '../../shared/text/encoding.ts'
import { type FileReading, type Table, tableNamed } from '../table.ts'
import { asBytes, type Dialect, Lexer, postgresEscapes } from './lexer.ts'
import { Rows } from './rows.ts'
import {
  type Part,
  readParts,
  shiftName,
  splitAtCommas,
  TableSchema,
  tokensIn,
  wordOf,
} from './schema.ts'
import { readValue, type Value } from './values.ts'

/** What a dump has at its start, and then must have at its end. */
const BRACKETS: [opens: RegExp, closes: RegExp][] = [
  [/^-- (?:MySQL|MariaDB) dump/, /^-- Dump completed/],
  [
    /^-- PostgreSQL database (?:cluster )?dump\s*$/,
    /^-- PostgreSQL database (?:cluster )?dump complete/,
  ],
  [/^\/\*!\d+ SET @OLD_CHARACTER_SET_CLIENT=/, /^\/\*!\d+ SET CHARACTER_SET_CLIENT=@OLD/],
  [/^(?:BEGIN|START)$/, /^(?:COMMIT|END)$/],
  [/^LOCK$/, /^UNLOCK$/],
]
const STATEMENTS =
  /^(?:ALTER|ANALYZE|ATTACH|BEGIN|CALL|COMMENT|COMMIT|COPY|CREATE|DELETE|DELIMITER|DO|DROP|END|FLUSH|GRANT|INSERT|LOAD|LOCK|MERGE|PRAGMA|REFRESH|REPLACE|RESET|REVOKE|SELECT|SET|START|TRUNCATE|UNLOCK|UPDATE|USE|VACUUM|WITH)$/
const INTERNAL_TABLE = /^(?:sqlite_|_cf_|d1_migrations$)/

function dialectOf(source: string): Dialect {
  const start = source.slice(0, 4_000)
  if (/^(?:-- PostgreSQL|SET standard_conforming_strings|COPY \S+ .*FROM stdin)/m.test(start))
    return 'postgres'
  if (/^(?:PRAGMA|BEGIN TRANSACTION)/im.test(start)) return 'sqlite'
  const isMysql =
    /^-- .*(?:MySQL|MariaDB|phpMyAdmin)|^\/\*M?!\d|(?:TABLE|EXISTS|INTO) `|\bENGINE ?=|\bAUTO_INCREMENT\b/im.test(
      start,
    )
  return isMysql ? 'mysql' : /(?:TABLE|EXISTS|INTO) \[/i.test(start) ? 'sqlite' : 'postgres'
}

class Dump {
  readonly tables = new Map<string, Table>()
  readonly #reading: FileReading
  readonly #lexer: Lexer
  readonly #enums = new Map<string, string[]>()
  /** What is open of `BRACKETS`. */
  readonly #awaited = new Set<RegExp>()
  readonly #rows: Rows
  /** The first of the dump's databases or schemas, whose tables have plain names. */
  #home: string | undefined
  #database: string | undefined

  constructor(source: string, reading: FileReading) {
    this.#reading = reading
    const dialect = dialectOf(source)
    this.#rows = new Rows(dialect, reading, (cause) => this.#lexer.fail(cause))
    this.#lexer = new Lexer(source, dialect, (comment) => {
      this.#pass(comment)
      const view = /^\/\*!\d+ (?:CREATE )?VIEW `([^`]+)`/.exec(comment)?.[1]
      if (view) reading.note('skipped', 'It is a view', this.#rows.decode(view))
    })
    while (this.#lexer.token.kind !== 'end') this.#statement()
    if (this.#awaited.size > 0)
      throw new ParseError('is cut short: it lacks the lines with which such a dump ends')
  }

  #pass(text: string): void {
    for (const [opens, closes] of BRACKETS) {
      if (opens.test(text)) this.#awaited.add(closes)
      if (closes.test(text)) this.#awaited.delete(closes)
    }
  }

  #nameFor(names: readonly string[]): string {
    const [name = '', schema = this.#database] = names
      .map((each) => this.#rows.decode(each))
      .reverse()
    this.#home ??= schema
    return !schema || schema === this.#home || schema === 'public' ? name : `${schema}.${name}`
  }

  #tableFor(names: readonly string[]): Table {
    const name = this.#nameFor(names)
    const table = this.tables.get(name.toLowerCase()) ?? tableNamed(name)
    this.tables.set(name.toLowerCase(), table)
    return table
  }

  #schemaOf(table: Table): TableSchema {
    return new TableSchema(table, {
      enums: this.#enums,
      decode: (text) => this.#rows.decode(text),
      nameFor: (names) => this.#nameFor(names),
      note: (message) => this.#reading.note('reference', message, table.name),
    })
  }

  #statement(): void {
    const lexer = this.#lexer
    const { start } = lexer
    const word = wordOf(lexer.token)
    this.#pass(word)
    if (lexer.takes(';')) return
    // Passing over what is not known could take the rows after it along.
    if (!STATEMENTS.test(word))
      lexer.fail(
        `cannot be read: "${excerptOf(this.#rows.decode(lexer.token.text), 20)}" begins no statement that dumps have`,
      )
    // Only triggers and procedures need another delimiter.
    if (word === 'DELIMITER')
      lexer.rawUntil(/^DELIMITER +;\s*$|(?<=^DELIMITER) +;\s*$/gim, 'DELIMITER')
    else if (word === 'INSERT' || word === 'REPLACE') this.#insert()
    else if (word === 'COPY') this.#copy()
    else {
      const parts = readParts(lexer)
      const words = parts.map(wordOf).join(' ')
      if (
        word !== 'WITH' &&
        /INSERT INTO/.test(words) &&
        !/TRIGGER|RULE|FUNCTION|PROCEDURE/.test(words)
      )
        lexer.fail('lacks a ";" after the statement', start)
      if (word === 'CREATE') this.#create(parts)
      else if (word === 'ALTER' && wordOf(parts[1]) === 'TABLE') this.#alter(parts.slice(2))
      else if (word === 'USE')
        this.#database = this.#rows.decode(shiftName(parts.slice(1))[0] ?? '')
      else if (
        /^(?:UPDATE|DELETE|LOAD|MERGE|ATTACH|VACUUM|CALL|DO|WITH)$/.test(word) &&
        !tokensIn(parts).some(({ text }) => INTERNAL_TABLE.test(text))
      )
        this.#notRun(start)
    }
  }

  #notRun(start: number): void {
    const { source, start: end } = this.#lexer
    this.#reading.note(
      'skipped',
      `A dump is not run, so this has no effect: ${excerptOf(this.#rows.decode(source.slice(start, end).split('\n', 1).join()), 80)}`,
    )
  }

  #create(parts: Part[]): void {
    const at = parts
      .slice(0, 12)
      .findIndex((part) => /^(?:TABLE|TYPE|VIEW|TRIGGER|INDEX|FUNCTION)$/.test(wordOf(part)))
    const kind = wordOf(parts[at])
    const rest = parts.slice(at + (wordOf(parts[at + 1]) === 'IF' ? 4 : 1))
    const names = shiftName(rest)
    const body = rest.find(Array.isArray) ?? []
    const isOpen = (some: Part[]): boolean => wordOf(some.at(-1)) !== 'END'
    if (kind === 'VIEW' || wordOf(parts[1]) === 'VIRTUAL')
      this.#reading.note('skipped', 'It is a view', this.#nameFor(names))
    else if (kind === 'TYPE' && wordOf(rest[1]) === 'ENUM')
      this.#enums.set(
        names.at(-1) ?? '',
        splitAtCommas(body).map((each) => this.#rows.decode(tokensIn(each)[0]?.text ?? '')),
      )
    else if (kind === 'TABLE' && Array.isArray(rest[0])) {
      const table = this.#tableFor(names)
      if (table.columns.length > 0)
        this.#lexer.fail(`has the table ${table.name} a second time, before the statement`)
      for (const definition of splitAtCommas(body)) this.#schemaOf(table).add(definition)
    } else if (parts.some((part) => wordOf(part) === 'BEGIN')) {
      // The statements in a trigger's body are no rows.
      for (let some = parts; isOpen(some); ) some = readParts(this.#lexer)
    }
  }

  #alter(parts: Part[]): void {
    while (/^(?:ONLY|IF|EXISTS)$/.test(wordOf(parts[0]))) parts.shift()
    const table = this.tables.get(this.#nameFor(shiftName(parts)).toLowerCase())
    for (const [action, ...rest] of splitAtCommas(parts))
      if (table && wordOf(action) === 'ADD')
        this.#schemaOf(table).add(wordOf(rest[0]) === 'COLUMN' ? rest.slice(1) : rest)
  }

  /** The table that is named next, and the indexes of the columns that are listed for it. */
  #target(): [table: Table, places?: number[]] {
    const lexer = this.#lexer
    const names = [lexer.next().text]
    while (lexer.takes('.')) names.push(lexer.next().text)
    const table = this.#tableFor(names)
    if (!lexer.takes('(')) return [table]
    const columnIndexes = splitAtCommas(readParts(lexer, 1)).map((parts) => {
      const name = this.#rows.decode(tokensIn(parts)[0]?.text ?? '')
      const index = table.columns.findIndex(
        (column) => column.name.toLowerCase() === name.toLowerCase(),
      )
      return index < 0 ? table.columns.push({ name }) - 1 : index
    })
    return [table, columnIndexes]
  }

  #insert(): void {
    const lexer = this.#lexer
    const { start } = lexer
    while (/^(?:INSERT|REPLACE|OR|IGNORE|DELAYED|INTO)$/.test(wordOf(lexer.token))) lexer.next()
    const [table, columnIndexes] = this.#target()
    while (/^(?:OVERRIDING|SYSTEM|USER|VALUE)$/.test(wordOf(lexer.token))) lexer.next()
    const hasRows = lexer.takes('VALUES') || lexer.sees('(')
    for (let more = hasRows; more; more = lexer.takes(',')) {
      const values: Value[] = []
      lexer.expect('(')
      do values.push(readValue(lexer))
      while (lexer.takes(','))
      this.#rows.add(table, columnIndexes, values)
      lexer.expect(')')
    }
    if (
      hasRows &&
      lexer.token.kind !== 'end' &&
      !/^(?:;|ON|AS|RETURNING)$/.test(wordOf(lexer.token))
    )
      lexer.fail('cannot be read: expected "," or ";"')
    readParts(lexer)
    if (!hasRows) this.#notRun(start)
  }

  #copy(): void {
    const lexer = this.#lexer
    const { start } = lexer
    lexer.next()
    const [table, columnIndexes] = lexer.sees('(') ? [] : this.#target()
    if (!(table && lexer.takes('FROM') && lexer.takes('STDIN'))) {
      readParts(lexer)
      this.#notRun(start)
      return
    }
    if (!lexer.sees(';'))
      lexer.fail(
        lexer.token.kind === 'end'
          ? 'is cut short'
          : 'has a COPY with options, which cannot be read,',
      )
    for (const line of lexer
      .rawUntil(/\r?\n\\\. *\r?$/gm, 'the rows of COPY')
      .split(/\r?\n/)
      .slice(1)) {
      const values = line
        .split('\t')
        .map(
          (text): Value =>
            text === '\\N'
              ? { kind: 'null', text }
              : { kind: 'string', text: text.includes('\\') ? postgresEscapes(text) : text },
        )
      this.#rows.add(table, columnIndexes, values)
    }
  }
}

export function readSql(bytes: Uint8Array, reading: FileReading): Table[] {
  const wide = utf16Of(bytes)
  const source = wide
    ? asBytes(new TextDecoder(wide).decode(bytes))
    : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1')
  const { tables } = new Dump(
    (source.includes('\n') ? source : source.replaceAll('\r', '\n')).replace(/^\xef\xbb\xbf/, ''),
    reading,
  )
  return [...tables.values()].filter(
    ({ name, columns }) => !INTERNAL_TABLE.test(name) && columns.length > 0,
  )
}
