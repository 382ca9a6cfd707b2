import type { StoredItem } from '../../schema/stored-items.ts'
import { isRecord, own, type Stored, sameJson } from '../../utils/json.ts'

const CLASH = Symbol('clash')

const isItems = (value: unknown): value is StoredItem[] =>
  Array.isArray(value) &&
  value.every((item) => typeof item?.type === 'string' && typeof item.id === 'string')

function mergeItems(lists: StoredItem[][]): unknown {
  const [base, mine, theirs] = lists.map((items) => ({
    order: items.map(({ id }) => id),
    byId: Object.fromEntries(items.map((item) => [item.id, item])),
  }))
  const { order, byId } = merged(base, mine, theirs) as { order: string[]; byId: Stored }
  return order.map((id) => byId[id])
}

function merged(base: unknown, mine: unknown, theirs: unknown): unknown {
  if (sameJson(mine, base)) return theirs
  if (sameJson(theirs, base) || sameJson(mine, theirs)) return mine
  const all = [base, mine, theirs]
  if (all.every(isItems)) return mergeItems(all)
  if (!all.every(isRecord)) throw CLASH
  const entries = [...new Set(all.flatMap(Object.keys))].map((key) => {
    const [a, b, c] = all.map((each) => own(each, key))
    return [key, merged(a, b, c)]
  })
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined))
}

/** Both sides' changes together; undefined where both have changed the same value, or the order of one list. */
export function merge<T>(base: T, mine: T, theirs: T): T | undefined {
  try {
    return merged(base, mine, theirs) as T
  } catch (error) {
    if (error !== CLASH) throw error
    return undefined
  }
}
