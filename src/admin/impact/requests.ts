/** Asks the server what changes would open or cut off, and closes what they would leave open. */

import { limits } from '../../core/config/limits.ts'
import type { Bulk, BulkResult } from '../../core/protocol/bulk.ts'
import type { Impact, Proposal } from '../../core/protocol/impact.ts'
import { inGroups } from '../../core/utils/groups.ts'
import { ApiError, api } from '../state/api.ts'

/** Pages that are gone meanwhile hold up no others. The change itself will name them. */
async function ask(changes: readonly Proposal[]): Promise<Impact[]> {
  try {
    return (await api<{ impact: Impact[] }>('POST', '/impact', { changes })).impact
  } catch (error) {
    const issues = error instanceof ApiError ? error.issues : []
    const left = changes.filter((_, at) => !issues.some(({ path }) => path === `changes.${at}.id`))
    if (left.length === changes.length || left.length === 0) throw error
    return ask(left)
  }
}

/** The server judges by the stored drafts, so save them first. */
export const impactOf = async (changes: readonly Proposal[]): Promise<Impact[]> =>
  (await Promise.all(inGroups(changes, limits.importPages).map(ask))).flat()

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

export const isLeftOpen = ({ kind }: Impact): boolean =>
  kind === 'unlockedSibling' || kind === 'translations'

/** The pages that a report finds to be left open, each with what would close it. */
export const leftOpen = (impact: readonly Impact[]): Impact['pages'] => [
  ...new Map(
    impact.filter(isLeftOpen).flatMap(({ pages }) => pages.map((page) => [page.id, page] as const)),
  ).values(),
]

export const restrictAsOffered = (impact: readonly Impact[]): Promise<void> =>
  changeAll(
    'restrict',
    leftOpen(impact).map(({ id, access, concealed }) => ({ id, access, concealed })),
  )

/** A report names only the first pages of a kind, so it is asked for again until none is left. */
export async function closeAll(
  changes: readonly Proposal[],
  first: readonly Impact[],
): Promise<void> {
  for (let impact = first; ; impact = await impactOf(changes)) {
    await restrictAsOffered(impact)
    if (impact.filter(isLeftOpen).every(({ total, pages }) => total === pages.length)) return
  }
}
