/** Tells how a change to many pages went, and keeps its undo. */

import { signal } from '@preact/signals'
import type { JSX } from 'preact'
import { saveAll } from '../editing/open.ts'
import { mayExpose } from '../impact/questions.tsx'
import { impactOf } from '../impact/requests.ts'
import { notify } from '../state/notices.ts'
import { refreshPages } from '../state/pages.ts'
import { Refusals, withProgress } from '../ui/progress.tsx'
import { plural } from '../ui/screen.tsx'
import type { Planned } from './actions.tsx'
import type { JobReport } from './bulk.ts'
import { run } from './bulk.ts'
import type { Job } from './steps.ts'

interface Result extends Omit<JobReport, 'rest'> {
  /** Such as `Published`. */
  verb: string
  left: number
  /** Whether it is that of an undo. Its own `undo` is then what is left of that. */
  isUndo?: true
}

/** By each parent's id, the oldest first. */
type Results = Readonly<Record<number, readonly Result[]>>

/** Session storage belongs to one tab, and stays through its reloads. */
const KEY = 'flexedge bulk changes'

const results = signal<Results>(JSON.parse(sessionStorage.getItem(KEY) ?? '{}'))

/** Returns whether there was room. */
function store(all: Results): boolean {
  try {
    sessionStorage.setItem(KEY, JSON.stringify(all))
    return true
  } catch {
    sessionStorage.removeItem(KEY)
    return false
  }
}

/** `listFor` gives what is to be shown below a parent, once the job has come so far. */
async function runAndKeep(
  parent: number,
  title: string,
  job: Job,
  listFor: (report: JobReport) => readonly Result[],
): Promise<void> {
  const resultsFor = (report: JobReport): Results => ({
    ...results.value,
    [parent]: listFor(report),
  })
  await saveAll()
  const report = await withProgress(title, job.pages.length, (progress) =>
    run(job, progress, (soFar) => store(resultsFor(soFar))),
  )
  results.value = resultsFor(report)
  if (!store(results.value))
    notify('This change is very large. You can undo it only until you reload.', true)
  await refreshPages()
}

/** A change takes the place of the last one's undo only if it has changed something, and never of one that is half done. */
export const perform = (parent: number, { job, doing, done }: Planned): Promise<void> =>
  runAndKeep(parent, doing, job, ({ rest, ...report }) => [
    ...(results.value[parent] ?? []).filter(({ undo, isUndo }) => undo && (isUndo || !report.undo)),
    { ...report, verb: done, left: rest.pages.length },
  ])

/** Pages that were moved into a restricted branch may have got paid text since. */
async function mayTakeBack(job: Job): Promise<boolean> {
  if (job.action !== 'moveBack') return true
  const changes = job.pages.map(({ id, from }) => ({ id, parent: from }))
  const impact = await impactOf(changes)
  return (
    impact.every(({ kind }) => kind === 'closed') ||
    mayExpose(changes, { title: 'Move them back?', action: 'Move back' }, impact)
  )
}

async function takeBack(parent: number, result: Result, job: Job): Promise<void> {
  if (!(await mayTakeBack(job))) return
  const earlier = result.isUndo ? result : { done: 0, refused: [] }
  return runAndKeep(parent, 'Undoing', job, ({ done, unchanged, refused, rest, error }) => {
    const left = rest.pages.length
    const undone: Result = {
      verb: 'Undone for',
      done: earlier.done + done + unchanged,
      unchanged: 0,
      refused: [...earlier.refused, ...refused],
      left,
      error,
      undo: left > 0 ? rest : undefined,
      isUndo: true,
    }
    return (results.value[parent] ?? []).flatMap((each) =>
      each === result ? undone : each.undo ? each : [],
    )
  })
}

function Banner({ parent, result }: { parent: number; result: Result }): JSX.Element {
  const { verb, done, unchanged, refused, left, error, undo } = result
  return (
    <>
      <div class={refused.length + left > 0 ? 'banner failed' : 'banner'}>
        <p role="status">
          {verb} {plural(done, 'page')}.{unchanged > 0 && ` ${unchanged} needed no change.`}
          {refused.length > 0 && ` ${refused.length} could not be changed.`}
          {left > 0 && ` It stopped with ${left} to go. ${error ?? ''}`}
          {result.isUndo && undo && ' Press Undo to continue.'}
        </p>
        {undo && (
          <button type="button" onClick={() => takeBack(parent, result, undo)}>
            Undo
          </button>
        )}
      </div>
      <Refusals refused={refused} />
    </>
  )
}

export function Outcome({ parent }: { parent: number }): JSX.Element | null {
  const shown = results.value[parent]
  if (!shown) return null
  return (
    <div class="stack">
      {shown.map((result, index) => (
        <Banner key={index} parent={parent} result={result} />
      ))}
    </div>
  )
}
