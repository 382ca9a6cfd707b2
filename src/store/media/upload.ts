/** Decides under which id an uploaded file is stored. */
import { identify } from '../../media/identify.ts'
import type { Database } from '../database/database.ts'
import { inBucket, type MediaRow, readMedia, saveMedia } from './media.ts'

export interface Upload extends Pick<MediaRow, 'name' | 'alt' | 'focus' | 'created'> {
  file: Uint8Array
}

export const saveUpload = (
  db: Database,
  bucket: R2Bucket | undefined,
  id: string,
  { file, ...details }: Upload,
): Promise<MediaRow> => saveMedia(db, bucket, { ...details, id, bytes: file.length }, file)

/** The library may have the same bytes under an id from a release that measured them otherwise. */
async function idInLibrary(
  db: Database,
  bucket: R2Bucket | undefined,
  id: string,
): Promise<string> {
  const prefix = id.slice(0, id.indexOf('-') + 1)
  // The delimiter leaves out variants.
  const { objects } = await inBucket(bucket, (r2) => r2.list({ prefix, delimiter: '/' }))
  const ids = objects.map(({ key }) => key)
  if (ids.includes(id)) return id
  const [older] = await readMedia(db, ids)
  return older?.id ?? id
}

export const saveImage = async (
  db: Database,
  bucket: R2Bucket | undefined,
  upload: Upload,
  others?: string,
): Promise<MediaRow> =>
  saveUpload(db, bucket, await idInLibrary(db, bucket, await identify(upload.file, others)), upload)
