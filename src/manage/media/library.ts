import { IMAGE_ID, parseId } from '../../core/media/names.ts'
import { fold } from '../../core/search/words.ts'
import { pathOf } from '../../core/url/path.ts'
import { HttpError } from '../../core/utils/errors.ts'
import { inArray, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import { inBucket } from '../../serve/media/bucket.ts'
import { isUnused, readUsages } from './usages.ts'

export interface MediaRow {
  id: string
  name: string
  /** What the editor offers as alt text when the image is placed. */
  alt: string
  /** The same for its focal point, as JSON. */
  focus?: string | null
  bytes: number
  created: number
}

const COLUMNS = sql`id, name, alt, focus, bytes, created`

/** The file goes first, so that a row never names what is not there. The same bytes again change nothing. */
export async function saveMedia(
  db: Database,
  bucket: R2Bucket | undefined,
  row: MediaRow,
  file: Uint8Array,
): Promise<MediaRow> {
  await inBucket(bucket, (r2) =>
    r2.put(row.id, file, { httpMetadata: { contentType: parseId(row.id).type } }),
  )
  return addToLibrary(db, row)
}

export async function addToLibrary(
  db: Database,
  { id, name, alt, focus = null, bytes, created }: MediaRow,
): Promise<MediaRow> {
  const [, [saved]] = await db.write([
    sql`INSERT OR IGNORE INTO media (${COLUMNS}, words) VALUES (${id}, ${name}, ${alt}, ${focus}, ${bytes}, ${created}, ${fold(`${name} ${alt}`)})`,
    sql<MediaRow>`SELECT ${COLUMNS} FROM media WHERE id = ${id}`,
  ])
  return saved as MediaRow
}

/** For what a backup brings before the restricted pages that use it. */
export const markRestricted = (db: Database, id: string): Promise<unknown> =>
  db.write([sql`UPDATE media SET was_restricted = 1 WHERE id = ${id}`])

export const readMedia = (db: Database, ids: readonly string[]): Promise<MediaRow[]> =>
  ids.length === 0
    ? Promise.resolve([])
    : db.read(sql`SELECT ${COLUMNS} FROM media WHERE id IN ${inArray(ids)}`)

/** The newest first. Only an image's id has an `x` in its size. */
export const listMedia = (
  db: Database,
  { kind, q: text, unused }: { kind?: 'image' | 'file'; q: string; unused: boolean },
  start: number,
  limit: number,
): Promise<MediaRow[]> =>
  db.read(
    sql`SELECT ${COLUMNS} FROM media WHERE (instr(words, ${fold(text)}) > 0 OR instr(name || ' ' || alt, ${text}) > 0 OR ${text} = '')
      AND coalesce(${kind ?? null} = iif(id GLOB '*x*.*', 'image', 'file'), true) AND ${unused ? isUnused(sql`media.id`) : sql`true`} ORDER BY rowid DESC LIMIT ${limit} OFFSET ${start}`,
  )

export async function describeMedia(
  db: Database,
  { id, name, alt, focus = null }: MediaRow,
): Promise<void> {
  await db.write([
    sql`UPDATE media SET name = ${name}, alt = ${alt}, focus = ${focus}, words = ${fold(`${name} ${alt}`)} WHERE id = ${id}`,
  ])
}

/** Refuses while a page, a draft or the trash has the image.  */
export async function deleteMedia(
  db: Database,
  bucket: R2Bucket | undefined,
  id: string,
): Promise<void> {
  const [user] = await readUsages(db, id, 0, 1)
  if (user)
    throw new HttpError(
      409,
      `The page ${pathOf(user.key)} still shows this ${IMAGE_ID.test(id) ? 'image' : 'file'}`,
    )
  await db.write([sql`DELETE FROM media WHERE id = ${id}`])
  await deleteObjects(bucket, id)
}

/** The file with its variants. */
export const deleteObjects = (bucket: R2Bucket | undefined, id: string): Promise<void> =>
  inBucket(bucket, async (r2) =>
    r2.delete((await r2.list({ prefix: id })).objects.map(({ key }) => key)),
  )
