import type { Site } from '../schema/site.ts'
import { among, type Sql, sql } from '../sql.ts'
import { changeOf } from './change.ts'
import { commit, type Writer } from './change-log.ts'
import type { Database } from './database.ts'
import { indexStatements } from './index-statements.ts'
import { enqueueCopies, enqueueIndexing } from './outbox.ts'
import { readWithinBytes } from './read-pages.ts'
import { type Belief, stillTrue, untilSettled } from './transaction.ts'

export const outdatedTemplates = (site: Site, shapes: Record<string, string>): string[] =>
  Object.keys(shapes).filter(
    (name) => site.templates.has(name) && shapes[name] !== site.shapeOf(name),
  )

/** Queues the pages of templates whose fields have changed in the code. */
export async function queueReshaped(
  db: Database,
  site: Site,
  templates: readonly string[],
): Promise<void> {
  const shapes = templates.map((name) => [name, site.shapeOf(name)])
  await db.write([
    enqueueIndexing(sql`template IN ${among(templates)}`),
    // What is private may have changed too.
    enqueueCopies(sql`template IN ${among(templates)}`),
    sql`INSERT OR REPLACE INTO shapes SELECT value ->> 0, value ->> 1 FROM json_each(${shapes})`,
  ])
}

/** Derives the pages' rows anew. Gives the ids that are dealt with, which may be fewer. */
export function reindex(writer: Writer, ids: readonly number[]): Promise<number[]> {
  return untilSettled(async () => {
    const { records, postponed } = await readWithinBytes(writer.db, ids)
    const beliefs = records.map(({ key, id, rev }): Belief => [key, id, rev])
    const statements: Sql[] = [stillTrue(beliefs), ...indexStatements(writer.db.site, records)]
    if (records.length > 0)
      await commit(writer, changeOf(records.map((record) => [record, record])), statements)
    return ids.filter((id) => !postponed.includes(id))
  })
}
