/** Reads a module's tables for a backup, as the steps that have run left them. */

import type { ModuleRecord, RowRecord } from '../../protocol/module-backup.ts'
import { byteLength } from '../../utils/bytes.ts'
import { HttpError } from '../../utils/errors.ts'
import type { Stored } from '../../utils/json.ts'
import { among, identifier, joined, type Sql, sql, VALUE_BYTES } from '../../utils/sql.ts'
import type { Database } from '../database/database.ts'
import { readAppliedSteps } from '../database/module-schema.ts'
import { objectsOf, tablesOf } from '../database/schema-objects.ts'
import { RECORDS_PER_STEP } from './backup.ts'

/** D1 gives a blob as a list of numbers, which is many times its size. */
const STEP_BYTES = 2_100_000

/** Aliases that no module's column is likely to have. */
const KEY = 'flexedge_key'
const CELL = 'flexedge_cell'

type Cell = RowRecord['cells'][number]

interface Column {
  table: string
  name: string
  /** Its place in the primary key, where the table has no rowid. Else 0. */
  keyPart: number
}

const readColumns = (db: Database, tables: readonly string[]): Promise<Column[]> =>
  db.read(sql<Column>`
    SELECT value AS "table", info.name,
      info.pk * (upper(substr(sql, length(rtrim(sql, replace(sql, ')', ''))))) LIKE '%WITHOUT%') AS keyPart
    FROM ${among(tables)} CROSS JOIN sqlite_schema ON lower(sqlite_schema.name) = value
      CROSS JOIN pragma_table_info(value) AS info
    ORDER BY info.cid`)

export async function readModuleRecord(db: Database, module: string): Promise<ModuleRecord> {
  const steps = (await readAppliedSteps(db)).get(module) ?? []
  const isOwn = sql`lower(name) IN ${among(objectsOf(steps).map(({ name }) => name))}`
  const byName = async <Value>(
    query: Sql<{ name: string; value: Value }>,
  ): Promise<Record<string, Value>> =>
    Object.fromEntries((await db.read(query)).map(({ name, value }) => [name, value]))
  const [columns, lastIds, triggers] = await Promise.all([
    readColumns(db, tablesOf(steps)),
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

const toCell = (value: unknown): Cell =>
  typeof value === 'object' && value !== null
    ? { hex: new Uint8Array(value as number[]).toHex() }
    : (value as Cell)

const toValue = (cell: Cell): Sql =>
  typeof cell === 'object' && cell ? sql`unhex(${cell.hex})` : sql`${cell}`

/** The rows after a cursor, which is the key of the last row of the step before. */
export async function readRows(
  db: Database,
  module: string,
  table: string,
  after: readonly Cell[],
): Promise<{ records: RowRecord[]; next: Cell[] | undefined }> {
  const [applied, columns] = await Promise.all([readAppliedSteps(db), readColumns(db, [table])])
  if (!tablesOf(applied.get(module) ?? []).includes(table))
    throw new HttpError(404, `The module "${module}" has no table "${table}"`)
  const parts = columns.filter(({ keyPart }) => keyPart > 0).sort((a, b) => a.keyPart - b.keyPart)
  const key = parts.length > 0 ? parts.map(({ name }) => identifier(name)) : [sql`rowid`]
  const cells = columns.map(({ name }) => identifier(name))
  const named = (prefix: string, list: readonly Sql[]): Sql =>
    joined(list.map((column, index) => sql`${column} AS ${identifier(prefix + index)}`))
  const keyNames = joined(key.map((_, index) => identifier(KEY + index)))
  const size = joined(
    cells.map((cell) => sql`coalesce(octet_length(${cell}), 0)`),
    ' + ',
  )
  const isAhead =
    after.length > 0 ? sql`(${joined(key)}) > (${joined(after.map(toValue))})` : sql`true`
  const rows = await db.read(sql<Stored>`
    SELECT ${named(CELL, cells)}, ${keyNames} FROM (
      SELECT ${keyNames}, sum(size) OVER (ORDER BY ${keyNames}) - size AS flexedge_bytes FROM (
        SELECT ${named(KEY, key)}, ${size} AS size FROM ${identifier(table)}
        WHERE ${isAhead} ORDER BY ${joined(key)} LIMIT ${RECORDS_PER_STEP})
    ) CROSS JOIN ${identifier(table)} AS source ON (${joined(key.map((part) => sql`source.${part}`))}) = (${keyNames})
    WHERE flexedge_bytes < ${STEP_BYTES} ORDER BY ${keyNames}`)
  const valuesOf = (row: Stored, prefix: string, { length }: readonly unknown[]): Cell[] =>
    Array.from({ length }, (_, index) => toCell(row[prefix + index]))
  const records = rows.map((row) => ({ module, table, cells: valuesOf(row, CELL, cells) }))
  if (records.some((record) => byteLength(JSON.stringify(record)) > VALUE_BYTES))
    throw new HttpError(
      413,
      `A row of the table "${table}" is too large to be restored. Keep files in R2.`,
    )
  const last = rows.at(-1)
  return { records, next: last && valuesOf(last, KEY, key) }
}
