import type { Redirect } from '../../core/protocol/redirects.ts'
import { limitOf, type Sql, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import { addressOf, isBroken, selectRules } from '../../serve/reads/redirect-rules.ts'

export const RULES_PER_STEP = 500

/** The newest first. */
export async function readRedirects(db: Database, where: Sql, limit = -1): Promise<Redirect[]> {
  const rows = await db.read(
    selectRules(
      db.site,
      sql`redirect_rules AS rule`,
      sql`WHERE ${where} ORDER BY rule.id DESC ${limitOf(limit)}`,
    ),
  )
  return rows.map((row) => ({
    id: row.id,
    from: row.source,
    to: addressOf(row),
    status: row.status,
    ...(isBroken(row) && { isBroken: true }),
  }))
}

export async function listRedirects(
  db: Database,
  where: Sql,
  limit = RULES_PER_STEP,
): Promise<{ records: Redirect[]; next: string | null }> {
  const records = await readRedirects(db, where, limit)
  return { records, next: records.length < limit ? null : String(records.at(-1)?.id) }
}
