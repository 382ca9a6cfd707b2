/**
 * Brings a module's tables back, all or none. They are made anew as they were at the backup's
 * version, filled, and taken through the later migrations, in one batch.
 */

import type { ModuleRecord, RowRecord } from '../../core/protocol/module-backup.ts'
import { HttpError, messageOf } from '../../core/utils/errors.ts'
import { identifier, inArray, joined, Sql, sql } from '../../core/utils/sql.ts'
import { EVERYTHING } from '../../db/change.ts'
import { commit, type WriteContext } from '../../db/change-log.ts'
import type { Database } from '../../db/database.ts'
import { isStatementError } from '../../db/errors.ts'
import { teardowns, toStatements } from '../../db/exports.ts'
import type { Migrations } from '../../db/migrations/migrate.ts'
import { readAppliedSteps } from '../../db/migrations/module-steps.ts'
import { backedUpTablesOf, objectsOf, tablesOf } from '../../db/migrations/schema-objects.ts'
import { conflictIf } from '../../db/transaction.ts'
import { raiseSequence } from './backup-extras.ts'

/** Keeps rows until all have arrived. `start` is the position of the first among the backup's. */
export async function stageRows(
  db: Database,
  module: string,
  importId: number,
  start: number,
  records: readonly RowRecord[],
): Promise<void> {
  const rows = records.map(({ table, cells }, index) => [module, start + index, table, cells])
  await db.write([
    sql`INSERT OR REPLACE INTO staged_rows SELECT ${importId}, value ->> 0, value ->> 1, value ->> 2, value -> 3 FROM ${inArray(rows)}`,
  ])
}

const anyRow = (tables: readonly string[]): Sql =>
  sql`SELECT 1 WHERE ${joined([sql`false`, ...tables.map((table) => sql`EXISTS (SELECT 1 FROM ${identifier(table)})`)], ' OR ')}`

export interface ModuleRestore extends ModuleRecord {
  overwrite: boolean
}

/** Why the site cannot take a module's tables, if so. `migrations` are the code's. */
export async function reasonAgainst(
  db: Database,
  { name, version, overwrite }: ModuleRestore,
  migrations: Migrations,
): Promise<string | undefined> {
  const all = await readAppliedSteps(db)
  const applied = all.get(name) ?? []
  const latest = Math.max(version, applied.length)
  if (latest > migrations.length)
    return `It needs ${latest} migration steps, and the site's code has ${migrations.length}: deploy first`
  const tables = backedUpTablesOf(applied)
  const others = [...all.values()].flatMap((steps) => (steps === applied ? [] : tablesOf(steps)))
  const [rows, [dependent]] = await Promise.all([
    db.read(anyRow(tables)),
    db.read(sql<{ name: string }>`
      SELECT value AS name FROM ${inArray(others)} CROSS JOIN pragma_foreign_key_list(value)
      WHERE lower("table") IN ${inArray(tables)} AND on_delete <> 'NO ACTION'`),
  ])
  if (rows.length === 0) return undefined
  if (!overwrite) return 'The site keeps the rows that it has: --overwrite replaces them'
  return (
    dependent &&
    `Replacing them would change the table "${dependent.name}" of another module: empty them first`
  )
}

function fill(table: string, columns: readonly string[], isStaged: Sql): Sql {
  const values = columns.map(
    (_, index) =>
      new Sql(
        `iif(json_type(cells, '$[${index}]') = 'object', unhex(cells ->> '$[${index}].hex'), cells ->> ${index})`,
      ),
  )
  return sql`
    INSERT INTO ${identifier(table)} (${joined(columns.map(identifier))})
    SELECT ${joined(values)} FROM staged_rows WHERE ${isStaged} AND table_name = ${table} ORDER BY position`
}

/**
 * The value of a module's `onRestore`. To carry rows across the restore, copy them to a table of
 * their own in `before`, and back in `after`.
 */
export interface RestoreSteps {
  /**
   * Statements that run before the module's tables are replaced.
   *
   * @example
   * const before = ['CREATE TABLE poll_kept AS SELECT * FROM poll_bans']
   */
  before?: readonly string[]
  /**
   * Statements that run once the backup's rows are in place.
   *
   * @example
   * const after = ['INSERT OR IGNORE INTO poll_bans SELECT * FROM poll_kept', 'DROP TABLE poll_kept']
   */
  after?: readonly string[]
}

/** `rows` is how many must have been staged. */
export async function restoreModule(
  writer: WriteContext,
  { name, version, tables, lastIds, triggers, overwrite }: ModuleRestore,
  migrations: Migrations,
  staged: { importId: number; rows: number },
  { before = [], after = [] }: RestoreSteps = {},
): Promise<void> {
  const earlier = migrations.slice(0, version)
  const objects = objectsOf(earlier)
  const stray = Object.keys({ ...tables, ...lastIds, ...triggers }).find(
    (given) => !objects.some(({ name }) => name === given.toLowerCase()),
  )
  if (stray)
    throw new HttpError(
      409,
      `The module "${name}" of this site has no "${stray}" at version ${version}`,
    )
  // The backup has what triggers have written, except to a virtual table.
  const paused = Object.entries(triggers).filter(
    ([, text]) =>
      !objects.some(
        ({ type, name }) => type === 'virtual table' && text.toLowerCase().includes(name),
      ),
  )
  const isStaged = sql`import_id = ${staged.importId} AND module = ${name}`
  const run = (steps: Migrations): Sql[] => steps.flat().map((text) => new Sql(text))
  const exports = await writer.db.read(teardowns())
  try {
    await commit(writer, EVERYTHING, [
      conflictIf(
        sql`SELECT 1 WHERE (SELECT count(*) FROM staged_rows WHERE ${isStaged}) <> ${staged.rows}`,
      ),
      ...(overwrite ? [] : [conflictIf(anyRow(backedUpTablesOf(migrations)))]),
      ...toStatements(exports),
      sql`PRAGMA defer_foreign_keys = true`,
      ...run([before]),
      ...objectsOf(migrations)
        .toReversed()
        .map(
          ({ type, name }) =>
            sql`DROP ${new Sql(type.replace('virtual ', ''))} IF EXISTS ${identifier(name)}`,
        ),
      ...run(earlier),
      ...paused.map(([trigger]) => sql`DROP TRIGGER ${identifier(trigger)}`),
      ...Object.keys(tables).map((table) => sql`DELETE FROM ${identifier(table)}`),
      ...Object.entries(tables).map(([table, columns]) => fill(table, columns, isStaged)),
      ...Object.entries(lastIds).flatMap(([table, id]) => raiseSequence(table, id)),
      ...paused.map(([, text]) => new Sql(text)),
      ...run([...migrations.slice(version), after]),
      sql`DELETE FROM staged_rows WHERE ${isStaged}`,
    ])
  } catch (error) {
    if (!isStatementError(error)) throw error
    const cause = messageOf(error).includes('write_conflict')
      ? 'They have changed meanwhile, or rows are missing'
      : messageOf(error)
    throw new HttpError(409, `The tables of the module "${name}" stay as they were. ${cause}`)
  }
}
