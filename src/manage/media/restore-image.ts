import { extensionOf, hashOf } from '../../core/media/identify.ts'
import { HttpError } from '../../core/utils/errors.ts'
import { inBucket } from '../../serve/media/bucket.ts'
import type { ApiContext } from '../route.ts'
import { type MediaRow, readMedia } from './library.ts'
import { saveUpload, type Upload } from './upload.ts'

/** Pages in a backup name an image by its id, so it keeps that one, even if cut short or measured wrong. */
export async function restoreImage(ctx: ApiContext, id: string, upload: Upload): Promise<MediaRow> {
  const { c, db, caller } = ctx
  const extension = extensionOf(upload.file)
  if (!id.endsWith(`.${extension}`))
    throw new HttpError(415, `The file is a ${extension.toUpperCase()} image, which ${id} is not`)
  if (id.startsWith(await hashOf(upload.file))) return saveUpload(db, c.env.MEDIA, id, upload)

  // A backup that was read from /media/ has the files without their metadata.
  if (caller.scope !== 'admin')
    throw new HttpError(
      403,
      `The file does not have the hash in ${id}, so this needs the permission "admin"`,
    )
  const stored = await inBucket(c.env.MEDIA, async (r2) => (await r2.get(id))?.bytes())
  if (!stored) return saveUpload(db, c.env.MEDIA, id, upload)
  // The stored file wins, but may lack its entry in the library.
  const [row] = await readMedia(db, [id])
  return row ?? saveUpload(db, c.env.MEDIA, id, { ...upload, file: stored })
}
