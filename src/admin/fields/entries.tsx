import type { ComponentChildren, JSX } from 'preact'
import { listOf } from '../../core/utils/json.ts'
import { IconButton } from '../ui/icon.tsx'
import type { Change } from './control.ts'

interface Props<T> {
  entries: readonly T[]
  nameOf(entry: T, index: number): string
  onChange(change: Change): void
  children(entry: T, index: number): ComponentChildren
}

/** A short list whose entries can be reordered and removed. */
export function Entries<T>({ entries, nameOf, onChange, children }: Props<T>): JSX.Element | null {
  function swap(index: number, step: number, button: EventTarget | null): void {
    const other = index + step
    if (other < 0 || other >= entries.length) return
    onChange((stored) => {
      const list = listOf<T>(stored)
      return list.with(index, list[other] as T).with(other, list[index] as T)
    })
    // The focus follows the entry, so that a second press moves the same one.
    const list = (button as Element).closest('ul')
    list?.children[other]
      ?.querySelector<HTMLElement>(`:scope > .tool:nth-last-child(${step < 0 ? 3 : 2})`)
      ?.focus()
  }

  if (entries.length === 0) return null
  return (
    <ul class="entries">
      {entries.map((entry, index) => (
        <li key={index}>
          {children(entry, index)}
          {entries.length > 1 && (
            <>
              <IconButton
                icon="chevron-up"
                label={`Move ${nameOf(entry, index)} up`}
                onClick={(event) => swap(index, -1, event.currentTarget)}
              />
              <IconButton
                icon="chevron-down"
                label={`Move ${nameOf(entry, index)} down`}
                onClick={(event) => swap(index, 1, event.currentTarget)}
              />
            </>
          )}
          <IconButton
            icon="close"
            label={`Remove ${nameOf(entry, index)}`}
            onClick={() => onChange((stored) => listOf(stored).toSpliced(index, 1))}
          />
        </li>
      ))}
    </ul>
  )
}

/** Lets a field that holds one value be edited as a list, of which the last counts. */
export const asList =
  (onChange: (change: Change) => void, isSingle: boolean) =>
  (change: Change): void =>
    onChange((stored) =>
      isSingle ? (listOf(change(listOf(stored))).at(-1) ?? null) : change(listOf(stored)),
    )
