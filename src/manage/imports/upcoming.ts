/** The pages that other requests of an import bring, and that this one's may reference. */

import { inArray, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import type { PageStub } from '../../serve/reads/page-stubs.ts'
import { readTargets } from '../../serve/reads/page-stubs.ts'
import { HIGHEST_GIVEN_ID } from '../write/ids.ts'

export interface Upcoming {
  path: string
  id?: number
  template?: string
}

/** Sets ids aside for pages that are yet to come. Until they do, references to them read as absent. */
export async function reservePages(db: Database, pages: readonly Upcoming[]): Promise<void> {
  if (pages.length === 0) return
  const counter = sql`(SELECT value FROM counters WHERE name = 'page_id')`
  await db.write([
    sql`
      INSERT OR IGNORE INTO promises
      SELECT coalesce(value ->> 'id', ${counter} + row_number() OVER ()), value ->> 'path', ${Date.now()} FROM ${inArray(pages)}
      WHERE value ->> 'path' NOT IN (SELECT key FROM pages) AND value ->> 'path' NOT IN (SELECT key FROM promises)
        AND coalesce(value ->> 'id', 0) NOT IN (SELECT id FROM pages) AND coalesce(value ->> 'id', 0) NOT IN (SELECT id FROM trash)`,
    sql`UPDATE counters SET value = max(value, (SELECT coalesce(max(id), 0) FROM promises)) WHERE name = 'page_id'`,
  ])
}

/** An upcoming page as if it were stored. Without an id, it gets one that no page can have. */
export const assumedStub = ({ path, id, template }: Upcoming, index: number): PageStub => ({
  key: path,
  template: template ?? null,
  id: id ?? -HIGHEST_GIVEN_ID - index,
  nextSort: 0,
  isReserved: 0,
})

/** For a dry run, whose other requests write nothing: the pages that would be at these paths. */
export async function readAssumed(db: Database, pages: readonly Upcoming[]): Promise<PageStub[]> {
  const stubs = await readTargets(
    db,
    pages.map(({ path }) => path),
  )
  const stored = new Set(stubs.flatMap(({ key, isReserved }) => (isReserved ? [] : key)))
  return [...stubs, ...pages.filter(({ path }) => !stored.has(path)).map(assumedStub)]
}
