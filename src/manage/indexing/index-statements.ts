/** Writes derived rows. Only those that differ are written, since D1 bills each. */

import type { PageRecord } from '../../core/schema/record.ts'
import type { Site } from '../../core/schema/site.ts'
import { messageOf } from '../../core/utils/errors.ts'
import { sha } from '../../core/utils/hash.ts'
import { inArray, packed, Sql, sql } from '../../core/utils/sql.ts'
import { enqueueIndexing } from '../../db/outbox.ts'
import { STAFF_ENTRY } from '../../db/search-table.ts'
import { useStatements } from '../media/uses.ts'
import { type Derived, derive, sizeOf } from './derive.ts'
import { recordSchemaHashes } from './schema-hashes.ts'

/** Less than a call takes, since an isolate holds them in memory several times over. */
export const DERIVED_CHARACTERS = 8_000_000

export interface Derivation {
  derived: Derived[]
  /** The pages at which the site's code has thrown, by id. */
  errors: Map<number, string>
}

/** Derives pages until their rows would take more than `budget` characters. */
export function deriveWithin(
  site: Site,
  records: readonly PageRecord[],
  budget: number,
): Derivation {
  const result: Derivation = { derived: [], errors: new Map() }
  let left = budget
  for (const record of records) {
    try {
      const derived = derive(site, record)
      left -= sizeOf(derived)
      // One page alone is always worth a try.
      if (left < 0 && (result.derived.length > 0 || budget < DERIVED_CHARACTERS)) break
      result.derived.push(derived)
    } catch (error) {
      result.errors.set(record.id, messageOf(error))
    }
  }
  return result
}

/**
 * For the batch that writes these pages. Those that do not fit in it, or that fail, are queued and
 * lose their old text meanwhile.
 */
export async function indexOrEnqueue(
  site: Site,
  records: readonly PageRecord[],
  budget = DERIVED_CHARACTERS,
): Promise<{ statements: Sql[]; leavesSlowWork: boolean }> {
  const { derived } = deriveWithin(site, records, Math.min(budget, DERIVED_CHARACTERS))
  const done = new Set(derived.map(({ record }) => record.id))
  const left = records.flatMap(({ id }) => (done.has(id) ? [] : id))
  const statements = [
    ...recordSchemaHashes(site, records),
    ...useStatements(site, records),
    ...(await indexStatements(site, derived)),
  ]
  if (left.length > 0) {
    statements.push(
      ...forgetText(inArray(left)),
      sql`DELETE FROM indexed WHERE page_id IN ${inArray(left)}`,
      enqueueIndexing(sql`id IN ${inArray(left)}`),
    )
  }
  return { statements, leavesSlowWork: left.length > 0 }
}

/** Tells whether some tokens are still those that the search table has. */
const digestOf = async (tokens: string): Promise<string> =>
  (await sha('SHA-256', tokens)).slice(0, 16)

export async function indexStatements(site: Site, pages: readonly Derived[]): Promise<Sql[]> {
  const ids = inArray(pages.map(({ record }) => record.id))
  const states: unknown[] = []
  const texts: unknown[] = []
  for (const {
    record,
    texts: [text],
    search,
    staffSearch,
  } of pages) {
    states.push([record.id, site.schemaHashOf(record.template), await digestOf(staffSearch.join())])
    if (text) texts.push([...text, await digestOf(search.flat().join('\n'))])
  }
  const hashes = inArray(states)
  return [
    ...replaceRows(
      'refs',
      ['page_id', 'field', 'place', 'target_id'],
      ids,
      pages.flatMap(({ refs }) => refs),
    ),
    ...replaceRows(
      'links',
      ['page_id', 'key', 'in_selector'],
      ids,
      pages.flatMap(({ links }) => links),
    ),
    ...termStatements(pages.flatMap(({ terms }) => terms)),
    sql`DELETE FROM search WHERE rowid IN (
      SELECT CAST((value ->> 0) + ${STAFF_ENTRY} AS INTEGER) FROM ${hashes} LEFT JOIN indexed ON page_id = value ->> 0 WHERE digest IS NOT value ->> 2)`,
    ...searchStatements(ids, pages, texts),
    sql`INSERT INTO indexed SELECT value ->> 0, value ->> 1, value ->> 2 FROM ${hashes} WHERE true
      ON CONFLICT DO UPDATE SET shape = excluded.shape, digest = excluded.digest
      WHERE (shape, digest) IS NOT (excluded.shape, excluded.digest)`,
    sql`DELETE FROM failed_jobs WHERE lane = 'index' AND job IN (SELECT CAST(value AS TEXT) FROM ${ids})`,
  ]
}

/** Leaves the pages with these ids just these rows of a table. */
function replaceRows(
  table: string,
  names: readonly string[],
  ids: Sql,
  rows: readonly unknown[],
): Sql[] {
  const values = new Sql(names.map((_, index) => `value ->> ${index}`).join(', '))
  const wanted = sql`SELECT ${values} FROM ${inArray(rows)}`
  const columns = new Sql(`(${names.join(', ')})`)
  return [
    sql`DELETE FROM ${new Sql(table)} WHERE page_id IN ${ids} AND ${columns} NOT IN (${wanted})`,
    ...(rows.length > 0 ? [sql`INSERT OR IGNORE INTO ${new Sql(table)} ${columns} ${wanted}`] : []),
  ]
}

export function termStatements(rows: Derived['terms']): Sql[] {
  const names = [...Map.groupBy(rows, ([id]) => id)].map(([id, terms]) => [
    id,
    terms.map(([, name]) => name),
  ])
  return [
    ...packed(names).map(
      (pack) => sql`
      DELETE FROM terms WHERE (page_id, field) IN (
        SELECT page_id, field FROM json_each(${pack}) AS page CROSS JOIN terms ON page_id = page.value ->> 0
        WHERE instr(page.value ->> 1, '"' || field || '"') = 0)`,
    ),
    ...packed(rows).map(
      (pack) => sql`
      INSERT INTO terms (page_id, field, template, is_indexed, value, words)
      SELECT value ->> 0, value ->> 1, value ->> 2, value ->> 3, value ->> 4, value ->> 5 FROM json_each(${pack}) WHERE true
      ON CONFLICT DO UPDATE SET template = excluded.template, is_indexed = excluded.is_indexed, value = excluded.value, words = excluded.words
      WHERE (template, is_indexed, terms.value, words) IS NOT (excluded.template, excluded.is_indexed, excluded.value, excluded.words)`,
    ),
  ]
}

/** A text that has changed, or now gives other tokens, leaves the index, and whatever is not in the index then enters it. */
function searchStatements(
  ids: Sql,
  pages: readonly Derived[],
  textRows: readonly unknown[],
): Sql[] {
  const gone = pages.flatMap(({ record, texts }) => (texts.length > 0 ? [] : record.id))
  const batch = crypto.randomUUID()
  return [
    ...(gone.length > 0 ? forgetText(inArray(gone)) : []),
    ...packed(textRows).map(
      (pack) => sql`
      INSERT INTO texts (page_id, title, body, teaser, digest, batch)
      SELECT value ->> 0, value ->> 1, value ->> 2, value ->> 3, value ->> 4, ${batch} FROM json_each(${pack}) WHERE true
      ON CONFLICT DO UPDATE SET title = excluded.title, body = excluded.body, teaser = excluded.teaser, digest = excluded.digest, batch = excluded.batch
      WHERE (title, body, teaser, digest) IS NOT (excluded.title, excluded.body, excluded.teaser, excluded.digest)`,
    ),
    leaveSearch(
      sql`(SELECT page_id AS value FROM texts WHERE page_id IN ${ids} AND batch = ${batch})`,
    ),
    ...packed(pages.flatMap(({ search, staffSearch }) => [...search, ...staffSearch])).map(
      (pack) => sql`
      INSERT INTO search (rowid, title, body) SELECT value ->> 0, value ->> 1, value ->> 2 FROM json_each(${pack})
      WHERE NOT EXISTS (SELECT 1 FROM search WHERE rowid = value ->> 0)`,
    ),
  ]
}

const leaveSearch = (ids: Sql): Sql =>
  sql`DELETE FROM search WHERE rowid IN (SELECT value FROM ${ids} UNION ALL SELECT -value FROM ${ids})`

/** `ids` is a table with the column `value`. */
export const forgetText = (ids: Sql): Sql[] => [
  leaveSearch(ids),
  sql`DELETE FROM texts WHERE page_id IN ${ids}`,
]

/** For pages that leave the site. */
export const forgetStaffText = (ids: Sql): Sql =>
  sql`DELETE FROM search WHERE rowid IN (SELECT CAST(value + ${STAFF_ENTRY} AS INTEGER) FROM ${ids})`
