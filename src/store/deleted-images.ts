/** An image can be deleted once no page shows it, while history still does. */
import type { Content } from '../protocol/pages.ts'
import { relinkFields } from '../schema/field.ts'
import type { Site } from '../schema/site.ts'
import type { Database } from './database.ts'
import { readMedia } from './media.ts'

function imagesIn(site: Site, { template, fields }: Content): string[] {
  const ids: string[] = []
  relinkFields(site.fieldsOf(template), fields, { image: (id) => ids.push(id) })
  return ids
}

/** Each of some earlier contents without the images that are gone, and the ids of those. */
export async function withoutDeletedImages<C extends Content>(
  db: Database,
  contents: readonly C[],
): Promise<{ content: C; deleted: string[] }[]> {
  const shown = contents.map((content) => imagesIn(db.site, content))
  const kept = new Set((await readMedia(db, [...new Set(shown.flat())])).map(({ id }) => id))
  return contents.map((content, index) => {
    const deleted = [...new Set(shown[index]).difference(kept)]
    const fields = relinkFields(db.site.fieldsOf(content.template), content.fields, {
      image: (id) => (kept.has(id) ? id : null),
    })
    return { content: { ...content, fields }, deleted }
  })
}
