/** Takes the links to deleted samples out of the pages that stay. */

import type { Undo } from '../../core/protocol/operations.ts'
import { isBlocksField, relinkFields } from '../../core/schema/field.ts'
import { type PageRecord, storedFields } from '../../core/schema/record.ts'
import { type StoredBlock, storedBlocks } from '../../core/schema/stored-blocks.ts'
import { pathOf } from '../../core/url/path.ts'
import { HttpError } from '../../core/utils/errors.ts'
import { isEmpty } from '../../core/utils/json.ts'
import type { WriteContext } from '../../db/change-log.ts'
import { atRevisions } from '../../db/transaction.ts'
import { readByIds } from '../../serve/reads/read-pages.ts'
import { patchPage } from '../pages/patch-page.ts'
import type { Removal } from './plan-removal.ts'

/** Each is a save of its own, and a request has few queries. The home page and the regions come first. */
const MAX_PAGES = 3

const isBlank = ({ fields }: StoredBlock): boolean => Object.values(fields).every(isEmpty)

/** Such as a menu's link, which had nothing but its page. One that holds other blocks stays. */
function withoutEmptied(before: StoredBlock[], after: StoredBlock[]): StoredBlock[] {
  const kept: StoredBlock[] = []
  for (const [index, block] of [...after.entries()].reverse()) {
    const isEmptied = isBlank(block) && !isBlank(before[index] as StoredBlock)
    if (!isEmptied || (kept.at(-1)?.depth ?? 0) > block.depth) kept.push(block)
  }
  return kept.reverse()
}

/** False where the page cannot do without one of them, or was changed meanwhile. */
async function unlink(
  writer: WriteContext,
  page: PageRecord,
  deleted: readonly number[],
): Promise<boolean> {
  const declared = writer.db.site.fieldsOf(page.template)
  const before = storedFields(page)
  const linked = relinkFields(declared, before, {
    page: ({ target }) => (deleted.includes(target as number) ? null : target),
  })
  const fields = { ...linked }
  for (const [name, field] of Object.entries(declared))
    if (isBlocksField(field) && linked[name] !== before[name])
      fields[name] = withoutEmptied(storedBlocks(before[name]), storedBlocks(linked[name]))
  try {
    await patchPage(writer, page.key, { fields, add: {}, remove: {} }, atRevisions([page]))
    return true
  } catch (error) {
    if (error instanceof HttpError && error.status < 500) return false
    throw error
  }
}

/** Reads the pages while their links still lead somewhere. What it returns is for after the deletion. */
export async function prepareUnlinking(
  writer: WriteContext,
  { samples, lostLinks }: Removal,
): Promise<() => Promise<Undo['notes']>> {
  const linking = samples.filter(({ id }) => lostLinks.get(id)?.length)
  const ids = linking.slice(0, MAX_PAGES).map(({ id }) => id)
  const pages = ids.length > 0 ? await readByIds(writer.db, ids) : []
  return async () => {
    const done = new Set<number>()
    for (const page of pages)
      if (await unlink(writer, page, lostLinks.get(page.id) ?? [])) done.add(page.id)
    return linking
      .filter(({ id }) => !done.has(id))
      .map(({ key }) => ({
        path: pathOf(key),
        note: 'It still names samples that are gone, until it is next published',
      }))
  }
}
