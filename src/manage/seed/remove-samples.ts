/** Removing the samples is the undo of their import, and then of their uploads. */

import type { RemovedSamples, Samples } from '../../core/protocol/seed.ts'
import { tags } from '../../core/schema/cache-tags.ts'
import { pathOf } from '../../core/url/path.ts'
import { inArray, sql } from '../../core/utils/sql.ts'
import { NO_CHANGE } from '../../db/change.ts'
import { commit, type WriteContext } from '../../db/change-log.ts'
import type { Database } from '../../db/database.ts'
import { conflictIf } from '../../db/transaction.ts'
import { SAMPLES_IMPORT } from '../imports/imports.ts'
import { type Spared, undoImport } from '../imports/undo-import.ts'
import { deleteObjects } from '../media/library.ts'
import { isUnused } from '../media/usages.ts'
import { indexedLinks } from './dependents.ts'
import { planRemoval, type Removal, type Sample } from './plan-removal.ts'
import { prepareUnlinking } from './unlink.ts'

/** Each takes two calls to R2. */
const FILES_PER_STEP = 10

export async function describeSamples(db: Database): Promise<Samples> {
  const { samples, kept, lostLinks } = await planRemoval(db)
  const leaving = samples.filter(({ id }) => !kept.has(id))
  const files = await db.read(sql`
    SELECT 1 FROM sample_media CROSS JOIN media USING (id)
    WHERE ${isUnused(
      sql`media.id`,
      leaving.map(({ id }) => id),
    )}`)
  const byId = new Map(samples.map((sample) => [sample.id, sample]))
  const describe = ({ id, key, title }: Sample): Samples['deleted'][number] => ({
    id,
    path: pathOf(key),
    title,
  })
  return {
    deleted: leaving.filter(({ isNew }) => isNew).map(describe),
    restored: leaving.filter(({ isNew }) => !isNew).map(describe),
    // In this order, each comes after the page that keeps it.
    kept: Array.from(kept, ([id, reason]) => ({
      ...describe(byId.get(id) as Sample),
      reason,
      lostLinks: lostLinks.get(id) ?? [],
    })),
    media: files.length,
  }
}

/** An undo knows a page by its path, so the record follows those that have another by now. */
async function followMoves(db: Database, samples: readonly Sample[]): Promise<void> {
  const moved = samples.filter(({ key, importedKey }) => key !== importedKey)
  if (moved.length === 0) return
  await db.write([
    sql`UPDATE OR IGNORE imported SET key = moved.value ->> 1, previous = json_set(previous, '$.path', moved.value ->> 1)
      FROM ${inArray(moved.map(({ id, key }) => [id, key]))} AS moved
      WHERE import_id = ${SAMPLES_IMPORT} AND page_id = moved.value ->> 0`,
  ])
}

async function spare(db: Database, { samples, kept }: Removal, planned: number): Promise<Spared> {
  const leaving = samples.filter(({ id }) => !kept.has(id))
  await followMoves(db, leaving)
  return {
    reasons: kept,
    guards: [
      conflictIf(sql`SELECT 1 FROM drafts WHERE saved > ${planned}`),
      conflictIf(sql`SELECT 1 FROM (${indexedLinks(leaving.filter(({ isNew }) => isNew))})
        WHERE page_id NOT IN ${inArray(samples.map(({ id }) => id))}`),
    ],
  }
}

/** A file's record goes last, so that a step which fails is done again. */
async function removeMedia(
  writer: WriteContext,
  bucket: R2Bucket | undefined,
): Promise<Pick<RemovedSamples, 'media' | 'remaining'>> {
  const { db } = writer
  const all = await db.read(sql<{ id: string }>`SELECT id FROM sample_media ORDER BY id`)
  const ids = all.slice(0, FILES_PER_STEP).map(({ id }) => id)
  if (ids.length === 0) return { media: 0, remaining: 0 }
  const [deleted, rows] = await db.write([
    sql`DELETE FROM media WHERE id IN ${inArray(ids)} AND ${isUnused(sql`media.id`)} RETURNING id`,
    sql<{ value: string }>`
      SELECT value FROM ${inArray(ids)} WHERE value NOT IN (SELECT id FROM media)`,
  ])
  const gone = rows.map(({ value }) => value)
  for (const id of gone) await deleteObjects(bucket, id)
  await commit(
    writer,
    { ...NO_CHANGE, tags: gone.map(tags.image), paths: gone.map((id) => `/media/${id}`) },
    [sql`DELETE FROM sample_media WHERE id IN ${inArray(ids)}`],
  )
  return { media: deleted.length, remaining: all.length - ids.length }
}

const NOTHING = { restored: 0, deleted: 0, kept: [], notes: [], media: 0, remaining: 0 }

/** Removes some of them. It is called until none remain. */
export async function removeSamples(
  writer: WriteContext,
  bucket: R2Bucket | undefined,
): Promise<RemovedSamples> {
  const { db } = writer
  const [row] = await db.read(sql<{ hasPages: number; files: number }>`
    SELECT state <> 'undone' OR EXISTS (SELECT 1 FROM imported WHERE import_id = id) AS hasPages,
      (SELECT count(*) FROM sample_media) AS files
    FROM imports WHERE id = ${SAMPLES_IMPORT}`)
  if (!row) return NOTHING
  if (!row.hasPages) return { ...NOTHING, ...(await removeMedia(writer, bucket)) }
  let unlink = async (): Promise<RemovedSamples['notes']> => []
  const undone = await undoImport(writer, SAMPLES_IMPORT, async () => {
    const planned = Date.now()
    const plan = await planRemoval(db)
    unlink = await prepareUnlinking(writer, plan)
    return spare(db, plan, planned)
  })
  undone.notes.push(...(await unlink()))
  return { ...undone, media: 0, remaining: undone.remaining + row.files }
}
