/** Reads the redirects that editors manage. One to a page leads to wherever that page is now. */

import type { FoundRedirect } from '../../core/content/source.ts'
import type { Site } from '../../core/schema/site.ts'
import { isConcealed, withAccessTables } from '../../core/selector/access-sql.ts'
import { urlOf } from '../../core/url/path.ts'
import type { RedirectRule } from '../../core/url/redirect-rules.ts'
import { candidatesFor, plainPath } from '../../core/url/redirect-rules.ts'
import { type Sql, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import { isNotFound } from './languages.ts'
import { hasUrl } from './rows.ts'

type Row = RedirectRule & {
  id: number
  source: string
  pageId: number | null
  key: string | null
  isConcealed: number
}

export const selectRules = (site: Site, from: Sql, rest: Sql): Sql<Row> =>
  withAccessTables(
    site,
    sql`
  SELECT rule.id, rule.path, query, source, address, rule.status, page_id AS pageId, pages.key, ${isConcealed(sql`pages`)} AS isConcealed
  FROM ${from} LEFT JOIN pages ON pages.id = page_id AND ${hasUrl(site)} AND NOT ${isNotFound(site)} ${rest}`,
  )

export const addressOf = ({ key, address }: Row): string | null =>
  key ? urlOf(key) + (address ?? '').replace(/^[^#]*/, '') : address

/** One to a concealed page would tell anyone where that is. */
export const isBroken = ({ pageId, key, isConcealed }: Row): boolean =>
  pageId !== null && (key === null || isConcealed === 1)

export async function findRedirect(
  db: Database,
  pathname: string,
  search: string,
): Promise<FoundRedirect> {
  const wanted = sql`json_each(${candidatesFor(pathname, search)}) AS wanted
    CROSS JOIN redirect_rules AS rule ON rule.path = value ->> 0 AND query = value ->> 1`
  const [rows, hasQueryRules] = await Promise.all([
    db.read(selectRules(db.site, wanted, sql`ORDER BY wanted.key`)),
    hasQueryRedirects(db, pathname),
  ])
  const row = rows.find((each) => !isBroken(each))
  return {
    rule: row && { ...row, address: addressOf(row) },
    pageIds: rows.flatMap(({ pageId }) => pageId ?? []),
    hasQueryRules,
  }
}

export const hasQueryRedirects = async (db: Database, pathname: string): Promise<boolean> =>
  (
    await db.read(
      sql`SELECT 1 FROM redirect_rules WHERE path = ${plainPath(pathname)} AND query > '' LIMIT 1`,
    )
  ).length > 0
