import type { PageRecord } from '../../core/schema/record.ts'
import { afterMoves, keysIn } from '../../core/selector/paths.ts'
import type { Query } from '../../core/selector/query.ts'
import { conjuncts, valuesOf } from '../../core/selector/query.ts'
import { pathOf } from '../../core/url/path.ts'
import { HttpError } from '../../core/utils/errors.ts'
import { inArray, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import { readMoved } from './moved-pages.ts'
import { inChildOrder } from './page-stubs.ts'
import { BATCH_BYTES, SUMMARY } from './rows.ts'
import { GAPS, toWholeRecord, type WholeRow } from './whole-rows.ts'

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
