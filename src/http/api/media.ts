import * as v from 'valibot'
import { variantKeyOf } from '../../config/bindings.ts'
import { limits } from '../../config/limits.ts'
import { Image } from '../../media/image.ts'
import { IMAGE_ID, parseId } from '../../media/names.ts'
import { type Medium, mediumSchema } from '../../protocol/pages.ts'
import { tags } from '../../schema/cache-tags.ts'
import { validated } from '../../schema/validation.ts'
import { NO_CHANGE } from '../../store/database/change.ts'
import { commit } from '../../store/database/change-log.ts'
import {
  deleteMedia,
  describeMedia,
  listMedia,
  type MediaRow,
  readMedia,
} from '../../store/media/media.ts'
import { saveImage } from '../../store/media/upload.ts'
import { HttpError } from '../../utils/errors.ts'
import { textSchema } from '../../utils/json.ts'
import { formatMoment, momentSchema, parseMoment } from '../../utils/time.ts'
import { readBytes } from '../body.ts'
import type { HonoContext } from '../hono.ts'
import { noSuchImage, original } from '../media.ts'
import { type ApiContext, type Route, route } from '../route.ts'
import { restoreImage } from './restore-image.ts'

const PER_PAGE = 100
/** A width that the library's plugins ask for anyway. */
const THUMBNAIL_WIDTH = 400
const lineSchema = v.pipe(textSchema, v.maxLength(limits.titleLength))
const uploadSchema = v.object({
  name: v.optional(lineSchema, ''),
  alt: v.optional(lineSchema, ''),
  created: v.optional(momentSchema),
})
const idSchema = v.pipe(v.string(), v.regex(IMAGE_ID, 'Expected the id of an image'))

function toMedium({ env }: HonoContext, row: MediaRow): Medium {
  const image = new Image(row.id, row.alt, env.IMAGES && variantKeyOf(env))
  const urls = { url: image.url, thumbnail: image.size(THUMBNAIL_WIDTH).url }
  return { ...row, ...parseId(row.id), ...urls, created: formatMoment(row.created) }
}

/** The file is the body, with `name` and `alt` in the query; or all three are parts of a form. */
async function readUpload(c: HonoContext): Promise<[file: Uint8Array, details: unknown]> {
  const body = await readBytes(c.req.raw, limits.uploadBytes, 'An upload')
  const type = c.req.header('Content-Type') ?? ''
  if (!type.startsWith('multipart/form-data')) return [body, c.req.query()]
  const form = await new Response(body, { headers: { 'Content-Type': type } })
    .formData()
    .catch(() => undefined)
  const file = form?.get('file')
  if (!(file instanceof File)) throw new HttpError(400, 'Expected a form with a part named "file"')
  return [await file.bytes(), { name: file.name, alt: form?.get('alt') ?? undefined }]
}

async function named({ c, db }: ApiContext): Promise<MediaRow> {
  const [row] = await readMedia(db, [c.req.param('id') ?? ''])
  if (!row) throw noSuchImage()
  return row
}

export const mediaRoutes = (): Route[] => [
  route({
    method: 'POST',
    path: '/api/media',
    access: 'write',
    summary:
      'Uploads an image: as the body, or as the part "file" of a form. With "id", restores one under that id.',
    query: v.object({ ...uploadSchema.entries, id: v.optional(idSchema) }),
    takes: 'image/*',
    result: mediumSchema,
    status: 201,
    async handle(ctx) {
      const { c, query } = ctx
      const [file, details] = await readUpload(c)
      const { name, alt, created } = validated(uploadSchema, details)
      const time = created ? parseMoment(created) : Date.now()
      const upload = { file, name, alt, created: time }
      const row = query.id
        ? restoreImage(ctx, query.id, upload)
        : saveImage(ctx.db, c.env.MEDIA, upload)
      return toMedium(c, await row)
    },
  }),
  route({
    method: 'GET',
    path: '/api/media',
    access: 'read',
    summary: 'Uploaded images, the newest first. Pass "next" as "start" for more.',
    query: v.object({
      q: v.optional(v.string(), ''),
      start: v.optional(v.pipe(v.string(), v.digits(), v.maxLength(9)), '0'),
    }),
    result: v.object({ media: v.array(mediumSchema), next: v.nullable(v.number()) }),
    async handle({ c, db, query }) {
      const start = Number(query.start)
      const rows = await listMedia(db, query.q, start, PER_PAGE + 1)
      const media = rows.slice(0, PER_PAGE).map((row) => toMedium(c, row))
      return { media, next: rows.length > PER_PAGE ? start + PER_PAGE : null }
    },
  }),
  route({
    method: 'GET',
    path: '/api/media/{id}/original',
    access: 'read',
    summary: 'The file as it was uploaded, with its metadata',
    gives: 'application/octet-stream',
    async handle(ctx) {
      const { id } = await named(ctx)
      const { body } = await original(ctx.c.env, id)
      // Only ever a download: an SVG that was shown here would have the editor's origin.
      const headers = {
        'Content-Type': 'application/octet-stream',
        'Content-Disposition': `attachment; filename="${id}"`,
        'Content-Security-Policy': "sandbox; default-src 'none'",
        'X-Content-Type-Options': 'nosniff',
      }
      return new Response(body, { headers })
    },
  }),
  route({
    method: 'PATCH',
    path: '/api/media/{id}',
    access: 'write',
    summary: 'Changes the alt text that the editor offers for an image',
    body: v.strictObject({ alt: lineSchema }),
    result: mediumSchema,
    async handle(ctx) {
      const { c, db, body } = ctx
      const row = await named(ctx)
      await describeMedia(db, row, body.alt)
      return toMedium(c, { ...row, ...body })
    },
  }),
  route({
    method: 'DELETE',
    path: '/api/media/{id}',
    access: 'write',
    summary: 'Deletes an image that no page shows',
    async handle(ctx) {
      const { c, db, writer } = ctx
      const { id } = await named(ctx)
      await deleteMedia(db, c.env.MEDIA, id)
      await commit(writer, { ...NO_CHANGE, tags: [tags.image(id)], paths: [`/media/${id}`] }, [])
    },
  }),
]
