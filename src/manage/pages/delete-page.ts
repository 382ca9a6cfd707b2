import type { PageRecord } from '../../core/schema/record.ts'
import type { Site } from '../../core/schema/site.ts'
import { pathOf } from '../../core/url/path.ts'
import { HttpError } from '../../core/utils/errors.ts'
import { inArray, joined, type Sql, sql } from '../../core/utils/sql.ts'
import { changeOf, NO_CHANGE } from '../../db/change.ts'
import { commit, type WriteContext } from '../../db/change-log.ts'
import { enqueueCopies } from '../../db/outbox.ts'
import type { Transition } from '../../db/page-changes.ts'
import { branchChangeRows } from '../../db/page-changes.ts'
import { assertUnchanged, type Precondition, retryOnConflict } from '../../db/transaction.ts'
import { noSuchPage, readPages } from '../../serve/reads/read-pages.ts'
import { inSubtree } from '../../serve/reads/rows.ts'
import { forgetStaffText, forgetText } from '../indexing/index-statements.ts'
import { keepRestricted } from '../media/uses.ts'
import { readSummaryRecords } from '../reads/read-pages.ts'
import { authorizeWrite } from '../write/authorize.ts'
import { inSubtrees } from './subtrees.ts'
import { copyToTrash } from './trash.ts'

/** A child that arrives meanwhile fails the foreign key, and the next attempt sees it. */
export const removal = (site: Site, doomed: Sql): Sql[] => [
  keepRestricted(site, doomed),
  enqueueCopies(doomed, true),
  ...forgetText(sql`(SELECT id AS value FROM pages WHERE ${doomed})`),
  forgetStaffText(sql`(SELECT id AS value FROM pages WHERE ${doomed})`),
  sql`DELETE FROM pages WHERE ${doomed}`,
]

/** Those of these pages whose children are all among them too. */
export function withoutSurvivingChildren(records: readonly PageRecord[]): PageRecord[] {
  const leaving = new Map<number | null, number>()
  return records
    .toSorted((a, b) => b.key.length - a.key.length)
    .filter(({ id, parentId, childCount }) => {
      if (childCount > (leaving.get(id) ?? 0)) return false
      leaving.set(parentId, (leaving.get(parentId) ?? 0) + 1)
      return true
    })
}

export const ROOT_STAYS = 'The root page cannot go to the trash'

/** Removes pages with their subtrees, of which none lies in another. */
export async function commitDeletion(
  writer: WriteContext,
  roots: readonly PageRecord[],
  { trash }: { trash: boolean },
): Promise<void> {
  const { db, author } = writer
  const transitions = roots.map((page): Transition => [page, undefined])
  authorizeWrite(writer, transitions)
  await writer.assess?.(transitions)
  const { branches = [], leaves = [] } = Object.groupBy(roots, ({ childCount }) =>
    childCount > 0 ? 'branches' : 'leaves',
  )
  const isLeaf = sql`id IN ${inArray(leaves.map(({ id }) => id))}`
  const hasLeaves = leaves.length > 0
  const isInBranch = inSubtrees(branches.map(({ key }) => key))
  // Leaves go by their ids, so that a child that arrives meanwhile is not deleted with one.
  const doomed = [...(hasLeaves ? [isLeaf] : []), ...(branches.length > 0 ? [isInBranch] : [])]
  const isDoomed = sql`(${joined(doomed, ' OR ')})`
  const copies = [
    ...(hasLeaves ? copyToTrash(db.site, isLeaf, sql`id`, author) : []),
    ...branches.flatMap(({ id, key }) => copyToTrash(db.site, inSubtree(key), sql`${id}`, author)),
  ]
  const pages = (): Sql => branchChangeRows('deleted', sql`pages WHERE ${isDoomed}`, '')
  await commit(writer, { ...changeOf(transitions, branches.length > 0), pages }, [
    assertUnchanged(roots.map(({ key, id, rev }) => [key, id, rev])),
    ...(trash ? copies : []),
    ...removal(db.site, isDoomed),
  ])
}

export function deletePage(
  writer: WriteContext,
  key: string,
  { recursive, trash }: { recursive: boolean; trash: boolean },
  precondition: Precondition,
): Promise<void> {
  return retryOnConflict(async () => {
    const [page] = await readPages(writer.db, [key])
    precondition(page, key)
    if (!page) throw noSuchPage(key)
    if (page.childCount > 0 && !recursive) {
      throw new HttpError(
        409,
        `${pathOf(key)} has children (${page.childCount}): add ?recursive=true to delete them too`,
      )
    }
    if (trash && page.parentId === null) throw new HttpError(409, ROOT_STAYS)
    await commitDeletion(writer, [page], { trash })
  })
}

/** Puts each page in the trash by itself, but for those with children that stay. `also` hears which go. */
export async function trashLeaves(
  writer: WriteContext,
  pages: readonly Pick<PageRecord, 'id' | 'key' | 'rev'>[],
  also: (doomed: readonly PageRecord[]) => Sql[],
): Promise<PageRecord[]> {
  const records = await readSummaryRecords(
    writer.db,
    pages.map(({ id }) => id),
  )
  const doomed = withoutSurvivingChildren(records).filter(({ parentId }) => parentId !== null)
  const isDoomed = sql`id IN ${inArray(doomed.map(({ id }) => id))}`
  const transitions = doomed.map((record): Transition => [record, undefined])
  authorizeWrite(writer, transitions)
  await commit(writer, doomed.length > 0 ? changeOf(transitions) : NO_CHANGE, [
    assertUnchanged(pages.map(({ key, id, rev }) => [key, id, rev])),
    ...copyToTrash(writer.db.site, isDoomed, sql`id`, writer.author),
    ...removal(writer.db.site, isDoomed),
    ...also(doomed),
  ])
  return doomed
}
