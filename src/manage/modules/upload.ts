import { limits, megabytes } from '../../core/config/limits.ts'
import { fileExtension } from '../../core/media/detect-file.ts'
import { OTHER_FILES } from '../../core/media/identify.ts'
import { HttpError } from '../../core/utils/errors.ts'
import type { Invocation } from '../../serve/invocation.ts'
import { inParts } from '../media/stream-file.ts'
import { saveFile, saveImage } from '../media/upload.ts'

/** `ctx.upload`. */
export async function upload(
  { db, env }: Invocation,
  file: Uint8Array,
  { name = '', alt = '' }: { name?: string; alt?: string } = {},
): Promise<{ id: string; alt: string }> {
  if (file.length > limits.uploadBytes)
    throw new HttpError(413, `An upload is at most ${megabytes(limits.uploadBytes)}`)
  const details = { name, alt, created: Date.now() }
  const extension = fileExtension(file, name)
  const parts = inParts(new Response(file).body)
  const { id } = extension
    ? await saveFile(
        db,
        env.MEDIA,
        (await parts.next()).value as Uint8Array,
        parts,
        extension,
        details,
      )
    : await saveImage(db, env.MEDIA, { ...details, file }, OTHER_FILES)
  return { id, alt }
}
