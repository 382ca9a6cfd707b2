/** Decides under which id an uploaded file is stored. */
import { endingOf, hashOf, identify } from '../../media/identify.ts'
import { inBucket, type MediaRow, readMedia, saveMedia } from '../../store/media/media.ts'
import { HttpError } from '../../utils/errors.ts'
import type { ApiContext } from '../route.ts'

interface Upload extends Pick<MediaRow, 'name' | 'alt' | 'created'> {
  file: Uint8Array
}

const save = ({ c, db }: ApiContext, id: string, { file, ...details }: Upload): Promise<MediaRow> =>
  saveMedia(db, c.env.MEDIA, { ...details, id, bytes: file.length }, file)

/** The library may have the same bytes under an id from a release that measured them otherwise. */
async function idInLibrary({ c, db }: ApiContext, id: string): Promise<string> {
  const prefix = id.slice(0, id.indexOf('-') + 1)
  // The delimiter leaves out variants.
  const { objects } = await inBucket(c.env.MEDIA, (r2) => r2.list({ prefix, delimiter: '/' }))
  const ids = objects.map(({ key }) => key)
  if (ids.includes(id)) return id
  const [older] = await readMedia(db, ids)
  return older?.id ?? id
}

export const saveImage = async (ctx: ApiContext, upload: Upload): Promise<MediaRow> =>
  save(ctx, await idInLibrary(ctx, await identify(upload.file)), upload)

/** Pages in a backup name an image by its id, so it keeps that one, even if cut short or measured wrong. */
export async function restoreImage(ctx: ApiContext, id: string, upload: Upload): Promise<MediaRow> {
  const { c, db, caller } = ctx
  const ending = endingOf(upload.file)
  if (!id.endsWith(`.${ending}`))
    throw new HttpError(415, `The file is a ${ending.toUpperCase()} image, which ${id} is not`)
  if (id.startsWith(await hashOf(upload.file))) return save(ctx, id, upload)

  // A backup that was read from /media/ has the files without their metadata.
  if (caller.scope !== 'admin')
    throw new HttpError(
      403,
      `The file does not have the hash in ${id}, so this needs the permission "admin"`,
    )
  const stored = await inBucket(c.env.MEDIA, async (r2) => (await r2.get(id))?.bytes())
  if (!stored) return save(ctx, id, upload)
  // The stored file wins, but may lack its entry in the library.
  const [row] = await readMedia(db, [id])
  return row ?? save(ctx, id, { ...upload, file: stored })
}
