/** Reads a module's tables for a backup, as the steps that have run left them. */

import type { ModuleRecord, RowRecord } from '../../core/protocol/module-backup.ts'
import { byteLength } from '../../core/utils/bytes.ts'
import { HttpError } from '../../core/utils/errors.ts'
import type { Stored } from '../../core/utils/json.ts'
import { identifier, inArray, joined, type Sql, sql, VALUE_BYTES } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import { readAppliedSteps } from '../../db/migrations/module-steps.ts'
import { backedUpTablesOf, objectsOf } from '../../db/migrations/schema-objects.ts'
import { RECORDS_PER_STEP } from './backup.ts'
import { type Cell, readStep, toCell } from './steps.ts'

/** D1 gives a blob as a list of numbers, which is many times its size. */
const STEP_BYTES = 2_100_000

/** Aliases that no module's column is likely to have. */
const KEY = 'flexedge_key'
const CELL = 'flexedge_cell'

interface Column {
  table: string
  name: string
  /** Its position in the primary key, where the table has no rowid. Else 0. */
  keyPart: number
}

const readColumns = (db: Database, tables: readonly string[]): Promise<Column[]> =>
  db.read(sql<Column>`
    SELECT value AS "table", info.name,
      info.pk * (upper(substr(sql, length(rtrim(sql, replace(sql, ')', ''))))) LIKE '%WITHOUT%') AS keyPart
    FROM ${inArray(tables)} CROSS JOIN sqlite_schema ON lower(sqlite_schema.name) = value
      CROSS JOIN pragma_table_info(value) AS info
    ORDER BY info.cid`)

export async function readModuleRecord(db: Database, module: string): Promise<ModuleRecord> {
  const steps = (await readAppliedSteps(db)).get(module) ?? []
  const isOwn = sql`lower(name) IN ${inArray(objectsOf(steps).map(({ name }) => name))}`
  const byName = async <Value>(
    query: Sql<{ name: string; value: Value }>,
  ): Promise<Record<string, Value>> =>
    Object.fromEntries((await db.read(query)).map(({ name, value }) => [name, value]))
  const [columns, lastIds, triggers] = await Promise.all([
    readColumns(db, backedUpTablesOf(steps)),
    byName<number>(sql`SELECT name, seq AS value FROM sqlite_sequence WHERE ${isOwn}`),
    byName<string>(
      sql`SELECT name, sql AS value FROM sqlite_schema WHERE type = 'trigger' AND ${isOwn}`,
    ),
  ])
  const tables = Object.fromEntries(
    Array.from(
      Map.groupBy(columns, ({ table }) => table),
      ([table, own]) => [table, own.map(({ name }) => name)],
    ),
  )
  return { name: module, version: steps.length, tables, lastIds, triggers }
}

const toValue = (cell: Cell): Sql =>
  typeof cell === 'object' && cell ? sql`unhex(${cell.hex})` : sql`${cell}`

export interface ModuleTable {
  module: string
  table: string
  columns: string[]
  /** The columns that tell its rows apart. */
  key: string[]
}

export async function readModuleTables(
  db: Database,
  modules: readonly string[],
): Promise<ModuleTable[]> {
  if (modules.length === 0) return []
  const applied = await readAppliedSteps(db)
  const owners = new Map(
    modules.flatMap((module) =>
      backedUpTablesOf(applied.get(module) ?? []).map((table) => [table, module] as const),
    ),
  )
  const byTable = Map.groupBy(await readColumns(db, [...owners.keys()]), ({ table }) => table)
  return Array.from(byTable, ([table, columns]) => {
    const parts = columns.filter(({ keyPart }) => keyPart > 0).sort((a, b) => a.keyPart - b.keyPart)
    return {
      module: owners.get(table) as string,
      table,
      columns: columns.map(({ name }) => name),
      key: parts.length > 0 ? parts.map(({ name }) => name) : ['rowid'],
    }
  })
}

const named = (prefix: string, columns: readonly string[]): Sql =>
  joined(columns.map((name, index) => sql`${identifier(name)} AS ${identifier(prefix + index)}`))

export async function readRowsWhere(
  db: Database,
  { module, table, columns, key }: ModuleTable,
  where: Sql,
): Promise<Required<RowRecord>[]> {
  const rows = await db.read(sql<Stored>`
    SELECT ${named(CELL, columns)}, ${named(KEY, key)} FROM ${identifier(table)} WHERE ${where} ORDER BY ${joined(key.map(identifier))}`)
  const valuesOf = (row: Stored, prefix: string, { length }: readonly unknown[]): Cell[] =>
    Array.from({ length }, (_, index) => toCell(row[prefix + index]))
  return rows.map((row) => {
    const record = { module, table, cells: valuesOf(row, CELL, columns) }
    if (byteLength(JSON.stringify(record)) > VALUE_BYTES)
      throw new HttpError(
        413,
        `A row of the table "${table}" is too large to be restored. Keep files in R2.`,
      )
    return { ...record, key: valuesOf(row, KEY, key) }
  })
}

/** The rows after a cursor, which is the key of the last row of the step before. */
export async function readRows(
  db: Database,
  module: string,
  table: string,
  after: readonly Cell[],
): Promise<{ records: RowRecord[]; next: Cell[] | undefined }> {
  const found = (await readModuleTables(db, [module])).find((each) => each.table === table)
  if (!found) throw new HttpError(404, `The module "${module}" has no table "${table}"`)
  const key = joined(found.key.map(identifier))
  const keyNames = joined(found.key.map((_, index) => identifier(KEY + index)))
  const size = joined(
    found.columns.map((name) => sql`coalesce(octet_length(${identifier(name)}), 0)`),
    ' + ',
  )
  const isAhead = after.length > 0 ? sql`(${key}) > (${joined(after.map(toValue))})` : sql`true`
  const reading = readRowsWhere(
    db,
    found,
    sql`(${key}) IN (
    SELECT ${keyNames} FROM (
      SELECT ${keyNames}, sum(size) OVER (ORDER BY ${keyNames}) - size AS flexedge_bytes FROM (
        SELECT ${named(KEY, found.key)}, ${size} AS size FROM ${identifier(table)}
        WHERE ${isAhead} ORDER BY ${key} LIMIT ${RECORDS_PER_STEP}))
    WHERE flexedge_bytes < ${STEP_BYTES})`,
  )
  const backwards = joined(found.key.map((name) => sql`${identifier(name)} DESC`))
  return readStep(
    db,
    reading,
    (record) => record.key,
    sql`SELECT ${named(KEY, found.key)} FROM ${identifier(table)} ORDER BY ${backwards} LIMIT 1`,
  )
}
