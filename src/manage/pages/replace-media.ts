/** Puts one image or file in the place of another, in pages and their drafts. */

import { limits } from '../../core/config/limits.ts'
import type { Rewrite } from '../../core/markup/sanitize.ts'
import { sanitize } from '../../core/markup/sanitize.ts'
import { MediaFile } from '../../core/media/file.ts'
import type { Focus } from '../../core/media/names.ts'
import { IMAGE_ID, parseId } from '../../core/media/names.ts'
import type { Replaced } from '../../core/protocol/bulk.ts'
import type { Content } from '../../core/protocol/pages.ts'
import { storedFields } from '../../core/schema/record.ts'
import type { Stored } from '../../core/utils/json.ts'
import { isRecord, sameJson } from '../../core/utils/json.ts'
import type { WriteContext } from '../../db/change-log.ts'
import { retryOnConflict } from '../../db/transaction.ts'
import { storedContent } from '../drafts/revisions.ts'
import { rewriteDrafts } from '../drafts/rewrite-drafts.ts'
import type { MediaRow } from '../media/library.ts'
import { readUsages } from '../media/usages.ts'
import { readSome, saveWithDrafts } from './save-many.ts'

export interface Replacement {
  old: MediaRow
  /** It may be the same one, whose name or focal point has changed. */
  fresh: MediaRow
  /** A usage that has this focal point, or none, has no choice of its own. */
  formerFocus: Focus | undefined
}

function inText(text: string, { old, fresh }: Replacement): string {
  if (!IMAGE_ID.test(old.id)) {
    const address = new RegExp(
      `/media/${old.id}(?:/(?:[\\w%.~!*-]|\\([\\w%.-]*\\)|'(?=[\\w%]))*[\\w%])?`,
      'g',
    )
    return text.replace(address, () => new MediaFile(fresh.id, fresh.name).url)
  }
  if (old.id === fresh.id) return text
  // Its height would stretch the other, and a width that is its own was never chosen.
  const resize: Rewrite = (name, attributes) => {
    if (name !== 'img' || !attributes.src?.includes(old.id)) return name
    if (attributes.width === String(parseId(old.id).width)) delete attributes.width
    for (const key of ['height', 'srcset', 'sizes']) delete attributes[key]
    return name
  }
  const resized =
    text.includes('<img') && sanitize(text) === text ? sanitize(text, 'flow', resize) : text
  // The name of a size is signed for one image.
  return resized.replace(new RegExp(`${old.id}(?:/[\\w-]+\\.webp)?`, 'g'), fresh.id)
}

function replaced(value: unknown, replacement: Replacement): unknown {
  const { old, fresh, formerFocus } = replacement
  if (typeof value === 'string') return value.includes(old.id) ? inText(value, replacement) : value
  if (Array.isArray(value)) return value.map((each) => replaced(each, replacement))
  if (!isRecord(value)) return value
  if (value.id !== old.id)
    return Object.fromEntries(
      Object.entries(value).map(([key, each]) => [key, replaced(each, replacement)]),
    )
  if (!IMAGE_ID.test(old.id)) return { ...value, id: fresh.id, name: fresh.name }
  const { focus, ...placed } = value
  if (old.id === fresh.id && focus && !sameJson(focus, formerFocus)) return value
  return { ...placed, id: fresh.id, ...(fresh.focus && { focus: JSON.parse(fresh.focus) }) }
}

/** One step, for the pages whose ids follow `after`. The trash stays as it is. */
export const replaceMedia = (
  writer: WriteContext,
  replacement: Replacement,
  after: number,
): Promise<Replaced> =>
  retryOnConflict(async () => {
    const { db } = writer
    const edit = (content: Content): Content => ({
      ...content,
      fields: replaced(content.fields, replacement) as Stored,
    })
    const usages = await readUsages(db, replacement.old.id, after, limits.bulkPages)
    const { pages, missing } = await readSome(
      db,
      usages.map(({ id }) => id),
    )
    const { edits = [], draftsOnly = [] } = Object.groupBy(
      pages.map((page) => ({ page, status: page.status, content: edit(storedContent(page)) })),
      ({ page, content }) =>
        sameJson(content.fields, storedFields(page)) ? 'draftsOnly' : 'edits',
    )
    const { guards, statements } = await rewriteDrafts(
      db,
      draftsOnly.map(({ page }) => page.id),
      edit,
    )
    if (statements.size > 0) await db.write([...guards, ...[...statements.values()].flat()])
    const { writes, refused } = await saveWithDrafts(writer, edits, edit)
    const read = pages.length + missing.length
    return {
      changed: writes.length + statements.size,
      refused,
      next:
        read < usages.length || read === limits.bulkPages ? (usages[read - 1]?.id ?? null) : null,
    }
  })
