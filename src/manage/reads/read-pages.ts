import { limits } from '../../core/config/limits.ts'
import { currentRecord } from '../../core/schema/page-version.ts'
import type { PageRecord } from '../../core/schema/record.ts'
import { isReserved } from '../../core/url/path.ts'
import { HttpError } from '../../core/utils/errors.ts'
import { inArray, type Sql, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import type { PageStub } from '../../serve/reads/page-stubs.ts'
import {
  BATCH_BYTES,
  HEAD,
  inSubtree,
  type PageRow,
  SUMMARY,
  toRecord,
} from '../../serve/reads/rows.ts'
import { EXPORT_GAPS, toWholeRecord, type WholeRow } from '../../serve/reads/whole-rows.ts'

/** The key for a new child: its name, with a number if that is taken. */
export async function freeKey(
  db: Database,
  parent: Pick<PageStub, 'id' | 'key'>,
  name: string,
): Promise<string> {
  const stem = parent.key + name
  const rows = await db.read(
    sql<{
      key: string
    }>`SELECT key FROM pages WHERE key > ${`${stem}-`} AND key <= ${`${stem}/`} AND +parent_id = ${parent.id}`,
  )
  const taken = new Set(rows.map(({ key }) => key))
  if (parent.key === '/' && isReserved(name)) taken.add(`${stem}/`)
  let key = `${stem}/`
  for (let count = 1; taken.has(key); count++) key = `${stem}-${count}/`
  return key
}

const BATCH_PAGES = 2_500

/** The condition for the pages after a key, as many as fit in memory. */
export const isInStepAfter = (after: string, limit = BATCH_PAGES): Sql => sql`id IN (
  SELECT id FROM (
    SELECT id, sum(bytes) OVER (ORDER BY key) AS bytes_so_far
    FROM (SELECT id, key, bytes FROM pages WHERE key > ${after} ORDER BY key LIMIT ${limit}))
  WHERE bytes_so_far <= ${BATCH_BYTES})`

/** Those pages, parents before children. */
export const readRowsAfter = (db: Database, after: string, limit?: number): Promise<WholeRow[]> =>
  db.read(
    sql<WholeRow>`SELECT ${SUMMARY}, ${EXPORT_GAPS}, blocks FROM pages WHERE ${isInStepAfter(after, limit)} ORDER BY +key`,
  )

/** Every page, in batches. It throws where a branch may have moved between two of them, and so be missed. */
export async function* allPages(db: Database): AsyncGenerator<PageRecord[], void> {
  let since: number | null = null
  for (let after: string | undefined = ''; after !== undefined; ) {
    const [rows, [log]]: [WholeRow[], { head: number; hasMoves: number }[]] = await Promise.all([
      readRowsAfter(db, after),
      // Each move purges everything.
      db.read(sql<{ head: number; hasMoves: number }>`
        SELECT (SELECT coalesce(max(seq), 0) FROM changes) AS head,
          EXISTS (SELECT 1 FROM changes WHERE seq > ${since} AND purge ->> 'everything') AS hasMoves`),
    ])
    if (log?.hasMoves)
      throw new HttpError(
        409,
        'The tree was changed during the export, which is cut short. Use "flexedge export".',
      )
    if (rows.length > 0) yield rows.map((row) => toWholeRecord(db.site, row))
    since = log?.head ?? 0
    after = rows.at(-1)?.key
  }
}

/** Without their blocks. */
export const readSummaryRecords = async (
  db: Database,
  ids: readonly number[],
): Promise<PageRecord[]> =>
  (await db.read(sql<PageRow>`SELECT ${SUMMARY} FROM pages WHERE id IN ${inArray(ids)}`)).map(
    toRecord,
  )

export async function findTrashed(
  db: Database,
  targets: readonly (string | number)[],
): Promise<Set<unknown>> {
  const ids = targets.filter((target) => typeof target === 'number')
  const rows =
    ids.length > 0
      ? await db.read(sql<{ id: number }>`SELECT id FROM trash WHERE id IN ${inArray(ids)}`)
      : []
  return new Set(rows.map(({ id }) => id))
}

/** As many of some pages as fit in memory, and which there are in all. */
export async function readWithinBytes(
  db: Database,
  wanted: Sql,
): Promise<{ records: PageRecord[]; found: Pick<PageRecord, 'id' | 'key'>[] }> {
  const fits = sql`bytes_so_far - bytes < ${BATCH_BYTES / 2}`
  const rows = await db.read(sql<PageRow>`
    SELECT ${HEAD}, iif(${fits}, fields, NULL) AS fields, iif(${fits}, blocks, NULL) AS blocks
    FROM (SELECT id, sum(bytes) OVER (ORDER BY id) AS bytes_so_far FROM pages WHERE ${wanted}) CROSS JOIN pages USING (id)`)
  return {
    records: rows
      .filter(({ blocks }) => blocks)
      .map((row) => currentRecord(db.site, toRecord(row))),
    found: rows,
  }
}

type Referrer = Pick<PageRecord, 'id' | 'key' | 'title' | 'status'> & {
  field: string
  total: number
}

export const readReferrers = (
  db: Database,
  key: string,
  withDescendants: boolean,
): Promise<Referrer[]> =>
  db.read(sql<Referrer>`
    SELECT field, id, key, title, status, count(*) OVER () AS total
    FROM (SELECT DISTINCT field, page_id FROM refs WHERE target_id IN (SELECT id FROM pages WHERE ${withDescendants ? inSubtree(key) : sql`key = ${key}`}))
    CROSS JOIN pages ON id = page_id ORDER BY field, key LIMIT ${limits.selectorResults}`)

/** The revision that the last page at each of these keys had when it was deleted. */
export const readTombstones = (
  db: Database,
  keys: readonly string[],
): Promise<{ key: string; rev: number }[]> =>
  db.read(sql`SELECT key, rev FROM graves WHERE key IN ${inArray(keys)}`)
