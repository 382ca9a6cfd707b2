/** For a write to several branches at once. */

import type { PageRecord } from '../../core/schema/record.ts'
import { limitOf, type Sql, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import { inBranches, inSubtree } from '../../serve/reads/rows.ts'

/** Keeps a batch far within the 30 seconds that D1 gives it. */
const MAX_PAGES = 1_000

/** The condition that a row of `pages` is in one of these branches. */
export const inSubtrees = (keys: readonly string[]): Sql =>
  keys.length === 1
    ? inSubtree(keys[0] as string)
    : sql`pages.id IN (SELECT id FROM ${inBranches(keys, sql`pages`)})`

/** Whether two branches share a page. */
export const overlap = (a: string, b: string): boolean => a.startsWith(b) || b.startsWith(a)

/** The first of these pages whose branches fit in one batch, and at least one. */
export async function fittingBranches(
  db: Database,
  pages: readonly PageRecord[],
): Promise<readonly PageRecord[]> {
  const roots = pages.flatMap(({ key, childCount }) => (childCount > 0 ? key : []))
  if (roots.length === 0 || pages.length === 1) return pages
  const [past] = await db.read(sql<{ root: string }>`
    SELECT span.value ->> 0 AS root FROM ${inBranches(roots, sql`pages`)} ${limitOf(1, MAX_PAGES)}`)
  return past ? pages.slice(0, pages.findIndex(({ key }) => key === past.root) || 1) : pages
}
