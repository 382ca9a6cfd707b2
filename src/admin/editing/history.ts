import { signal } from '@preact/signals'

const MAX_STEPS = 200
/** Changes to one field that follow each other this closely are one step. */
const PAUSE_MS = 1_000

const LONGEST_STEP_MS = 4_000

export class History<State> {
  readonly past = signal<State[]>([])
  readonly future = signal<State[]>([])
  #last: { group: string | undefined; at: number; began?: number } = { group: undefined, at: 0 }

  record(before: State, group?: string): void {
    const [now, { at, began = at }] = [Date.now(), this.#last]
    const continues =
      group !== undefined &&
      group === this.#last.group &&
      now - at < PAUSE_MS &&
      now - began < LONGEST_STEP_MS
    this.#last = { group, at: now, began: continues ? began : now }
    if (!continues) this.past.value = [...this.past.value.slice(-MAX_STEPS), before]
    if (this.future.value.length > 0) this.future.value = []
  }

  /** Changes each state. One for which that gives nothing is dropped. */
  rewrite(change: (state: State) => State | undefined): void {
    for (const states of [this.past, this.future])
      states.value = states.value.map(change).filter((state) => state !== undefined)
  }

  /** Returns the state to show instead of the current one, if there is any in that direction. */
  step(direction: 'undo' | 'redo', current: State): State | undefined {
    const [from, to] = direction === 'undo' ? [this.past, this.future] : [this.future, this.past]
    const state = from.value.at(-1)
    if (state === undefined) return undefined
    from.value = from.value.slice(0, -1)
    to.value = [...to.value, current]
    this.#last = { group: undefined, at: 0 }
    return state
  }
}
