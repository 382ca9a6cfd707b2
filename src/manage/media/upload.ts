/** Decides under which id an uploaded file is stored. */

import { MediaFile } from '../../core/media/file.ts'
import { identify } from '../../core/media/identify.ts'
import { HttpError } from '../../core/utils/errors.ts'
import type { Database } from '../../db/database.ts'
import { inBucket } from '../../serve/media/bucket.ts'
import { addToLibrary, type MediaRow, readMedia, saveMedia } from './library.ts'
import type { Parts } from './stream-file.ts'
import { streamFile } from './stream-file.ts'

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

/** A file that is no image. With `wanted`, it has to be the one of that id. */
export async function saveFile(
  db: Database,
  bucket: R2Bucket | undefined,
  first: Uint8Array,
  rest: Parts,
  extension: string,
  details: Omit<Upload, 'file'>,
  wanted?: string,
): Promise<MediaRow> {
  const id = await streamFile(bucket, first, rest, extension)
  if (wanted && wanted !== id)
    throw new HttpError(422, `The file is damaged: it is not the one with the id ${wanted}`)
  const { bytes, name } = new MediaFile(id, details.name)
  return addToLibrary(db, { ...details, id, bytes, name })
}
