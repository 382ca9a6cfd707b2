/** Page ids come from a counter, so none is ever used twice. */

import type { Content } from '../../core/protocol/pages.ts'
import { referencedIds } from '../../core/schema/field.ts'
import type { Site } from '../../core/schema/site.ts'
import { inArray, type Sql, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'

/** Leaves ids enough above any that is given. */
export const HIGHEST_GIVEN_ID = 2 ** 40

/** Gives the first of `count` ids above `highestGiven`. */
export async function takeIds(db: Database, count: number, highestGiven = 0): Promise<number> {
  const [[counter]] = await db.write([
    sql<{ value: number }>`
      UPDATE counters SET value = max(value, ${highestGiven}) + ${count}
      WHERE name = 'page_id' RETURNING value`,
  ])
  return (counter?.value as number) - count + 1
}

/** No new page will get one of these ids. */
export function reserveIds(ids: readonly number[]): Sql {
  const highest = ids.reduce((max, id) => Math.max(max, id), 0)
  return sql`UPDATE counters SET value = ${highest} WHERE name = 'page_id' AND value < ${highest}`
}

/** What comes from elsewhere may reference deleted pages. No new page must get their ids. */
export const reserveTargets = (site: Site, contents: readonly Content[]): Sql =>
  reserveIds(
    contents
      .flatMap(({ template, fields }) => referencedIds(site.fieldsOf(template), fields))
      .filter((id) => id <= HIGHEST_GIVEN_ID),
  )

/** A uid tells a page from one with the same id in a copy of the site. An id that comes back keeps its uid. */
export const addUids = (ids: readonly number[]): Sql =>
  sql`INSERT OR IGNORE INTO page_uids SELECT value, lower(hex(randomblob(8))) FROM ${inArray(ids)}`
