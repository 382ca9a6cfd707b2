/** The last part of undoing a restore: the pages that it moved go back, where they still can. */

import type { Undo } from '../../core/protocol/operations.ts'
import { lifted } from '../../core/schema/protection.ts'
import { nameOf, parentKey, pathOf } from '../../core/url/path.ts'
import { HttpError } from '../../core/utils/errors.ts'
import { sql } from '../../core/utils/sql.ts'
import type { WriteContext } from '../../db/change-log.ts'
import { movePage } from '../pages/move-page.ts'
import { readProtection } from '../reads/read-protection.ts'

interface Row {
  id: number
  key: string | null
  oldKey: string
  newKey: string
  /** Where its former parent is now. */
  above: string | null
  hasSameParent: number
  lastId: number | null
}

/** Gives why the page stays, if it does. */
async function moveBack(
  writer: WriteContext,
  { oldKey, newKey, above, hasSameParent, lastId }: Row,
  key: string,
): Promise<string | undefined> {
  if (!hasSameParent || nameOf(key) !== nameOf(newKey)) return 'It was moved after the import'
  if (!above) return 'Its former parent is gone'
  const parent = parentKey(key) ?? '/'
  const protectionAt = await readProtection(writer.db, [parent, above])
  if (lifted(protectionAt(parent), protectionAt(above)))
    return 'Its former place would lift a restriction'
  try {
    await movePage(writer, key, `${above}${nameOf(oldKey)}/`, () => {}, lastId ?? undefined)
    return undefined
  } catch (error) {
    if (error instanceof HttpError) return error.message
    throw error
  }
}

/** One at a time, since each changes the keys of others. */
export async function undoMove(writer: WriteContext, importId: number): Promise<Undo['notes']> {
  // Those that stepped aside come last, when their paths are free again.
  const [row] = await writer.db.read(sql<Row>`
    SELECT page_id AS id, pages.key, old_key AS oldKey, new_key AS newKey, pages.parent_id IS new_parent AS hasSameParent,
      (SELECT key FROM pages WHERE id = old_parent) AS above, (SELECT last_id FROM imports WHERE id = import_id) AS lastId
    FROM imported_moves LEFT JOIN pages ON pages.id = page_id
    WHERE import_id = ${importId} ORDER BY is_displaced, length(new_key) DESC LIMIT 1`)
  if (!row) return []
  const reason = row.key && (await moveBack(writer, row, row.key))
  await writer.db.write([
    sql`DELETE FROM imported_moves WHERE import_id = ${importId} AND page_id = ${row.id}`,
  ])
  return row.key && reason
    ? [{ path: pathOf(row.key), note: `It does not move back to ${pathOf(row.oldKey)}. ${reason}` }]
    : []
}
