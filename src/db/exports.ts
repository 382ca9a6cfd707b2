/** The exports under way. Each has a log, and triggers that fill it: see manage/backup/export-log.ts. */

import { Sql, sql } from '../core/utils/sql.ts'

/** Selects for each export the statements that end it, as JSON. */
export const teardowns = (where: Sql = sql`true`): Sql<{ teardown: string }> =>
  sql`SELECT teardown FROM exports WHERE ${where}`

export const toStatements = (rows: readonly { teardown: string }[]): Sql[] =>
  rows.flatMap(({ teardown }) => JSON.parse(teardown).map((text: string) => new Sql(text)))

/** An export cannot follow a change of its tables, and its triggers would be in the way of one. */
export async function endAllExports(d1: D1Database): Promise<void> {
  const { results } = await d1.prepare(teardowns().text).all<{ teardown: string }>()
  if (results.length > 0) await d1.batch(toStatements(results).map(({ text }) => d1.prepare(text)))
}
