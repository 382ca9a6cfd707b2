/**
 * Moves or trashes many branches in one batch. A step ends before the first page whose outcome could
 * depend on an earlier one, so the result is that of taking them one by one.
 */

import type { Bulk, BulkResult, Refusal } from '../../core/protocol/bulk.ts'
import type { PageRecord } from '../../core/schema/record.ts'
import { keyBelow } from '../../core/url/path.ts'
import type { WriteContext } from '../../db/change-log.ts'
import { readTargets } from '../../serve/reads/page-stubs.ts'
import { noSuchPage } from '../../serve/reads/read-pages.ts'
import { commitDeletion, ROOT_STAYS } from './delete-page.ts'
import {
  changesLanguage,
  commitMoves,
  type Move,
  objection,
  pathIsTaken,
  readClash,
  readExtremes,
} from './move-page.ts'
import { refusal } from './save-many.ts'
import { fittingBranches, overlap } from './subtrees.ts'

type Entry = (Bulk & { action: 'move' })['pages'][number]

export async function moveAll(
  writer: WriteContext,
  pages: readonly PageRecord[],
  entries: readonly Entry[],
): Promise<BulkResult> {
  const { db } = writer
  const { site } = db
  const given = new Map(entries.map((entry) => [entry.id, entry]))
  const [fitting, parents] = await Promise.all([
    fittingBranches(db, pages),
    readTargets(
      db,
      entries.map(({ parent }) => parent),
    ),
  ])
  const wanted = fitting.map((page) => {
    const entry = given.get(page.id) as Entry
    const parent = parents.find(({ id, isReserved }) => id === entry.parent && !isReserved)
    return { page, entry, parent, to: parent ? keyBelow(parent.key, page.key) : page.key }
  })
  const [taken, extremes, clashes] = await Promise.all([
    readTargets(
      db,
      wanted.map(({ to }) => to),
    ),
    Promise.all(
      wanted.map(({ page }) => (page.childCount > 0 ? readExtremes(db, page.key) : [page])),
    ),
    Promise.all(wanted.map(({ page, to }) => readClash(db, page.key, to))),
  ])

  /** Pages from two languages may be translations of each other, of which a language takes one. */
  const dependsOn = ([before, after]: Move, from: string, to: string): boolean =>
    [before.key, after.key].some((key) => overlap(key, from) || overlap(key, to)) ||
    (changesLanguage(site, before.key, after.key) &&
      site.languages.at(before.key) !== site.languages.at(from))

  const moves: Move[] = []
  const unchanged: number[] = []
  const refused: Refusal[] = []
  for (const [index, { page, entry, parent, to }] of wanted.entries()) {
    if (moves.some((move) => dependsOn(move, page.key, to))) break
    if (!parent) {
      refused.push(refusal(page, noSuchPage(entry.parent).message))
      continue
    }
    if (parent.id === page.parentId) {
      unchanged.push(page.id)
      continue
    }
    const problem =
      (entry.from !== undefined &&
        entry.from !== page.parentId &&
        'It was moved again meanwhile') ||
      (taken.some(({ key, isReserved }) => key === to && !isReserved) && pathIsTaken(to)) ||
      objection(site, page, to, parent, extremes[index] ?? []) ||
      clashes[index]
    if (problem) {
      refused.push(refusal(page, problem))
      continue
    }
    const sort = entry.sort ?? parent.nextSort
    parent.nextSort = Math.max(parent.nextSort, sort + 1)
    moves.push([page, { ...page, key: to, parentId: parent.id, sort, rev: page.rev + 1 }])
  }
  if (moves.length > 0) await commitMoves(writer, moves)
  return {
    changed: moves.map(([{ id }]) => id),
    unchanged,
    refused,
    undo: {
      action: 'move',
      pages: moves.map(([{ id, parentId, sort }, moved]) => ({
        id,
        parent: parentId as number,
        sort,
        from: moved.parentId as number,
      })),
    },
  }
}

export async function trashAll(
  writer: WriteContext,
  pages: readonly PageRecord[],
): Promise<BulkResult> {
  const doomed: PageRecord[] = []
  const refused: Refusal[] = []
  for (const page of await fittingBranches(writer.db, pages)) {
    if (page.parentId === null) refused.push(refusal(page, ROOT_STAYS))
    else if (doomed.some(({ key }) => overlap(key, page.key))) break
    else doomed.push(page)
  }
  if (doomed.length > 0) await commitDeletion(writer, doomed, { trash: true })
  return { changed: doomed.map(({ id }) => id), unchanged: [], refused }
}
