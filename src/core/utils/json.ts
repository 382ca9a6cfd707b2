import * as v from 'valibot'

/**
 * An object of JSON values by name, such as a page's fields as they are stored. The values are
 * `unknown`, so check them before you use them.
 *
 * @example
 * const upgrade = (fields: Stored): Stored => ({ ...fields, price: Number(fields.price) })
 */
export type Stored = Record<string, unknown>

export const isRecord = (value: unknown): value is Stored =>
  typeof value === 'object' && value !== null && !Array.isArray(value)

export const own = <T>(
  record: Readonly<Record<string, T>> | undefined,
  key: string,
): T | undefined => (record && Object.hasOwn(record, key) ? record[key] : undefined)

export const isEmpty = (value: unknown): boolean =>
  value == null || value === '' || (Array.isArray(value) && value.length === 0)

/** Whether two values are the same as JSON, which has no order of keys and none that are undefined. */
export function sameJson(a: unknown, b: unknown): boolean {
  if (a === b) return true
  if (Array.isArray(a) && Array.isArray(b))
    return a.length === b.length && a.every((each, index) => sameJson(each, b[index]))
  if (!isRecord(a) || !isRecord(b)) return false
  for (const key of Object.keys(a)) if (!sameJson(a[key], own(b, key))) return false
  return Object.keys(b).every((key) => Object.hasOwn(a, key) || b[key] === undefined)
}

/** Whether lists and objects in a JSON value nest deeper than a limit. It needs no stack for that. */
export function nestsDeeperThan(value: unknown, limit: number): boolean {
  let level = [value]
  for (let depth = 0; depth <= limit && level.length > 0; depth++) {
    level = level.flatMap((each) => (typeof each === 'object' && each ? Object.values(each) : []))
  }
  return level.length > 0
}

export const recordSchema = v.custom<Stored>(isRecord, 'Expected an object')

/** SQLite cuts text at a NUL, and UTF-8 cannot hold half a surrogate pair. */
export const textSchema = v.pipe(
  v.string(),
  v.check(
    (text) => text.isWellFormed() && !text.includes('\0'),
    'Expected text without NUL characters or broken surrogate pairs',
  ),
)

/** As it would arrive in a request: a Date is text, and what is undefined is gone. */
export const asJson = (value: unknown): unknown => JSON.parse(JSON.stringify(value ?? null))

export const listOf = <T>(value: unknown): T[] => [value ?? []].flat() as T[]
