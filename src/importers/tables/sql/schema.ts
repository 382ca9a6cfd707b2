/** What `CREATE TABLE` and `ALTER TABLE` say of columns and keys. */
import type { Column, Table } from '../table.ts'
import type { Lexer, Token } from './lexer.ts'
import { declaredType } from './types.ts'
import type { Value } from './values.ts'

/** A token, or the parts between two brackets. */
export type Part = Token | Part[]

export interface SqlColumn extends Column {
  /** For rows that leave it out. */
  fallback?: Value
  counts?: boolean
}

const MAX_NESTED = 100

/** The rest of a statement. */
export function readParts(lexer: Lexer, depth = 0): Part[] {
  const parts: Part[] = []
  if (depth > MAX_NESTED) lexer.fail('nests its brackets too deeply')
  while (!lexer.takes(depth > 0 ? ')' : ';')) {
    if (lexer.token.kind === 'end') lexer.fail('is cut short')
    parts.push(lexer.takes('(') ? readParts(lexer, depth + 1) : lexer.next())
  }
  return parts
}

export const wordOf = (part: Part | undefined): string =>
  part && !Array.isArray(part) && (part.kind === 'word' || part.kind === 'mark')
    ? part.text.toUpperCase()
    : ''
const textOf = (part: Part | undefined): string => (part && !Array.isArray(part) ? part.text : '')
export const tokensIn = (parts: readonly Part[]): Token[] =>
  parts.flatMap((part) => (Array.isArray(part) ? tokensIn(part) : part))

export function splitAtCommas(parts: readonly Part[]): Part[][] {
  const pieces: Part[][] = [[]]
  for (const part of parts) wordOf(part) === ',' ? pieces.push([]) : pieces.at(-1)?.push(part)
  return pieces.filter(({ length }) => length > 0)
}

/** Takes a name such as `public.books` off the start of some parts. */
export function shiftName(parts: Part[]): string[] {
  const names = [textOf(parts.shift())]
  while (wordOf(parts[0]) === '.') names.push(textOf(parts.splice(0, 2)[1]))
  return names
}

const after = (parts: readonly Part[], word: string): Part[] | undefined => {
  const index = parts.findIndex((part) => wordOf(part) === word)
  return index < 0 ? undefined : parts.slice(index + 1)
}

const spelled = (parts: readonly Part[]): string =>
  parts
    .map((part) =>
      Array.isArray(part)
        ? `(${spelled(part)})`
        : part.kind === 'string'
          ? `'${part.text.replaceAll("'", "''")}'`
          : part.text,
    )
    .join(' ')
    .replace(/\[ \]/g, '[]')

const ENDS_TYPE =
  /^(?:NOT|NULL|DEFAULT|PRIMARY|UNIQUE|CHECK|REFERENCES|CONSTRAINT|COLLATE|COMMENT|GENERATED|AS|AUTO_INCREMENT)$/

export interface SchemaContext {
  /** Bytes as text. */
  decode(bytes: string): string
  /** PostgreSQL's enums, by their names. */
  enums: ReadonlyMap<string, string[]>
  /** What a table is called, for a name with its schema. */
  nameFor(names: readonly string[]): string
  note(message: string): void
}

export class TableSchema {
  readonly #table: Table
  readonly #context: SchemaContext

  constructor(table: Table, context: SchemaContext) {
    this.#table = table
    this.#context = context
  }

  /** A column, a key or a check. */
  add(definition: Part[]): void {
    const parts =
      wordOf(definition[0]) === 'CONSTRAINT'
        ? definition.slice(/^(?:PRIMARY|FOREIGN|CHECK)$/.test(wordOf(definition[1])) ? 1 : 2)
        : definition
    const first = wordOf(parts[0])
    const list = this.#namesIn(parts.find(Array.isArray))
    if (first === 'PRIMARY') this.#table.primaryKey = list
    else if (first === 'FOREIGN') this.#addReference(list, parts)
    else if (first === 'CHECK') this.#addCheck(parts[1])
    else if (!this.#isIndex(parts)) this.#addColumn(parts)
  }

  /** `key` may be a column's name too. An index names columns in its brackets, where a type has numbers. */
  #isIndex(parts: readonly Part[]): boolean {
    const first = wordOf(parts[0])
    const [inner] = parts.slice(1, 3).find(Array.isArray) ?? []
    const namesColumns =
      inner !== undefined && !/^(?:number|string)$/.test(tokensIn([inner])[0]?.kind ?? '')
    return /^(?:UNIQUE|FULLTEXT|SPATIAL|EXCLUDE|LIKE|PERIOD)$/.test(first)
      ? first !== 'PERIOD' || wordOf(parts[1]) === 'FOR'
      : /^(?:KEY|INDEX)$/.test(first) && (namesColumns || wordOf(parts[2]) === 'USING')
  }

  #namesIn(list: Part | undefined): string[] {
    return Array.isArray(list)
      ? splitAtCommas(list).map(([name]) => this.#context.decode(textOf(name)))
      : []
  }

  #addReference(columns: readonly string[], parts: readonly Part[]): void {
    const target = after(parts, 'REFERENCES')
    const [column] = columns
    if (!target || !column) return
    const table = this.#context.nameFor(shiftName(target))
    if (columns.length > 1)
      this.#context.note(
        `The key of several columns (${columns.join(', ')}) to ${table} stays plain values`,
      )
    else this.#table.foreignKeys.push({ column, table, references: this.#namesIn(target[0])[0] })
  }

  /** A list of the allowed texts, or `json_valid`. */
  #addCheck(check: Part | undefined): void {
    const tokens = tokensIn(Array.isArray(check) ? check : [])
    const words = tokens.map(wordOf)
    const column = this.#table.columns.find(
      ({ name }) =>
        name ===
        this.#context.decode(tokens.find((_, at) => words[at] !== 'JSON_VALID')?.text ?? ''),
    )
    const options = tokens
      .filter(({ kind }) => kind === 'string')
      .map(({ text }) => this.#context.decode(text))
    if (!column) return
    if (words.includes('JSON_VALID')) column.declared = 'json'
    else if (
      options.length > 0 &&
      (words.includes('IN') || words.includes('ANY')) &&
      !words.includes('NOT')
    )
      Object.assign(column, { declared: 'options', options })
  }

  #addColumn([first, ...parts]: readonly Part[]): void {
    const { decode, enums } = this.#context
    const end = parts.findIndex(
      (part, at) => ENDS_TYPE.test(wordOf(part)) || (at > 0 && wordOf(part) === 'CHARACTER'),
    )
    const type = parts.slice(0, end < 0 ? undefined : end)
    const options = enums.get(textOf(type.at(-1)))
    const [given] = after(parts, 'DEFAULT') ?? []
    const isPrimary = after(parts, 'PRIMARY') !== undefined
    const column: SqlColumn = {
      name: decode(textOf(first)),
      ...(options ? { declared: 'options', options } : declaredType(decode(spelled(type)))),
      fallback: /^(?:TRUE|FALSE)$/.test(wordOf(given))
        ? { kind: 'string', text: wordOf(given).toLowerCase() }
        : [given ?? []]
            .flat()
            .find(
              (part): part is Token =>
                !Array.isArray(part) && /^(?:string|number)$/.test(part.kind),
            ),
      counts:
        parts.some((part) => /^(?:AUTO_?INCREMENT|\w*SERIAL|IDENTITY)$/.test(wordOf(part))) ||
        (isPrimary && wordOf(type[0]) === 'INTEGER'),
    }
    this.#table.columns.push(column)
    if (isPrimary) this.#table.primaryKey = [column.name]
    this.#addReference([column.name], parts)
    this.#addCheck(after(parts, 'CHECK')?.[0])
  }
}
