import { limits } from '../../core/config/limits.ts'
import { currentRecord } from '../../core/schema/page-version.ts'
import type { PageRecord } from '../../core/schema/record.ts'
import { childOrder, parentToSortBy } from '../../core/selector/child-order.ts'
import { afterMoves, keysIn } from '../../core/selector/paths.ts'
import type { Query } from '../../core/selector/query.ts'
import { conjuncts, valuesOf } from '../../core/selector/query.ts'
import { isReserved, pathOf } from '../../core/url/path.ts'
import { HttpError } from '../../core/utils/errors.ts'
import { inArray, type Sql, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import { readMoved } from './moved-pages.ts'
import {
  BATCH_BYTES,
  EXPORT_GAPS,
  GAPS,
  HEAD,
  inSubtree,
  type PageRow,
  SUMMARY,
  toRecord,
  toWholeRecord,
  type WholeRow,
} from './rows.ts'

export const noSuchPage = (target: string | number): HttpError =>
  new HttpError(
    404,
    `No page has the ${typeof target === 'number' ? `id ${target}` : `path ${pathOf(target)}`}`,
  )

/** Whole pages, whatever their status. */
export async function readPages(db: Database, keys: readonly string[]): Promise<PageRecord[]> {
  const rows = await db.read(
    sql<WholeRow>`SELECT ${SUMMARY}, ${GAPS}, blocks FROM pages WHERE key IN ${inArray(keys)}`,
  )
  return rows.map((row) => toWholeRecord(db.site, row))
}

export interface PageStub {
  id: number
  key: string
  /** Null for one that does not exist yet. */
  template: string | null
  /** The position after its last child. */
  nextSort: number
  /** Whether it does not exist yet, but an import is to bring it. */
  isReserved: number
}

/** The condition that a table's row has one of these keys or ids. */
export function hasKeyOrId(table: Sql, targets: readonly (string | number)[]): Sql {
  const ofType = (type: string): Sql =>
    inArray([...new Set(targets)].filter((each) => typeof each === type))
  return sql`(${table}.key IN ${ofType('string')} OR ${table}.id IN ${ofType('number')})`
}

/** The pages that have these keys or ids. */
export function readTargets(
  db: Database,
  targets: readonly (string | number)[],
): Promise<PageStub[]> {
  if (targets.length === 0) return Promise.resolve([])
  return db.read(sql<PageStub>`
    SELECT id, key, template, 0 AS isReserved,
      coalesce((SELECT max(sort) + 1 FROM pages AS child WHERE child.parent_id = pages.id), 0) AS nextSort
    FROM pages WHERE ${hasKeyOrId(sql`pages`, targets)}
    UNION ALL SELECT id, key, NULL, 1, 0 FROM promises WHERE ${hasKeyOrId(sql`promises`, targets)}`)
}

/** A query for one page's children gets the order that its template gives them. */
export async function inChildOrder(db: Database, query: Query): Promise<Query> {
  const parent = parentToSortBy(db.site, query)
  if (parent === undefined) return query
  const [found] = await readTargets(db, [parent])
  return { ...query, order: childOrder(db.site, found?.template ?? undefined) }
}

/**
 * A query of the API or of a module, as it is to run. Its paths follow pages that have moved, but for
 * a plain `path=`, which asks what is there now, unless it `followsAll`.
 */
export async function prepareQuery(db: Database, query: Query, followsAll = false): Promise<Query> {
  const keys = conjuncts(query.where).flatMap((each) =>
    !followsAll && valuesOf(each, 'key') ? [] : keysIn(each),
  )
  const [sorted, moved] = await Promise.all([inChildOrder(db, query), readMoved(db, keys)])
  return moved.size > 0 ? inChildOrder(db, afterMoves(query, moved)) : sorted
}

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

export async function readByIds(db: Database, ids: readonly number[]): Promise<PageRecord[]> {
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
