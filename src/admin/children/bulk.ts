/** Changes to many pages, in steps. Each tells how it is taken back. */

import type { Bulk, BulkResult, Refusal } from '../../protocol/bulk.ts'
import type { PageDocument, PageSummary, Work } from '../../protocol/pages.ts'
import { keyBelow, keyOf } from '../../url/path.ts'
import { messageOf } from '../../utils/errors.ts'
import { ApiError, api } from '../state/api.ts'
import { patchPage } from '../state/pages.ts'
import type { Progress } from '../ui/progress.tsx'

export interface JobReport {
  done: number
  unchanged: number
  refused: Refusal[]
  /** Those that it did not come to, since it was stopped or the server failed. */
  left: number
  error?: string
  undo?: Job
}

export interface Job {
  size: number
  run(progress: Progress): Promise<JobReport>
}

/** Each page of a step takes a few statements. */
const PER_STEP = 50

export const bulkJob = (bulk: Bulk): Job => ({
  size: bulk.pages.length,
  async run(progress) {
    const report: JobReport = { done: 0, unchanged: 0, refused: [], left: 0 }
    let undo: Bulk | undefined
    let waiting: { id: number }[] = bulk.pages
    try {
      while (waiting.length > 0 && !progress.isStopped) {
        const result = await api<BulkResult>('POST', '/bulk', {
          ...bulk,
          pages: waiting.slice(0, PER_STEP),
        })
        const answered = new Set([
          ...result.changed,
          ...result.unchanged,
          ...result.refused.map(({ id }) => id),
        ])
        if (answered.size === 0) throw new Error('The server took none of the next pages.')
        waiting = waiting.filter(({ id }) => !answered.has(id))
        report.done += result.changed.length
        report.unchanged += result.unchanged.length
        report.refused.push(...result.refused)
        undo = { ...result.undo, pages: [...(undo?.pages ?? []), ...result.undo.pages] } as Bulk
        progress.report(bulk.pages.length - waiting.length)
      }
    } catch (error) {
      report.error = messageOf(error)
    }
    return { ...report, left: waiting.length, undo: undo?.pages.length ? bulkJob(undo) : undefined }
  },
})

type Listed = Pick<PageSummary, 'id' | 'title'>

/** For what moves whole branches, and so goes page by page. `act` gives what takes it back. */
const eachJob = <Page extends Listed>(
  pages: readonly Page[],
  act: (page: Page) => Promise<Reversal | undefined>,
): Job => ({
  size: pages.length,
  async run(progress) {
    const report: JobReport = { done: 0, unchanged: 0, refused: [], left: pages.length }
    const reversals: (Listed & { reverse: Reversal })[] = []
    for (const page of pages) {
      if (progress.isStopped || report.error) break
      const { id, title } = page
      try {
        const reverse = await act(page)
        if (reverse) reversals.push({ id, title, reverse })
        report.done++
      } catch (error) {
        if (error instanceof ApiError && [403, 404, 409, 412, 422].includes(error.status))
          report.refused.push({ id, title, problem: error.faults[0]?.message ?? error.message })
        else report.error = messageOf(error)
      }
      report.left = pages.length - report.done - report.refused.length
      progress.report(pages.length - report.left)
    }
    const undo = eachJob(reversals, ({ reverse }) => reverse().then(() => undefined))
    return { ...report, undo: reversals.length > 0 ? undo : undefined }
  },
})

type Reversal = () => Promise<unknown>

/** A path may be another page's by now. */
async function current({ id }: Listed): Promise<PageDocument> {
  return (await api<Work>('GET', `/drafts/${id}`)).page
}

const ifUnchanged = ({ rev }: PageDocument): RequestInit => ({
  headers: { 'If-Match': `"${rev}"` },
})

export const moveJob = (pages: readonly Listed[], parent: string): Job =>
  eachJob(pages, async (listed) => {
    const page = await current(listed)
    const to = keyBelow(parent, page.path)
    await api('POST', '/move', { from: page.path, to }, ifUnchanged(page))
    return async () => {
      const now = await current(page)
      if (keyOf(now.path) !== to)
        throw new ApiError(409, JSON.stringify({ detail: 'It was moved again meanwhile' }))
      await api('POST', '/move', { from: now.path, to: page.path }, ifUnchanged(now))
      await patchPage(page, { sort: page.sort })
    }
  })

export const trashJob = (pages: readonly Listed[]): Job =>
  eachJob(pages, async (listed) => {
    const page = await current(listed)
    await api(
      'DELETE',
      `/pages${encodeURI(page.path)}?trash=true&recursive=true`,
      undefined,
      ifUnchanged(page),
    )
    return () => api('POST', `/trash/${page.id}/restore`, {})
  })
