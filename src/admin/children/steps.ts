/** One step of each kind of change to many pages. Each tells how it is taken back. */

import type { Bulk, BulkResult } from '../../core/protocol/bulk.ts'
import type { Content, PageSummary, Revision } from '../../core/protocol/pages.ts'
import { own, sameJson } from '../../core/utils/json.ts'
import { ApiError, api } from '../state/api.ts'
import { pageRoute, patchPage, readPage, readParent } from '../state/pages.ts'

type Listed = Pick<PageSummary, 'id' | 'title'>
/** `from` and `to` are the ids of its parents. */
type Moved = Listed & { sort: number; from: number; to: number }

/** Plain data, so that an undo can be stored, and resumed after a reload. */
export type Job =
  | Bulk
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
async function isUndone(entry: Bulk['pages'][number]): Promise<boolean> {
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

async function bulkStep(bulk: Bulk): Promise<Step> {
  const pages = bulk.pages.slice(0, PER_STEP)
  const result = await api<BulkResult>('POST', '/bulk', { ...bulk, pages })
  const refused = pages.filter((entry) => result.refused.some(({ id }) => id === entry.id))
  const undone = await Promise.all(
    refused.map(async (entry) => ((await isUndone(entry)) ? [entry.id] : [])),
  ).then((ids) => ids.flat())
  return {
    ...result,
    changed: [...result.changed, ...undone],
    refused: result.refused.filter(({ id }) => !undone.includes(id)),
  }
}

const moveBelow = ({ id }: Listed, parent: number): Promise<unknown> =>
  api('POST', '/move', { from: id, to: { parent } })

async function move(listed: Listed, to: number): Promise<Job> {
  const [{ id, title, sort }, parent] = await Promise.all([readPage(listed), readParent(listed)])
  await moveBelow(listed, to)
  return { action: 'moveBack', pages: [{ id, title, sort, from: parent.id, to }] }
}

async function moveBack({ from, to, sort, ...listed }: Moved): Promise<undefined> {
  const parent = await readParent(listed)
  if (parent.id === to) await moveBelow(listed, from)
  else if (parent.id !== from)
    throw new ApiError(409, JSON.stringify({ detail: 'It was moved again meanwhile' }))
  await patchPage(listed, { sort })
}

async function trash({ id, title }: Listed): Promise<Job> {
  await api('DELETE', `${pageRoute({ id })}?trash=true&recursive=true`)
  return { action: 'restore', pages: [{ id, title }] }
}

async function restore(listed: Listed): Promise<undefined> {
  await api('POST', `/trash/${listed.id}/restore`, {}).catch(async (error) => {
    // It may be back already, by a request whose answer was lost.
    if (!(await readPage(listed).catch(orGone))) throw error
  })
}

/** For what moves whole branches, and so goes page by page. */
async function pageStep<Page extends Listed>(
  pages: readonly Page[],
  act: (page: Page) => Promise<Job | undefined>,
): Promise<Step> {
  const page = pages[0] as Page
  const { id, title } = page
  try {
    return { changed: [id], unchanged: [], refused: [], undo: await act(page) }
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
      return pageStep(job.pages, (page) => move(page, job.parent))
    case 'moveBack':
      return pageStep(job.pages, moveBack)
    case 'trash':
      return pageStep(job.pages, trash)
    case 'restore':
      return pageStep(job.pages, restore)
    default:
      return bulkStep(job)
  }
}
