/** The records that a backup has of a module. */
import * as v from 'valibot'
import { textSchema } from '../utils/json.ts'

const count = v.pipe(v.number(), v.safeInteger())
const names = v.array(textSchema)

/** A module, with the columns of each of its tables. */
export const moduleRecordSchema = v.object({
  name: textSchema,
  /** How many of its migration steps had run. */
  version: v.pipe(count, v.minValue(1)),
  tables: v.record(textSchema, names),
  /** The highest id that each table with `AUTOINCREMENT` has had. */
  lastIds: v.record(textSchema, count),
  /** The SQL of its triggers, by name. */
  triggers: v.record(textSchema, v.pipe(textSchema, v.regex(/^CREATE TRIGGER /))),
})

export type ModuleRecord = v.InferOutput<typeof moduleRecordSchema>

export const cellsSchema = v.array(
  v.union([
    v.string(),
    v.number(),
    v.null(),
    v.strictObject({ hex: v.pipe(v.string(), v.regex(/^[\da-f]*$/i)) }),
  ]),
)

/** One row of a module's table, in the order of its columns. A blob is `{ hex }`. */
export const rowRecordSchema = v.object({
  module: textSchema,
  table: textSchema,
  cells: cellsSchema,
  /** What tells it from the table's other rows during an export. A backup does not keep it. */
  key: v.optional(cellsSchema),
})

export type RowRecord = v.InferOutput<typeof rowRecordSchema>
