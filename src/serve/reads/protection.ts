import type { Guarded } from '../../core/schema/access.ts'
import type { PageRecord } from '../../core/schema/record.ts'
import { lineage } from '../../core/url/path.ts'
import { inArray, type Sql, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import type { PageRow } from './rows.ts'

/** A page with no more than it takes to tell who may see it. */
export type GuardedPage = Guarded & Pick<PageRecord, 'id' | 'title' | 'status'>

export async function readGuarded(db: Database, source: Sql): Promise<GuardedPage[]> {
  const rows = await db.read(sql<Pick<PageRow, Exclude<keyof GuardedPage, 'rules'>>>`
    SELECT pages.id, pages.key, title, template, status, access, concealed FROM ${source}`)
  return rows.map((row) => ({
    ...row,
    access: JSON.parse(row.access),
    concealed: row.concealed === 1,
  }))
}

/** The pages from the root down to each of these keys. */
export const readLineages = (db: Database, keys: readonly string[]): Promise<GuardedPage[]> =>
  readGuarded(
    db,
    sql`pages WHERE key IN ${inArray([...new Set(keys.flatMap(lineage))])} ORDER BY key`,
  )
