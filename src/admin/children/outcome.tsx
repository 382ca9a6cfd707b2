/** Runs a change to many pages, and tells how it went. */

import { signal } from '@preact/signals'
import type { JSX } from 'preact'
import { saveAll } from '../editing/open.ts'
import { refreshPages } from '../state/pages.ts'
import { Refusals, withProgress } from '../ui/progress.tsx'
import { plural } from '../ui/screen.tsx'
import type { Planned } from './actions.tsx'
import type { JobReport } from './bulk.ts'

interface Done extends JobReport {
  /** Such as `Published`. */
  verb: string
}

/** The last change by each parent's id, so that it can be undone after a look at one of its pages. */
const reports = signal<ReadonlyMap<number, Done>>(new Map())

export async function perform(
  parent: number,
  { job, doing, done }: Planned,
  canUndo = true,
): Promise<void> {
  await saveAll()
  const report = await withProgress(doing, job.size, job.run)
  reports.value = new Map(reports.value).set(parent, {
    ...report,
    verb: done,
    undo: canUndo ? report.undo : undefined,
  })
  await refreshPages()
}

export function Outcome({ parent }: { parent: number }): JSX.Element | null {
  const report = reports.value.get(parent)
  if (!report) return null
  const { verb, done, unchanged, refused, left, error, undo } = report
  return (
    <div class="stack">
      <div class={refused.length + left > 0 ? 'banner failed' : 'banner'}>
        <p role="status">
          {verb} {plural(done, 'page')}.{unchanged > 0 && ` ${unchanged} needed no change.`}
          {refused.length > 0 && ` ${refused.length} could not be changed.`}
          {left > 0 && ` It stopped with ${left} to go. ${error ?? ''}`}
        </p>
        {undo && (
          <button
            type="button"
            onClick={() =>
              perform(parent, { job: undo, doing: 'Undoing', done: 'Took it back for' }, false)
            }
          >
            Undo
          </button>
        )}
      </div>
      <Refusals refused={refused} />
    </div>
  )
}
