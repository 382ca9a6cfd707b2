import type { PageRecord } from '../content/record.ts'
import type { Database } from './database.ts'
import { type PageRow, SUMMARY, toRecord } from './rows.ts'
import { among, sql } from './sql.ts'

/** Whole pages, whatever their status. */
export async function readPages(db: Database, keys: readonly string[]): Promise<PageRecord[]> {
  const rows = await db.read(
    sql<PageRow>`SELECT ${SUMMARY}, blocks FROM pages WHERE key IN ${among(keys)}`,
  )
  return rows.map(toRecord)
}

export interface PageStub {
  id: number
  key: string
  template: string
  /** The position after its last child. */
  nextSort: number
}

export function readStubs(
  db: Database,
  keys: readonly string[],
  ids: readonly number[],
): Promise<PageStub[]> {
  if (keys.length + ids.length === 0) return Promise.resolve([])
  return db.read(sql<PageStub>`
    SELECT id, key, template,
      coalesce((SELECT max(sort) + 1 FROM pages AS child WHERE child.parent_id = pages.id), 0) AS nextSort
    FROM pages WHERE key IN ${among(keys)} OR id IN ${among(ids)}`)
}

const BATCH_PAGES = 2_500
const BATCH_BYTES = 8_000_000

/** Every page, parents before children, in batches that fit in memory. */
export async function* allPages(db: Database): AsyncGenerator<PageRecord[], void> {
  for (let after: string | undefined = ''; after !== undefined; ) {
    const rows: PageRow[] = await db.read(sql<PageRow>`
      SELECT ${SUMMARY}, blocks
      FROM (
        SELECT id, sum(bytes) OVER (ORDER BY key) AS bytes_so_far
        FROM (SELECT id, key, bytes FROM pages WHERE key > ${after} ORDER BY key LIMIT ${BATCH_PAGES})
      ) CROSS JOIN pages USING (id)
      WHERE bytes_so_far <= ${BATCH_BYTES} ORDER BY key`)
    if (rows.length > 0) yield rows.map(toRecord)
    after = rows.at(-1)?.key
  }
}
