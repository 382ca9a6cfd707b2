import * as v from 'valibot'

const TIMESTAMP = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:\d\d)?)?$/

/** Milliseconds for an ISO 8601 date or date and time, in UTC unless it names a zone; else NaN. */
export function parseTimestamp(text: string): number {
  const [, day, time = '00:00', zone = 'Z'] = TIMESTAMP.exec(text) ?? []
  // Date.parse would take 30 February for a day in March.
  const isDay = new Date(`${day}T00:00Z`).getUTCDate() === Number(day?.slice(8))
  const timestamp = new Date(`${day}T${time}${zone}`)
  const year = timestamp.getUTCFullYear()
  return isDay && year >= 0 && year <= 9999 ? timestamp.getTime() : Number.NaN
}

export const formatTimestamp = (time: number): string =>
  new Date(time).toISOString().replace('.000Z', 'Z')

export const timestampSchema = v.pipe(
  v.string(),
  v.check(
    (text) => !Number.isNaN(parseTimestamp(text)),
    'Expected a date such as 2026-01-31 or 2026-01-31T09:30:00Z',
  ),
)

export const DAY_MS = 24 * 60 * 60 * 1000

/** Rejects once `work` has taken longer, which then goes on unwatched. */
export const inTime = <T>(
  work: Promise<T>,
  ms: number,
  late = (): unknown => undefined,
): Promise<T> =>
  new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(late()), ms)
    work.then(resolve, reject).finally(() => clearTimeout(timer))
  })

/** Waits for some work, but no longer than this. Gives whether it has ended, well or not. */
export const endsWithin = (work: Promise<unknown>, ms: number): Promise<boolean> =>
  inTime(Promise.allSettled([work]), ms).then(
    () => true,
    () => false,
  )
