import { isRecord, type Stored } from '../utils/json.ts'

export interface StoredItem {
  id: string
  type: string
  depth: number
  hidden?: true
  /** Of its plugin, when it was written. Absent means 1. */
  version?: number
  fields: Stored
}

/** The type that a private item has in KV. */
export const WITHHELD = 'withheld item'

/** The items of a stored value, which may be from a time when the field had another type. */
export function storedItems(stored: unknown): StoredItem[] {
  if (!Array.isArray(stored)) return []
  for (const item of stored) if (!isRecord(item?.fields)) return []
  return stored
}

/** Each item with the outermost one that passes a test, among itself and those that it is indented under. */
export function withOwners(
  items: readonly StoredItem[],
  isOwner: (item: StoredItem) => boolean,
): [item: StoredItem, owner: StoredItem | undefined][] {
  let owner: StoredItem | undefined
  return items.map((item) => {
    if (!owner || item.depth <= owner.depth) owner = isOwner(item) ? item : undefined
    return [item, owner]
  })
}

/** Each item after those that it is indented under. */
export function withAncestors(items: readonly StoredItem[]): StoredItem[][] {
  let chain: StoredItem[] = []
  return items.map((item) => {
    chain = [...chain.filter(({ depth }) => depth < item.depth), item]
    return chain
  })
}
