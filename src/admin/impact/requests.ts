/** Asks the server what changes would open or cut off, and closes what they would leave open. */

import { limits } from '../../config/limits.ts'
import type { Bulk, BulkResult } from '../../protocol/bulk.ts'
import type { Impact, Proposal } from '../../protocol/impact.ts'
import { inGroups } from '../../utils/groups.ts'
import { api } from '../state/api.ts'

/** The server judges by the stored drafts, so save them first. */
export async function impactOf(changes: readonly Proposal[]): Promise<Impact[]> {
  const parts = await Promise.all(
    inGroups(changes, limits.importPages).map((some) =>
      api<{ impact: Impact[] }>('POST', '/impact', { changes: some }),
    ),
  )
  return parts.flatMap(({ impact }) => impact)
}

export const pagesOfKind = (impact: readonly Impact[], wanted: Impact['kind']): Impact['pages'] =>
  impact.flatMap(({ kind, pages }) => (kind === wanted ? pages : []))

/** Sends a change to many pages until each has had its turn. Throws with the first that is refused. */
export async function changeAll(
  action: Bulk['action'],
  entries: readonly { id: number }[],
): Promise<void> {
  for (let left = entries; left.length > 0; ) {
    const pages = left.slice(0, limits.bulkPages)
    const { changed, unchanged, refused } = await api<BulkResult>('POST', '/bulk', {
      action,
      pages,
    })
    const [first] = refused
    if (first) throw new Error(`“${first.title}” was not changed. ${first.problem}`)
    const done = new Set([...changed, ...unchanged])
    left = left.filter(({ id }) => !done.has(id))
  }
}

/** Closes the pages that a report has found to be left open, as it offers to. */
const restrictAsOffered = (pages: Impact['pages']): Promise<void> =>
  changeAll(
    'restrict',
    pages.map(({ id, access, concealed }) => ({ id, access, concealed })),
  )

/** A report names only the first pages of a kind, so it is asked for again until none is left. */
export async function closeAll(
  changes: readonly Proposal[],
  first: readonly Impact[],
  kind: Impact['kind'],
): Promise<void> {
  for (let impact = first; ; impact = await impactOf(changes)) {
    const named = pagesOfKind(impact, kind)
    await restrictAsOffered(named)
    if (impact.every((entry) => entry.kind !== kind || entry.total === entry.pages.length)) return
  }
}
