/** One step of each kind of change to many pages. Each tells how it is taken back. */

import type { Bulk, BulkResult } from '../../core/protocol/bulk.ts'
import type { Content, PageSummary, Revision } from '../../core/protocol/pages.ts'
import { own, sameJson } from '../../core/utils/json.ts'
import { ApiError, api } from '../state/api.ts'
import { readPage } from '../state/pages.ts'

type Listed = Pick<PageSummary, 'id' | 'title'>
/** `from` and `to` are the ids of its parents. */
type Moved = Listed & { sort: number; from: number; to: number }

type Editing = Exclude<Bulk, { action: 'move' | 'trash' }>

/** Plain data, so that an undo can be stored, and resumed after a reload. */
export type Job =
  | Editing
  | { action: 'move'; parent: number; pages: Listed[] }
  | { action: 'moveBack'; pages: Moved[] }
  | { action: 'trash'; pages: Listed[] }
  | { action: 'restore'; pages: Listed[] }

/** The job's pages that are in none of its lists are still to do. */
export interface Step extends Omit<BulkResult, 'undo'> {
  undo?: Job
}

/** Each page of a step takes a few statements. */
const PER_STEP = 50

const orGone = (error: unknown): undefined => {
  if (!(error instanceof ApiError && error.status === 404)) throw error
}

/** An undo whose answer was lost is refused the second time, since it has changed its pages itself. */
async function isUndone(entry: Editing['pages'][number]): Promise<boolean> {
  const page = entry.rev === undefined ? undefined : await readPage(entry).catch(orGone)
  if (!page || page.rev === entry.rev) return false
  if ('fields' in entry)
    return Object.entries(entry.fields).every(([name, value]) =>
      sameJson(own(page.fields, name) ?? null, value),
    )
  const path = `/revisions/${page.id}`
  const { revisions } = await api<{ revisions: Revision[] }>('GET', path)
  const old = revisions.find(({ rev }) => 'to' in entry && rev === entry.to)
  if (old?.status !== page.status) return false
  const [then, now] = await Promise.all(
    [old, page].map(({ rev }) => api<Content>('GET', `${path}/${rev}`)),
  )
  return sameJson(then, now)
}

async function bulkStep(bulk: Editing): Promise<Step> {
  const pages = bulk.pages.slice(0, PER_STEP)
  const result = await api<BulkResult>('POST', '/bulk', { ...bulk, pages })
  const refused = pages.filter((entry) => result.refused.some(({ id }) => id === entry.id))
  const undone = await Promise.all(
    refused.map(async (entry) => ((await isUndone(entry)) ? [entry.id] : [])),
  ).then((ids) => ids.flat())
  return {
    ...result,
    undo: result.undo as Editing,
    changed: [...result.changed, ...undone],
    refused: result.refused.filter(({ id }) => !undone.includes(id)),
  }
}

const titleOf = (listed: readonly Listed[], { id }: { id: number }): string =>
  listed.find((page) => page.id === id)?.title ?? ''

/** Only the editor still knows the title of a page that is gone. */
async function treeStep(bulk: Bulk, listed: readonly Listed[]): Promise<BulkResult> {
  const pages = bulk.pages.slice(0, PER_STEP)
  const result = await api<BulkResult>('POST', '/bulk', { ...bulk, pages })
  return {
    ...result,
    refused: result.refused.map((each) => ({
      ...each,
      title: titleOf(listed, each) || each.title,
    })),
  }
}

async function moveStep(listed: readonly Listed[], parent: number): Promise<Step> {
  const pages = listed.map(({ id }) => ({ id, parent }))
  const { undo, ...step } = await treeStep({ action: 'move', pages }, listed)
  const back = undo?.action === 'move' ? undo.pages : []
  const moved = back.map(
    ({ id, parent: from, sort = 0 }): Moved => ({
      id,
      title: titleOf(listed, { id }),
      sort,
      from,
      to: parent,
    }),
  )
  return { ...step, undo: { action: 'moveBack', pages: moved } }
}

async function moveBackStep(moved: readonly Moved[]): Promise<Step> {
  const pages = moved.map(({ id, sort, from, to }) => ({ id, sort, parent: from, from: to }))
  return { ...(await treeStep({ action: 'move', pages }, moved)), undo: undefined }
}

async function trashStep(listed: readonly Listed[]): Promise<Step> {
  const step = await treeStep({ action: 'trash', pages: listed.map(({ id }) => ({ id })) }, listed)
  const pages = step.changed.map((id) => ({ id, title: titleOf(listed, { id }) }))
  return { ...step, undo: { action: 'restore', pages } }
}

/** Each branch finds its own place and name, so this goes page by page. */
async function restoreStep(listed: readonly Listed[]): Promise<Step> {
  const { id, title } = listed[0] as Listed
  try {
    await api('POST', `/trash/${id}/restore`, {}).catch(async (error) => {
      // It may be back already, by a request whose answer was lost.
      if (!(await readPage({ id }).catch(orGone))) throw error
    })
    return { changed: [id], unchanged: [], refused: [] }
  } catch (error) {
    if (!(error instanceof ApiError && [403, 404, 409, 412, 422].includes(error.status)))
      throw error
    const problem = error.issues[0]?.message ?? error.message
    return { changed: [], unchanged: [], refused: [{ id, title, problem }] }
  }
}

/** Does the first of a job's pages, or the first few. */
export function nextStep(job: Job): Promise<Step> {
  switch (job.action) {
    case 'move':
      return moveStep(job.pages, job.parent)
    case 'moveBack':
      return moveBackStep(job.pages)
    case 'trash':
      return trashStep(job.pages)
    case 'restore':
      return restoreStep(job.pages)
    default:
      return bulkStep(job)
  }
}
