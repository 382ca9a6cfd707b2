import { signal } from '@preact/signals'
import type { JSX } from 'preact'
import type { Refusal } from '../../core/protocol/bulk.ts'
import { ask } from './dialog.tsx'

export interface Progress {
  /** How many are done by now. */
  report(done: number): void
  /** Whether the editor has asked to stop. */
  readonly isStopped: boolean
}

/** Runs a long task behind a dialog that shows how far it has come, and can stop it between two steps. */
export async function withProgress<T>(
  title: string,
  total: number,
  task: (progress: Progress) => Promise<T>,
): Promise<T> {
  const done = signal(0)
  const progress = {
    isStopped: false,
    report(count: number) {
      done.value = Math.min(count, total)
    },
  }
  const Bar = (): JSX.Element => (
    <>
      <progress value={done.value} max={total} aria-label={title} />
      <p class="notes">
        {done.value} of {total}
      </p>
    </>
  )
  let close = (): void => {}
  const closed = ask(title, (answer) => {
    close = answer
    return (
      <div class="stack">
        <Bar />
        <div class="actions">
          <button type="button" onClick={() => answer()}>
            Stop
          </button>
        </div>
      </div>
    )
  }).then(() => {
    progress.isStopped = true
  })
  const listening = new AbortController()
  addEventListener('beforeunload', (event) => event.preventDefault(), listening)
  try {
    return await task(progress)
  } finally {
    listening.abort()
    close()
    await closed
  }
}

export const Refusals = ({
  refused,
}: {
  refused: readonly Pick<Refusal, 'title' | 'problem'>[]
}): JSX.Element | null =>
  refused.length === 0 ? null : (
    <dl class="differences" tabIndex={0}>
      {refused.map(({ title, problem }, index) => (
        <div key={index}>
          <dt>{title}</dt>
          <dd>{problem}</dd>
        </div>
      ))}
    </dl>
  )
