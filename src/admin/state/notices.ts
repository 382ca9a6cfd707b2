import { signal } from '@preact/signals'
import { messageOf } from '../../core/utils/errors.ts'

export interface Notice {
  text: string
  isError: boolean
}

export const notice = signal<Notice | undefined>(undefined)
/** For screen readers alone. */
export const announcement = signal('')

export function notify(text: string, isError = false): void {
  const shown = { text, isError }
  notice.value = shown
  setTimeout(
    () => {
      if (notice.value === shown) notice.value = undefined
    },
    isError ? 12_000 : 4_000,
  )
}

export const report = (error: unknown): void => notify(messageOf(error), true)
