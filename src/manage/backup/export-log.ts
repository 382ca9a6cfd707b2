/**
 * An export reads the site in steps, while people go on writing. So for as long as it runs, triggers log
 * the key of each row that changes. The export then reads those rows again, until the last of them
 * fit in one batch: at that point all that it holds is current.
 */

import { limits } from '../../core/config/limits.ts'
import { HttpError } from '../../core/utils/errors.ts'
import { sameJson } from '../../core/utils/json.ts'
import { identifier, inArray, joined, limitOf, Sql, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import { teardowns, toStatements } from '../../db/exports.ts'

/**
 * Exports that run at once. Each adds to the cost of every write.
 * @example A fourth export ends the one that has been idle longest.
 */
const MAX_EXPORTS = 3

/** A table whose changes are logged. */
export interface Watched {
  table: string
  /** The columns that tell its rows apart. */
  key: readonly string[]
  /** Which of its rows count, where not all do. */
  only?(row: string): string
}

const keyColumns = (count: number): string[] =>
  Array.from({ length: count }, (_, index) => `k${index}`)

export const logOf = (id: string): Sql => identifier(`flexedge_export_${id}`)

/** The condition that a row of a table is among some entries of the log. */
export const isLogged = (
  { table, key }: Watched,
  entries: Sql,
): Sql => sql`(${joined(key.map(identifier))}) IN (
  SELECT ${new Sql(keyColumns(key.length).join())} FROM ${entries} AND source = ${table})`

interface TableSchema {
  table: string
  /** As JSON: its columns, and those of each of its unique indexes. */
  columns: string
  uniques: string
}

const readTableSchemas = (db: Database, tables: readonly string[]): Promise<TableSchema[]> =>
  db.read(sql<TableSchema>`
    SELECT value AS "table", (SELECT json_group_array(name) FROM pragma_table_info(value)) AS columns,
      (SELECT json_group_array(json((SELECT json_group_array(name) FROM pragma_index_info(list.name))))
        FROM pragma_index_list(value) AS list WHERE "unique") AS uniques
    FROM ${inArray(tables)}`)

const quoted = (name: string): string => identifier(name).text
const valuesOf = (row: string, columns: readonly string[]): string =>
  columns.map((name) => `${row}.${quoted(name)}`).join()

/** What a page's coming or going changes in the records of other rows: references to it, and whether its history counts. */
const dependantsOf = (page: string): [table: string, rows: string][] => [
  ['pages', `refs CROSS JOIN pages AS found ON found.id = page_id WHERE target_id = ${page}.id`],
  ...['revisions', 'drafts', 'schedules'].map((table): [string, string] => [
    table,
    `${table} AS found WHERE page_id = ${page}.id`,
  ]),
]

/** The bodies of the triggers, each after its event. Triggers take no parameters. */
function triggersFor(
  log: string,
  watched: readonly Watched[],
  schemas: readonly TableSchema[],
): string[] {
  const schemaOf = (table: string): TableSchema =>
    schemas.find((schema) => schema.table === table) as TableSchema
  /** `row` is `old`, `new`, or `found` in `from`. */
  function note(table: string, row: string, from = ''): string {
    const { key } = watched.find((each) => each.table === table) as Watched
    const columns: string[] = JSON.parse(schemaOf(table).columns)
    const bytes = columns
      .map((name) => `coalesce(octet_length(${row}.${quoted(name)}), 0)`)
      .join(' + ')
    return `INSERT INTO ${log} (source, bytes, ${keyColumns(key.length)})
      SELECT '${table.replaceAll("'", "''")}', ${bytes}, ${valuesOf(row, key)} ${from};`
  }
  return watched.flatMap(({ table, key, only = () => 'true' }) => {
    const on = (event: string, row: string, body: readonly string[]): string[] =>
      body.length > 0
        ? [`${event} ON ${quoted(table)} WHEN ${only(row)} BEGIN ${body.join(' ')} END`]
        : []
    const dependants = (row: string): string[] =>
      table === 'pages'
        ? dependantsOf(row).map(([other, rows]) => note(other, 'found', `FROM ${rows}`))
        : []
    // `OR REPLACE` deletes the rows in its way without firing their triggers.
    const uniques: (string | null)[][] = JSON.parse(schemaOf(table).uniques)
    const replaced = uniques
      .filter((columns): columns is string[] => !columns.includes(null) && !sameJson(columns, key))
      .map((columns) =>
        note(
          table,
          'found',
          `FROM ${quoted(table)} AS found WHERE (${valuesOf('found', columns)}) = (${valuesOf('new', columns)})`,
        ),
      )
    // A token's record names its maker by their address.
    const tokens = "FROM credentials AS found WHERE issuer_id = new.id AND kind = 'token'"
    const issued = table === 'users' ? [note('credentials', 'found', tokens)] : []
    const rekeyed = `WHERE (${valuesOf('old', key)}) IS NOT (${valuesOf('new', key)})`
    return [
      ...on('BEFORE INSERT', 'new', replaced),
      ...on('BEFORE UPDATE', 'new', replaced),
      ...on('AFTER INSERT', 'new', [note(table, 'new'), ...dependants('new')]),
      ...on('AFTER UPDATE', 'new', [note(table, 'old', rekeyed), note(table, 'new'), ...issued]),
      ...on('AFTER DELETE', 'old', [note(table, 'old'), ...dependants('old')]),
    ]
  })
}

const expiry = (): number => Date.now() + limits.exportMinutes * 60_000

/** `id` is the caller's choice, so that the request is safe to repeat. */
export async function openExport(
  db: Database,
  id: string,
  watched: readonly Watched[],
): Promise<void> {
  const [schemas, surplus] = await Promise.all([
    readTableSchemas(
      db,
      watched.map(({ table }) => table),
    ),
    db.read(
      teardowns(sql`id <> ${id} AND id NOT IN (
      SELECT id FROM exports WHERE id <> ${id} AND expires > ${Date.now()} ORDER BY expires DESC ${limitOf(MAX_EXPORTS - 1)})`),
    ),
  ])
  const log = logOf(id).text
  const nameOf = (suffix: number | string): string => logOf(`${id}_${suffix}`).text
  const triggers = triggersFor(log, watched, schemas)
  const width = Math.max(...watched.map(({ key }) => key.length))
  const teardown = [
    ...triggers.map((_, index) => `DROP TRIGGER IF EXISTS ${nameOf(index)}`),
    `DROP TABLE IF EXISTS ${log}`,
    `DELETE FROM exports WHERE id = '${id}'`,
  ]
  await db.write([
    ...toStatements(surplus),
    sql`INSERT OR REPLACE INTO exports VALUES (${id}, ${expiry()}, ${teardown})`,
    ...[
      `CREATE TABLE IF NOT EXISTS ${log} (seq INTEGER PRIMARY KEY, source, bytes, ${keyColumns(width)})`,
      `CREATE INDEX IF NOT EXISTS ${nameOf('by_source')} ON ${log} (source)`,
      ...triggers.map((body, index) => `CREATE TRIGGER IF NOT EXISTS ${nameOf(index)} ${body}`),
    ].map((text) => new Sql(text)),
  ])
}

/** Throws for one that has ended, whose log may have missed changes. */
export async function renewExport(db: Database, id: string): Promise<void> {
  const [renewed] = await db.write([
    sql`UPDATE exports SET expires = ${expiry()} WHERE id = ${id} RETURNING 1`,
  ])
  if (renewed.length === 0)
    throw new HttpError(
      409,
      `The export was ended: a module's tables were migrated or restored, ${MAX_EXPORTS} later exports began, or it was idle for ${limits.exportMinutes} minutes. Run it again.`,
    )
}

export async function closeExport(db: Database, id: string): Promise<void> {
  const statements = toStatements(await db.read(teardowns(sql`id = ${id}`)))
  if (statements.length > 0) await db.write(statements)
}
