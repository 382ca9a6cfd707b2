/** The times that selectors take: dates, Unix timestamps, and words such as `today` or `-1 week`. */

import { own } from '../utils/json.ts'
import {
  dayOf,
  fromWallClock,
  nextMidnight,
  parseTimestampIn,
  toWallClock,
} from '../utils/zones.ts'

export interface Timestamp {
  /** Whether it is the beginning of a day, and so can stand for all of that. */
  isDay: boolean
  /** What it moves with, if anything. */
  follows?: 'days' | 'clock'
  at(now: number): number
}

const DAYS: Readonly<Record<string, number>> = { yesterday: -1, today: 0, midnight: 0, tomorrow: 1 }
const SECONDS: Readonly<Record<string, number>> = {
  sec: 1,
  second: 1,
  min: 60,
  minute: 60,
  hour: 3600,
}
const CALENDAR: Readonly<Record<string, [months: number, days: number]>> = {
  day: [0, 1],
  week: [0, 7],
  fortnight: [0, 14],
  month: [1, 0],
  year: [12, 0],
}
const PART =
  /\s*(?:(?:([+-]?\s*\d{1,4})\s*|(next|last)\s+)([a-z]+?)s?(\s+ago)?|([a-z]+))(?![a-z])/gy

function readRelative(text: string, zone: string): Timestamp | undefined {
  const parts = [...text.matchAll(PART)]
  if (!text || parts.length > 8 || parts.map(([part]) => part).join('') !== text) return undefined
  let [isDay, months, days, seconds] = [false, 0, 0, 0]
  for (const [, number, way, unit = '', ago, word = ''] of parts) {
    const count =
      (way ? (way === 'next' ? 1 : -1) : Number(number?.replace(/\s/g, ''))) * (ago ? -1 : 1)
    const [day, length, step] = [own(DAYS, word), own(SECONDS, unit), own(CALENDAR, unit)]
    if (day !== undefined) [isDay, days] = [true, days + day]
    else if (length) seconds += count * length
    else if (step) [months, days] = [months + count * step[0], days + count * step[1]]
    else if (word !== 'now') return undefined
  }
  return {
    isDay: isDay && !seconds,
    follows: isDay ? 'days' : 'clock',
    at(now) {
      if (!isDay && !months && !days) return now + seconds * 1000
      // Days are counted on the calendar, whatever the clocks do in between.
      const wall = new Date((isDay ? dayOf : toWallClock)(now, zone))
      wall.setUTCMonth(wall.getUTCMonth() + months, wall.getUTCDate() + days)
      return fromWallClock(wall.getTime(), zone) + seconds * 1000
    },
  }
}

export function readTimestamp(text: string, zone: string): Timestamp | undefined {
  // 2026 and 20260131 are more likely mistakes than times in 1970.
  const isTimestamp = /^(?!\d{4}$|\d{8}$)-?\d{1,11}$/.test(text)
  const time = isTimestamp ? Number(text) * 1000 : parseTimestampIn(text, zone)
  return Number.isNaN(time)
    ? readRelative(text.trim().toLowerCase(), zone)
    : { isDay: !isTimestamp && text.length === 10, at: () => time }
}

/** Clocks are put forward and back only on these. */
const QUARTER_HOUR_MS = 15 * 60_000

/** The present as one query sees it, and for how long its answer holds as time passes. */
export class Present {
  readonly zone: string
  readonly now = Date.now()
  /** The latest time up to which the answer holds. */
  until = Number.POSITIVE_INFINITY
  /** Limits that move with the clock. The answer may change when one reaches a page's value. */
  readonly limits: { name: string; at: number }[] = []

  constructor(zone: string) {
    this.zone = zone
  }

  /** A timestamp's value, for a comparison with a field. With `byDays`, only its day counts. */
  resolve(timestamp: Timestamp, name: string, byDays: boolean): number {
    const { now, zone } = this
    const at = timestamp.at(now)
    if (!timestamp.follows) return at
    const ends = [nextMidnight(now, zone)] as [number, ...number[]]
    if (timestamp.follows === 'clock') {
      if (timestamp.at(ends[0] - 1) - at !== ends[0] - 1 - now)
        ends.push(now - (now % QUARTER_HOUR_MS) + QUARTER_HOUR_MS)
      if (byDays) ends.push(now + nextMidnight(at, zone) - at)
      else this.limits.push({ name, at })
    }
    this.until = Math.min(this.until, ...ends)
    return at
  }
}
