/** `POST /api/media`: tells an image from another file by its content, and stores it. */

import * as v from 'valibot'
import { limits, megabytes } from '../../core/config/limits.ts'
import { fileExtension } from '../../core/media/detect-file.ts'
import { focusSchema } from '../../core/media/focus.ts'
import { OTHER_FILES } from '../../core/media/identify.ts'
import { validated } from '../../core/schema/validation.ts'
import { concatBytes } from '../../core/utils/bytes.ts'
import { HttpError } from '../../core/utils/errors.ts'
import { textSchema } from '../../core/utils/json.ts'
import { parseTimestamp, timestampSchema } from '../../core/utils/time.ts'
import { readBytes } from '../../serve/http/body.ts'
import type { HonoContext } from '../../serve/http/hono.ts'
import type { ApiContext } from '../route.ts'
import type { MediaRow } from './library.ts'
import { restoreImage } from './restore-image.ts'
import type { Parts } from './stream-file.ts'
import { fileTooLarge, inParts, PART_BYTES } from './stream-file.ts'
import { saveFile, saveImage } from './upload.ts'

export const lineSchema = v.pipe(textSchema, v.maxLength(limits.titleLength))

export const uploadSchema = v.object({
  name: v.optional(lineSchema, ''),
  alt: v.optional(lineSchema, ''),
  created: v.optional(timestampSchema),
  /** As JSON. */
  focus: v.optional(v.pipe(v.string(), v.parseJson(), focusSchema, v.stringifyJson())),
})

/** The file is the body, with `name` and `alt` in the query; or all three are parts of a form, which is held in memory. */
async function readUpload(
  c: HonoContext,
): Promise<[file: ReadableStream | null, details: unknown]> {
  const type = c.req.header('Content-Type') ?? ''
  if (!type.startsWith('multipart/form-data')) {
    if (Number(c.req.header('Content-Length')) > limits.fileBytes) throw fileTooLarge()
    return [c.req.raw.body, c.req.query()]
  }
  const body = await readBytes(
    c.req.raw,
    limits.uploadBytes,
    'Unless the file is the body itself, an upload',
  )
  const form = await new Response(body, { headers: { 'Content-Type': type } })
    .formData()
    .catch(() => undefined)
  const file = form?.get('file')
  if (!(file instanceof File)) throw new HttpError(400, 'Expected a form with a part named "file"')
  return [file.stream(), { name: file.name, alt: form?.get('alt') ?? undefined }]
}

async function wholeImage(first: Uint8Array, rest: Parts): Promise<Uint8Array> {
  const parts = [first.slice()]
  for await (const part of rest) {
    if (parts.push(part.slice()) > limits.uploadBytes / PART_BYTES)
      throw new HttpError(413, `An image is at most ${megabytes(limits.uploadBytes)}`)
  }
  return concatBytes(parts)
}

/** With `wanted`, it restores a backup's file under that id. */
export async function receive(ctx: ApiContext, wanted: string | undefined): Promise<MediaRow> {
  const { c, db } = ctx
  const [body, given] = await readUpload(c)
  const { name, alt, focus, created } = validated(uploadSchema, given)
  const details = { name, alt, focus, created: created ? parseTimestamp(created) : Date.now() }
  const parts = inParts(body)
  const first = (await parts.next()).value as Uint8Array
  const extension = fileExtension(first, wanted ?? name)
  if (!extension) {
    const upload = { ...details, file: await wholeImage(first, parts) }
    return wanted
      ? restoreImage(ctx, wanted, upload)
      : saveImage(db, c.env.MEDIA, upload, OTHER_FILES)
  }
  return saveFile(db, c.env.MEDIA, first, parts, extension, details, wanted)
}
