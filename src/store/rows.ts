import type { PageRecord } from '../content/record.ts'
import type { Stored } from '../schema/values.ts'
import { type Sql, sql } from '../sql.ts'
import { subtreeEnd } from '../url/path.ts'

export type PageRow = Omit<PageRecord, 'fields' | 'blocks'> & {
  fields: string
  blocks?: string | null
}

/** The columns of a `PageRow`, but for `blocks`. */
export const SUMMARY: Sql = sql`pages.id, pages.parent_id AS parentId, pages.key, pages.template,
  pages.title, pages.status, pages.sort, pages.rev, pages.created, pages.modified,
  pages.child_count AS childCount, pages.fields`

export const toRecord = <Row extends PageRow>(
  row: Row,
): Omit<Row, 'fields' | 'blocks'> & PageRecord => ({
  ...row,
  fields: JSON.parse(row.fields),
  blocks: row.blocks ? JSON.parse(row.blocks) : undefined,
})

/** A row with `blocks`, and the places of its references to deleted pages. */
export type WholeRow = PageRow & { gaps: string }

export const GAPS: Sql = sql`(SELECT json_group_array(place) FROM refs
  WHERE page_id = pages.id AND NOT EXISTS (SELECT 1 FROM pages AS target WHERE target.id = target_id)) AS gaps`

/**
 * Deleting a page rewrites none of the documents that reference it, however many they are.
 * Its id is taken out here instead: a list loses it, and a single reference becomes null.
 */
export function toWholeRecord({ gaps, ...row }: WholeRow): PageRecord {
  const record = toRecord(row)
  const places = (JSON.parse(gaps) as string[]).map((place) => place.match(/\w+/g) as string[])
  // From the back, so that taking one out of a list does not shift the others.
  for (const steps of places.sort((a, b) => (Number(b.at(-1)) || 0) - (Number(a.at(-1)) || 0))) {
    const last = steps.pop() as string
    const root = Object.hasOwn(record.fields, steps[0] ?? last) ? record.fields : record.blocks
    const holder = steps.reduce((value, step) => value?.[step] as Stored | undefined, root)
    if (Array.isArray(holder)) holder.splice(Number(last), 1)
    else if (holder) holder[last] = null
  }
  return record
}

/** The condition for a page and its descendants. A range, since D1's LIKE takes only 50 bytes. */
export const inSubtree = (key: string): Sql =>
  sql`pages.key >= ${key} AND pages.key < ${subtreeEnd(key)}`
