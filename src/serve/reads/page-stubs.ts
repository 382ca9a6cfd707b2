import { childOrder, parentToSortBy } from '../../core/selector/child-order.ts'
import type { Query } from '../../core/selector/query.ts'
import { inArray, type Sql, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'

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

/** The columns of a stored page's `PageStub`. */
export const STUB: Sql = sql`id, key, template, 0 AS isReserved,
  coalesce((SELECT max(sort) + 1 FROM pages AS child WHERE child.parent_id = pages.id), 0) AS nextSort`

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
    SELECT ${STUB} FROM pages WHERE ${hasKeyOrId(sql`pages`, targets)}
    UNION ALL SELECT id, key, NULL, 1, 0 FROM promises WHERE ${hasKeyOrId(sql`promises`, targets)}`)
}

/** A query for one page's children gets the order that its template gives them. */
export async function inChildOrder(db: Database, query: Query): Promise<Query> {
  const parent = parentToSortBy(db.site, query)
  if (parent === undefined) return query
  const [found] = await readTargets(db, [parent])
  return { ...query, order: childOrder(db.site, found?.template ?? undefined) }
}
