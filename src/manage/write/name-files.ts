import { parseFileId } from '../../core/media/file-types.ts'
import { relinkFields } from '../../core/schema/field.ts'
import type { Stored } from '../../core/utils/json.ts'
import { isRecord } from '../../core/utils/json.ts'
import type { Database } from '../../db/database.ts'
import { readMedia } from '../media/library.ts'
import type { PlannedPage } from './plan.ts'

/** A file that is placed by its id alone gets the name that it has in the library. */
export async function nameFiles(db: Database, pages: readonly PlannedPage[]): Promise<void> {
  const unnamed: Stored[] = []
  for (const { input, fields } of pages) {
    relinkFields(db.site.fieldsOf(input.template), fields, {
      image(id, way) {
        const value = way.reduce<unknown>((holder, step) => Object(holder)[step], fields)
        if (parseFileId(id) && isRecord(value) && value.id === id && !value.name)
          unnamed.push(value)
      },
    })
  }
  if (unnamed.length === 0) return
  const rows = await readMedia(
    db,
    unnamed.map(({ id }) => String(id)),
  )
  const names = new Map<unknown, string>(rows.map(({ id, name }) => [id, name]))
  for (const value of unnamed) value.name = names.get(value.id) ?? ''
}
