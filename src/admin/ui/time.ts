import { formatTimestamp } from '../../core/utils/time.ts'
import { parseTimestampIn, toWallClock } from '../../core/utils/zones.ts'
import { site } from '../state/site.ts'

/** That of the site, where it has one, so that all its editors see the same times. */
export const timeZone = (): string =>
  site.value.timeZone === 'UTC'
    ? Intl.DateTimeFormat().resolvedOptions().timeZone
    : site.value.timeZone

export const showTime = (timestamp: string, timeStyle: 'short' | 'medium' = 'short'): string =>
  new Date(timestamp).toLocaleString(undefined, {
    dateStyle: 'medium',
    timeStyle,
    timeZone: timeZone(),
  })

/** For an input of the type `datetime-local`. */
export const toLocal = (time: number): string =>
  Number.isNaN(time) ? '' : new Date(toWallClock(time, timeZone())).toISOString().slice(0, 16)

/** Null for what is no timestamp. */
export function fromLocal(text: string): string | null {
  const time = parseTimestampIn(text, timeZone())
  return Number.isNaN(time) ? null : formatTimestamp(time)
}
