import type { PageRecord } from '../content/record.ts'
import { subtreeEnd } from '../url/path.ts'
import { type Sql, sql } from './sql.ts'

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

/** The condition for a page and its descendants. A range, since D1's LIKE takes only 50 bytes. */
export const inSubtree = (key: string): Sql =>
  sql`pages.key >= ${key} AND pages.key < ${subtreeEnd(key)}`
