import type { Undo } from '../protocol/operations.ts'
import type { PageInput } from '../schema/page-input.ts'
import { among, type Sql, sql } from '../sql.ts'
import { pathOf } from '../url/path.ts'
import { changeOf } from './change.ts'
import { commit, type Writer } from './change-log.ts'
import type { Database } from './database.ts'
import { removal, withoutSurvivingChildren } from './delete-page.ts'
import { endImport } from './imports.ts'
import { readSummaryRecords } from './read-pages.ts'
import { isAsAt } from './revisions.ts'
import { BATCH_BYTES } from './rows.ts'
import { saveOnce } from './save-pages.ts'
import { conflictIf, stillAt, stillTrue, untilSettled } from './transaction.ts'

const PAGES_PER_STEP = 500

interface Entry {
  key: string
  id: number
  rev: number | null
  /** The page as it was before, or null if the import made it. */
  previous: string | null
  isUntouched: number | null
}

const laterDraft = (importId: number): Sql =>
  sql`SELECT 1 FROM drafts WHERE page_id = pages.id AND saved >= (SELECT started FROM imports WHERE id = ${importId})`

/** Children come before their parents. */
const readEntries = (db: Database, importId: number): Promise<Entry[]> =>
  db.read(sql<Entry>`
    SELECT entry.key, page_id AS id, pages.rev,
      -- Reordering makes no revision, and a later order stays.
      iif(pages.sort = entry.sort, previous, json_remove(previous, '$.sort')) AS previous,
      pages.key = entry.key AND ${isAsAt(sql`entry.rev`)} AND NOT EXISTS (${laterDraft(importId)}) AS isUntouched
    FROM (
      SELECT *, sum(coalesce(octet_length(previous), 0)) OVER (ORDER BY key DESC) AS bytes_so_far
      FROM imported WHERE import_id = ${importId} ORDER BY key DESC LIMIT ${PAGES_PER_STEP}
    ) AS entry LEFT JOIN pages ON pages.id = page_id
    WHERE bytes_so_far <= ${BATCH_BYTES / 2} ORDER BY entry.key DESC`)

/** Takes back some of an import's pages. It is called until none remain. Later edits are kept. */
export async function undoImport(writer: Writer, importId: number): Promise<Undo> {
  const { db } = writer
  await endImport(db, importId, 'undone')
  const forget = (done: readonly { key: string }[]): Sql =>
    sql`DELETE FROM imported WHERE import_id = ${importId} AND key IN ${among(done.map(({ key }) => key))}`

  return untilSettled(async () => {
    const entries = await readEntries(db, importId)
    const untouched = entries.filter(
      (entry): entry is Entry & { rev: number } => entry.isUntouched === 1,
    )
    const changed = untouched.filter(({ previous }) => previous)
    const made = untouched.filter(({ previous }) => !previous)

    const submissions = changed.map(({ key, previous }) => ({
      input: JSON.parse(previous as string) as PageInput,
      steps: [pathOf(key)],
    }))
    const also = (): Sql[] => [forget(changed)]
    if (changed.length > 0) {
      await saveOnce(writer, submissions, {
        importing: true,
        lenient: true,
        precondition: stillAt(changed),
        also,
      })
    }

    const doomed = withoutSurvivingChildren(
      await readSummaryRecords(
        db,
        made.map(({ id }) => id),
      ),
    )
    const isDoomed = sql`id IN ${among(doomed.map(({ id }) => id))}`
    if (doomed.length > 0) {
      await commit(writer, changeOf(doomed.map((record) => [record, undefined])), [
        stillTrue(made.map(({ key, id, rev }) => [key, id, rev])),
        conflictIf(sql`SELECT 1 FROM pages WHERE ${isDoomed} AND EXISTS (${laterDraft(importId)})`),
        ...removal(isDoomed),
        forget(doomed),
      ])
    }

    const undone = new Set([...changed, ...doomed].map(({ key }) => key))
    const kept = entries
      .filter(({ key, rev }) => rev !== null && !undone.has(key))
      .map(({ key, isUntouched }) => ({
        path: pathOf(key),
        reason: isUntouched ? 'It has children that stay' : 'It was edited after the import',
      }))
    const [, [left]] = await db.write([
      forget(entries),
      sql<{ count: number }>`SELECT count(*) AS count FROM imported WHERE import_id = ${importId}`,
    ])
    return { restored: changed.length, deleted: doomed.length, kept, remaining: left?.count ?? 0 }
  })
}
