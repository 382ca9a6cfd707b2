import { isRecord, type Stored } from '../schema/values.ts'

export interface StoredItem {
  id: string
  type: string
  depth: number
  hidden?: true
  /** Of its plugin, when it was written. Absent means 1. */
  version?: number
  fields: Stored
}

/** The items of a stored value, which may be from a time when the field had another type. */
export const storedItems = (stored: unknown): StoredItem[] =>
  Array.isArray(stored) && stored.every((item) => isRecord(item?.fields)) ? stored : []
