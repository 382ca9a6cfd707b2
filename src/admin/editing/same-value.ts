import { isRecord, own } from '../../utils/json.ts'

/** Whether two values are the same once they are saved, which drops keys that are undefined. */
export function sameValue(a: unknown, b: unknown): boolean {
  if (a === b) return true
  if (Array.isArray(a) && Array.isArray(b))
    return a.length === b.length && a.every((each, index) => sameValue(each, b[index]))
  if (!isRecord(a) || !isRecord(b)) return false
  return Object.keys({ ...a, ...b }).every((key) => sameValue(own(a, key), own(b, key)))
}
