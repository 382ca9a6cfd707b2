import { byteLength } from './bytes.ts'

export type Parameter = string | number | null

/**
 * A statement or a fragment of SQL, as `sql` returns it. `Row` is the type of the rows that it
 * selects.
 *
 * @example
 * const named = (name: string) => sql`name = ${name}`
 * const query = sql<{ id: number }>`SELECT id FROM guestbook WHERE ${named('Ada')}`
 */
export class Sql<Row = unknown> {
  declare readonly '~row': Row
  /**
   * The SQL, with a `?` for each parameter.
   *
   * @example
   * sql`SELECT ${1}`.text // 'SELECT ?'
   */
  readonly text: string
  /**
   * The values of the parameters, in order.
   *
   * @example
   * sql`SELECT ${1}`.parameters // [1]
   */
  readonly parameters: readonly Parameter[]

  constructor(text: string, parameters: readonly Parameter[] = []) {
    this.text = text
    this.parameters = parameters
  }
}

/**
 * A template tag that builds a SQL statement. Each string, number or null becomes a parameter, so
 * do not put quotes around it. Other `sql` is spliced in. An array becomes one JSON parameter for
 * `json_each`, since D1 accepts only 100 parameters in a statement. The type argument sets the type
 * of the rows.
 *
 * @example
 * const byAda = sql`name = ${'Ada'}`
 * await ctx.db.read(sql<{ message: string }>`SELECT message FROM guestbook WHERE ${byAda}`)
 */
export function sql<Row = unknown>(
  strings: TemplateStringsArray,
  ...values: (Parameter | Sql | readonly unknown[])[]
): Sql<Row> {
  let text = strings[0] as string
  const parameters: Parameter[] = []
  for (let index = 0; index < values.length; index++) {
    const value = values[index]
    if (value instanceof Sql) {
      text += value.text + strings[index + 1]
      if (value.parameters.length > 0) parameters.push(...value.parameters)
    } else {
      text += `?${strings[index + 1]}`
      parameters.push(Array.isArray(value) ? JSON.stringify(value) : (value as Parameter))
    }
  }
  return new Sql(text, parameters)
}

/**
 * Turns a list of any length into SQL for `IN`. You can also use it as a table with the column
 * `value`. The list may exceed D1's limit of 2 MB for a value.
 *
 * @example
 * sql`SELECT * FROM guestbook WHERE id IN ${inArray([1, 2, 3])}`
 */
export function inArray(values: readonly unknown[]): Sql {
  const json = JSON.stringify(values)
  return (json.length * 3 < VALUE_BYTES ? [json] : packed(values))
    .map((pack) => sql`(SELECT value FROM json_each(${pack}))`)
    .reduce((first, second) => sql`(SELECT * FROM ${first} UNION ALL SELECT * FROM ${second})`)
}

/** Whether a text is one of some names. They travel as one text, since D1 bills a row for each `IN`. */
export const inText = (text: Sql, names: readonly string[]): Sql =>
  sql`instr(${names}, json_quote(${text})) > 0`

/**
 * Quotes the name of a table or a column.
 *
 * @example
 * sql`SELECT * FROM guestbook ORDER BY ${identifier('name')}`
 */
export const identifier = (name: string): Sql => new Sql(`"${name.replaceAll('"', '""')}"`)

export const joined = (parts: readonly Sql[], separator = ', '): Sql =>
  new Sql(
    parts.map(({ text }) => text).join(separator),
    parts.flatMap(({ parameters }) => parameters),
  )

/** Not parameters, for which SQLite would compile the statement anew each time. */
export const limitOf = (count: number, skip = 0): Sql =>
  new Sql(`LIMIT ${Math.trunc(count)}${skip ? ` OFFSET ${Math.trunc(skip)}` : ''}`)

/** `subtreeEnd` for the row of `pages` with this name. */
export const subtreeEndOf = (page: Sql): Sql =>
  sql`substr(${page}.key, 1, length(${page}.key) - 1) || '0'`

const MAX_PARAMETERS = 100

/** A statement with more parameters than D1 takes gets them all as one. */
export function withinParameterLimit(statement: Sql): Sql {
  if (statement.parameters.length <= MAX_PARAMETERS) return statement
  let index = 0
  return new Sql(
    statement.text.replaceAll('?', () => `(?1 ->> ${index++})`),
    [JSON.stringify(statement.parameters)],
  )
}

/** D1 holds 2,000,000 bytes in one value, whether it is a parameter or a query builds it. */
export const VALUE_BYTES = 1_900_000

/** Rows as JSON arrays, in as few parameters as hold them. */
export function packed(rows: readonly unknown[]): string[] {
  if (rows.length === 1) return [JSON.stringify(rows)]
  const packs: string[][] = []
  let room = 0
  for (const row of rows) {
    const json = JSON.stringify(row)
    const bytes = byteLength(json) + 1
    if (bytes > room) {
      packs.push([])
      room = VALUE_BYTES
    }
    packs.at(-1)?.push(json)
    room -= bytes
  }
  return packs.map((pack) => `[${pack.join(',')}]`)
}

/**
 * Text in one write, once it is sanitised. D1 accepts 32 MiB in one call, and counts two bytes for
 * each character of a text that is not all Latin-1.
 * @example An import that escaping makes longer than this is refused with 413.
 */
export const CALL_CHARACTERS = 15_000_000

export const charactersIn = (statements: readonly Sql[]): number =>
  statements
    .flatMap(({ text, parameters }) => [text, ...parameters])
    .reduce<number>((sum, part) => sum + String(part).length, 0)
