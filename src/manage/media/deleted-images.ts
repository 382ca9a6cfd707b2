/** An image can be deleted once no page shows it, while history still does. */
import type { Content } from '../../core/protocol/pages.ts'
import { imageIds, relinkFields } from '../../core/schema/field.ts'
import type { Database } from '../../db/database.ts'
import { readMedia } from './library.ts'

/** Each of some earlier contents without the images that are gone, and the ids of those. */
export async function withoutDeletedImages<C extends Content>(
  db: Database,
  contents: readonly C[],
): Promise<{ content: C; deleted: string[] }[]> {
  const shown = contents.map(({ template, fields }) => imageIds(db.site.fieldsOf(template), fields))
  const kept = new Set((await readMedia(db, [...new Set(shown.flat())])).map(({ id }) => id))
  return contents.map((content, index) => {
    const deleted = [...new Set(shown[index]).difference(kept)]
    const fields = relinkFields(db.site.fieldsOf(content.template), content.fields, {
      image: (id) => (kept.has(id) ? id : null),
    })
    return { content: { ...content, fields }, deleted }
  })
}
