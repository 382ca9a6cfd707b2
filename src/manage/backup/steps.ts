import type { RowRecord } from '../../core/protocol/module-backup.ts'
import { sameJson } from '../../core/utils/json.ts'
import type { Sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'

/**
 * One step through a table, and the cursor of the next. `last` selects the key of the table's last row in the
 * same batch. So the steps end with that row, and do not chase those that a busy site keeps adding.
 */
export async function readStep<Record, Cursor extends readonly unknown[]>(
  db: Database,
  reading: Promise<Record[]>,
  cursorOf: (record: Record) => Cursor,
  last: Sql,
): Promise<{ records: Record[]; next: Cursor | undefined }> {
  const [records, [end]] = await Promise.all([reading, db.read(last)])
  const next = records.length > 0 ? cursorOf(records.at(-1) as Record) : undefined
  return { records, next: sameJson(next, Object.values(end ?? {}).map(toCell)) ? undefined : next }
}

export type Cell = RowRecord['cells'][number]

/** D1 gives a blob as a list of numbers. */
export const toCell = (value: unknown): Cell =>
  typeof value === 'object' && value !== null
    ? { hex: new Uint8Array(value as number[]).toHex() }
    : (value as Cell)
