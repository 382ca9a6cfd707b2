import * as v from 'valibot'
import { variantKeyOf } from '../../config/bindings.ts'
import { MediaFile } from '../../media/file.ts'
import { Image } from '../../media/image.ts'
import { IMAGE_ID, isMediaId, parseId } from '../../media/names.ts'
import { type Medium, mediumSchema } from '../../protocol/pages.ts'
import { tags } from '../../schema/cache-tags.ts'
import { NO_CHANGE } from '../../store/database/change.ts'
import { commit } from '../../store/database/change-log.ts'
import {
  deleteMedia,
  describeMedia,
  listMedia,
  type MediaRow,
  markRestricted,
  readMedia,
} from '../../store/media/media.ts'
import { formatMoment } from '../../utils/time.ts'
import type { HonoContext } from '../hono.ts'
import { sendFile } from '../media/send-file.ts'
import { noSuchImage, original } from '../media/send-image.ts'
import { type ApiContext, type Route, route } from '../route.ts'
import { flag } from './document.ts'
import { lineSchema, receive, uploadSchema } from './upload.ts'

const PER_PAGE = 100
/** A width that the library's plugins ask for anyway. */
const THUMBNAIL_WIDTH = 400
const idSchema = v.pipe(v.string(), v.check(isMediaId, 'Expected the id of an image or a file'))

const AVIF_NOTE =
  'Most Cloudflare plans cannot resize AVIF, so visitors may get this image in full. JPEG, PNG and WebP can be resized.'

function toMedium({ env }: HonoContext, row: MediaRow): Medium {
  if (!IMAGE_ID.test(row.id)) {
    const { url, type } = new MediaFile(row.id, row.name)
    return {
      ...row,
      url,
      type,
      thumbnail: '',
      width: 0,
      height: 0,
      created: formatMoment(row.created),
    }
  }
  const image = new Image(row.id, row.alt, env.IMAGES && variantKeyOf(env))
  const urls = { url: image.url, thumbnail: image.size(THUMBNAIL_WIDTH).url }
  return { ...row, ...parseId(row.id), ...urls, created: formatMoment(row.created) }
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
      'Uploads an image or another file: as the body, or as the part "file" of a form. With "id", restores one under that id.',
    query: v.object({ ...uploadSchema.entries, id: v.optional(idSchema), restricted: flag }),
    takes: '*/*',
    result: mediumSchema,
    status: 201,
    async handle(ctx) {
      const { c, db, query } = ctx
      const row = await receive(ctx, query.id)
      if (query.restricted) await markRestricted(db, row.id)
      return { ...toMedium(c, row), ...(row.id.endsWith('.avif') && { notes: [AVIF_NOTE] }) }
    },
  }),
  route({
    method: 'GET',
    path: '/api/media',
    access: 'read',
    summary: 'Uploaded images and files, the newest first. Pass "next" as "start" for more.',
    query: v.object({
      q: v.optional(v.string(), ''),
      kind: v.optional(v.picklist(['image', 'file'])),
      start: v.optional(v.pipe(v.string(), v.digits(), v.maxLength(9)), '0'),
    }),
    result: v.object({ media: v.array(mediumSchema), next: v.nullable(v.number()) }),
    async handle({ c, db, query }) {
      const start = Number(query.start)
      const rows = await listMedia(db, query.kind, query.q, start, PER_PAGE + 1)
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
      const row = await named(ctx)
      const { id } = row
      if (!IMAGE_ID.test(id)) return sendFile(ctx.c, row, {})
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
    summary: 'Deletes an image or a file that no page shows',
    async handle(ctx) {
      const { c, db, writer } = ctx
      const { id } = await named(ctx)
      await deleteMedia(db, c.env.MEDIA, id)
      await commit(writer, { ...NO_CHANGE, tags: [tags.image(id)], paths: [`/media/${id}`] }, [])
    },
  }),
]
