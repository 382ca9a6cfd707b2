/** Runs a change to many pages, step by step. */

import type { Refusal } from '../../core/protocol/bulk.ts'
import { messageOf } from '../../core/utils/errors.ts'
import type { Progress } from '../ui/progress.tsx'
import type { Job, Step } from './steps.ts'
import { nextStep } from './steps.ts'

export interface JobReport {
  done: number
  unchanged: number
  refused: Refusal[]
  /** What it did not come to, since it was stopped or the server failed. */
  rest: Job
  error?: string
  undo?: Job
}

const withPages = (job: Job, pages: readonly { id: number }[]): Job => ({ ...job, pages }) as Job

function after(report: JobReport, { changed, unchanged, refused, undo }: Step): JobReport {
  const answered = new Set([...changed, ...unchanged, ...refused.map(({ id }) => id)])
  if (answered.size === 0) throw new Error('The server processed none of the remaining pages.')
  return {
    done: report.done + changed.length,
    unchanged: report.unchanged + unchanged.length,
    refused: [...report.refused, ...refused],
    rest: withPages(
      report.rest,
      report.rest.pages.filter(({ id }) => !answered.has(id)),
    ),
    undo: undo?.pages.length
      ? withPages(undo, [...(report.undo?.pages ?? []), ...undo.pages])
      : report.undo,
  }
}

/** `onStep` hears how far it has come, since the tab may be reloaded before it ends. */
export async function run(
  job: Job,
  progress: Progress,
  onStep: (report: JobReport) => void,
): Promise<JobReport> {
  let report: JobReport = { done: 0, unchanged: 0, refused: [], rest: job }
  try {
    while (report.rest.pages.length > 0 && !progress.isStopped) {
      report = after(report, await nextStep(report.rest))
      onStep(report)
      progress.report(job.pages.length - report.rest.pages.length)
    }
    return report
  } catch (error) {
    return { ...report, error: messageOf(error) }
  }
}
