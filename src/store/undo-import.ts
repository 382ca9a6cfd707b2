import type { Undo } from '../protocol/operations.ts'
import type { PageInput } from '../schema/page-input.ts'
import { among, type Sql, sql } from '../sql.ts'
import { pathOf } from '../url/path.ts'
import { changeOf } from './change.ts'
import { commit, type Writer } from './change-log.ts'
import type { Database } from './database.ts'
import { removal, withoutSurvivingChildren } from './delete-page.ts'
import { withoutDeletedImages } from './deleted-images.ts'
import { endImport } from './imports.ts'
import { readSummaryRecords } from './read-pages.ts'
import { isAsAt } from './revisions.ts'
import { BATCH_BYTES } from './rows.ts'
import { saveOnce } from './save-pages.ts'
import { conflictIf, stillAt, stillTrue, untilSettled } from './transaction.ts'
import { copyToTrash } from './trash.ts'

const PAGES_PER_STEP = 500

interface Entry {
  key: string
  id: number
  rev: number | null
  /** The page as it was before, or null if the import made it. */
  previous: string | null
  /** Where a restore took it from: another key, or 'trash'. */
  origin: string | null
  isUntouched: number | null
}

const laterDraft = (importId: number): Sql =>
  sql`SELECT 1 FROM drafts WHERE page_id = pages.id AND saved >= (SELECT started FROM imports WHERE id = ${importId})`

/** Children come before their parents. */
const readEntries = (db: Database, importId: number): Promise<Entry[]> =>
  db.read(sql<Entry>`
    SELECT entry.key, page_id AS id, pages.rev,
      -- Revisions do not tell of a later order or a later restriction, and those stay.
      json_remove(previous, iif(pages.sort = entry.sort, '$.none', '$.sort'), iif(pages.access = entry.access, '$.none', '$.access')) AS previous, origin,
      pages.key = entry.key AND ${isAsAt(sql`entry.rev`)} AND NOT EXISTS (${laterDraft(importId)}) AS isUntouched
    FROM (
      SELECT key AS chosen, sum(size) OVER (ORDER BY key DESC) AS bytes_so_far FROM (
        SELECT key, coalesce(octet_length(previous), 0) AS size
        FROM imported WHERE import_id = ${importId} ORDER BY key DESC LIMIT ${PAGES_PER_STEP})
    ) CROSS JOIN imported AS entry ON import_id = ${importId} AND entry.key = chosen LEFT JOIN pages ON pages.id = page_id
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

    const earlier = await withoutDeletedImages(
      db,
      changed.map(({ previous }) => JSON.parse(previous as string) as PageInput),
    )
    const submissions = earlier.map(({ content }) => ({
      input: content,
      steps: [pathOf(content.path)],
    }))
    const notes = changed.flatMap(({ key, origin }, index) =>
      [
        ...(earlier[index]?.deleted ?? []).map(
          (id) => `The image ${id} was deleted meanwhile, and is left out`,
        ),
        ...(origin
          ? [
              `It has its content back, but stays here. Before the import it was at ${pathOf(origin)}`,
            ]
          : []),
      ].map((note) => ({ path: pathOf(key), note })),
    )
    const also = (): Sql[] => [forget(changed)]
    if (changed.length > 0) {
      await saveOnce(writer, submissions, {
        importing: true,
        lenient: true,
        verbatim: true,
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
    const wasTrashed = made.flatMap(({ id, origin }) => (origin === 'trash' ? id : []))
    if (doomed.length > 0) {
      await commit(writer, changeOf(doomed.map((record) => [record, undefined])), [
        stillTrue(made.map(({ key, id, rev }) => [key, id, rev])),
        conflictIf(sql`SELECT 1 FROM pages WHERE ${isDoomed} AND EXISTS (${laterDraft(importId)})`),
        ...copyToTrash(sql`${isDoomed} AND id IN ${among(wasTrashed)}`, sql`id`, writer.author),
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
    return {
      restored: changed.length,
      deleted: doomed.length,
      kept,
      notes,
      remaining: left?.count ?? 0,
    }
  })
}
