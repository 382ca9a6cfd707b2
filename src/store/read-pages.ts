import type { PageRecord } from '../content/record.ts'
import { limits } from '../limits.ts'
import { Refusal } from '../refusal.ts'
import { among, sql } from '../sql.ts'
import { pathOf } from '../url/path.ts'
import type { Database } from './database.ts'
import { GAPS, type PageRow, SUMMARY, toRecord, toWholeRecord, type WholeRow } from './rows.ts'

export const noSuchPage = (key: string): Refusal =>
  new Refusal(404, `No page has the path ${pathOf(key)}`)

/** Whole pages, whatever their status. */
export async function readPages(db: Database, keys: readonly string[]): Promise<PageRecord[]> {
  const rows = await db.read(
    sql<WholeRow>`SELECT ${SUMMARY}, ${GAPS}, blocks FROM pages WHERE key IN ${among(keys)}`,
  )
  return rows.map((row) => toWholeRecord(db.site, row))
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
    const rows: WholeRow[] = await db.read(sql<WholeRow>`
      SELECT ${SUMMARY}, ${GAPS}, blocks
      FROM (
        SELECT id, sum(bytes) OVER (ORDER BY key) AS bytes_so_far
        FROM (SELECT id, key, bytes FROM pages WHERE key > ${after} ORDER BY key LIMIT ${BATCH_PAGES})
      ) CROSS JOIN pages USING (id)
      WHERE bytes_so_far <= ${BATCH_BYTES} ORDER BY key`)
    if (rows.length > 0) yield rows.map((row) => toWholeRecord(db.site, row))
    after = rows.at(-1)?.key
  }
}

async function readByIds(db: Database, ids: readonly number[]): Promise<PageRecord[]> {
  const rows = await db.read(sql<WholeRow>`
    SELECT ${SUMMARY}, ${GAPS}, blocks FROM json_each(${ids}) AS wanted CROSS JOIN pages ON pages.id = wanted.value ORDER BY wanted.key`)
  return rows.map((row) => toWholeRecord(db.site, row))
}

/** These pages, in batches that fit in memory. */
export async function* pagesInOrder(
  db: Database,
  sizes: readonly { id: number; bytes: number }[],
): AsyncGenerator<PageRecord[], void> {
  let bytesSoFar = 0
  const batches = Map.groupBy(sizes, ({ bytes }) => {
    bytesSoFar += bytes
    return Math.floor(bytesSoFar / BATCH_BYTES)
  })
  for (const batch of batches.values()) {
    const records = await readByIds(
      db,
      batch.map(({ id }) => id),
    )
    if (records.length > 0) yield records
  }
}

/** As many of these pages as fit in memory, and the ids of the rest. */
export async function readWithinBytes(
  db: Database,
  ids: readonly number[],
): Promise<{ records: PageRecord[]; postponed: number[] }> {
  const rows = await db.read(sql<PageRow>`
    SELECT ${SUMMARY}, iif(sum(bytes) OVER (ORDER BY id) <= ${BATCH_BYTES}, blocks, NULL) AS blocks FROM pages WHERE id IN ${among(ids)}`)
  return {
    records: rows.filter(({ blocks }) => blocks).map(toRecord),
    postponed: rows.filter(({ blocks }) => !blocks).map(({ id }) => id),
  }
}

type Referrer = Pick<PageRecord, 'id' | 'key' | 'title' | 'status'> & {
  field: string
  total: number
}

export const readReferrers = (db: Database, key: string): Promise<Referrer[]> =>
  db.read(sql<Referrer>`
    SELECT field, id, key, title, status, count(*) OVER () AS total
    FROM (SELECT DISTINCT field, page_id FROM refs WHERE target_id = (SELECT id FROM pages WHERE key = ${key}))
    CROSS JOIN pages ON id = page_id ORDER BY field, key LIMIT ${limits.selectorResults}`)

/** The revision that the last page at each of these keys had when it was deleted. */
export const readGraves = (
  db: Database,
  keys: readonly string[],
): Promise<{ key: string; rev: number }[]> =>
  db.read(sql`SELECT key, rev FROM graves WHERE key IN ${among(keys)}`)
