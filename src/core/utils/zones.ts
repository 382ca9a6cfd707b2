/** Time zones, by `Intl`. A wall-clock time is what a zone's clocks show, counted as if that were UTC. */

import { DAY_MS, formatTimestamp, parseTimestamp } from './time.ts'

const formats = new Map<string, Intl.DateTimeFormat>()

/** Throws a RangeError for an unknown zone. */
export function toWallClock(time: number, timeZone: string): number {
  // Most sites never pay for loading the zone data.
  if (timeZone === 'UTC') return time
  const format =
    formats.get(timeZone) ?? new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' })
  formats.set(timeZone, format)
  const [, sign, hours = 0, minutes = 0, seconds = 0] =
    /GMT([+-])(\d+):(\d+):?(\d*)/.exec(format.format(time)) ?? []
  return time + (sign === '-' ? -1000 : 1000) * (+hours * 3600 + +minutes * 60 + +seconds)
}

/** A time that the clocks show twice is the earlier one, and one that they skip moves forward. */
export function fromWallClock(wall: number, timeZone: string): number {
  const byOffsetAt = (time: number): number => wall - toWallClock(time, timeZone) + time
  const [before, after] = [byOffsetAt(wall - DAY_MS), byOffsetAt(wall + DAY_MS)]
  return [before, after].find((time) => toWallClock(time, timeZone) === wall) ?? before
}

/** The wall-clock midnight that begins a timestamp's day. */
export const dayOf = (time: number, timeZone: string): number =>
  Math.floor(toWallClock(time, timeZone) / DAY_MS) * DAY_MS

export const nextMidnight = (time: number, timeZone: string): number =>
  fromWallClock(dayOf(time, timeZone) + DAY_MS, timeZone)

const namesZone = (timestamp: string): boolean => /(?:Z|[+-]\d\d:\d\d)$/.test(timestamp)

/** Like `parseMoment`, but in this zone unless the text names one. */
export function parseTimestampIn(text: string, timeZone: string): number {
  const time = parseTimestamp(text)
  return Number.isNaN(time) || namesZone(text) ? time : fromWallClock(time, timeZone)
}

/** As `2026-01-31`. */
export const formatDay = (time: number, timeZone: string): string =>
  formatTimestamp(dayOf(time, timeZone)).slice(0, 10)

/** As `2026-01-31T20:30:00-05:00`. */
export function formatTimestampIn(time: number, timeZone: string): string {
  const offset = toWallClock(time, timeZone) - time
  if (offset === 0) return formatTimestamp(time)
  const hoursAndMinutes = new Date(Math.abs(offset)).toISOString().slice(11, 16)
  return formatTimestamp(time + offset).replace('Z', (offset < 0 ? '-' : '+') + hoursAndMinutes)
}
