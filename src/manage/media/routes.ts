import * as v from 'valibot'
import { variantKeyOf } from '../../core/config/bindings.ts'
import { limits } from '../../core/config/limits.ts'
import { MediaFile } from '../../core/media/file.ts'
import { focusSchema } from '../../core/media/focus.ts'
import { Image } from '../../core/media/image.ts'
import { IMAGE_ID, isMediaId, parseId } from '../../core/media/names.ts'
import { replacedSchema } from '../../core/protocol/bulk.ts'
import { type Medium, mediumSchema, useSchema } from '../../core/protocol/pages.ts'
import { tags } from '../../core/schema/cache-tags.ts'
import { pathOf } from '../../core/url/path.ts'
import { refuseAny } from '../../core/utils/errors.ts'
import { formatTimestamp } from '../../core/utils/time.ts'
import { NO_CHANGE } from '../../db/change.ts'
import { commit } from '../../db/change-log.ts'
import type { HonoContext } from '../../serve/http/hono.ts'
import { sendFile } from '../../serve/media/send-file.ts'
import { noSuchImage, original } from '../../serve/media/send-image.ts'
import { replaceMedia } from '../pages/replace-media.ts'
import { type ApiContext, type Route, route } from '../route.ts'
import { flag } from '../route-schemas.ts'
import {
  deleteMedia,
  describeMedia,
  listMedia,
  type MediaRow,
  markRestricted,
  readMedia,
} from './library.ts'
import { lineSchema, receive, uploadSchema } from './receive-upload.ts'
import { readUsages } from './usages.ts'

const PER_PAGE = 100
/** A width that the library's block types ask for anyway. */
const THUMBNAIL_WIDTH = 400
const idSchema = v.pipe(v.string(), v.check(isMediaId, 'Expected the id of an image or a file'))

const AVIF_NOTE =
  'Most Cloudflare plans cannot resize AVIF, so visitors may get this image in full. JPEG, PNG and WebP can be resized.'

function toMedium({ env }: HonoContext, { focus, ...row }: MediaRow): Medium {
  if (!IMAGE_ID.test(row.id)) {
    const { url, type } = new MediaFile(row.id, row.name)
    return {
      ...row,
      url,
      type,
      thumbnail: '',
      width: 0,
      height: 0,
      created: formatTimestamp(row.created),
    }
  }
  const image = new Image(row.id, row.alt, env.IMAGES && variantKeyOf(env))
  const urls = { url: image.url, thumbnail: image.size(THUMBNAIL_WIDTH).url }
  return {
    ...row,
    ...(focus && { focus: JSON.parse(focus) }),
    ...parseId(row.id),
    ...urls,
    created: formatTimestamp(row.created),
  }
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
    summary: 'Uploads an image or another file',
    description:
      "Send the file as the body, or as the part `file` of a form. The response can be written into an image or file field as it is. `focus` is a focal point in JSON. `id`, `created` and `restricted` are for restoring a backup's file under its old id.",
    example: { query: { name: 'photo.jpg', alt: 'An oak table' } },
    query: v.object({ ...uploadSchema.entries, id: v.optional(idSchema), restricted: flag }),
    accepts: '*/*',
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
    summary: 'Lists the uploaded images and files, newest first',
    description:
      "It returns 100 at a time. Pass the response's `next` as `start` until it is null.",
    example: { query: { kind: 'image', unused: 'true' } },
    query: v.object({
      q: v.optional(v.string(), ''),
      kind: v.optional(v.picklist(['image', 'file'])),
      unused: flag,
      start: v.optional(v.pipe(v.string(), v.digits(), v.maxLength(9)), '0'),
    }),
    result: v.object({ media: v.array(mediumSchema), next: v.nullable(v.number()) }),
    async handle({ c, db, query }) {
      const start = Number(query.start)
      const rows = await listMedia(db, query, start, PER_PAGE + 1)
      const media = rows.slice(0, PER_PAGE).map((row) => toMedium(c, row))
      return { media, next: rows.length > PER_PAGE ? start + PER_PAGE : null }
    },
  }),
  route({
    method: 'GET',
    path: '/api/media/{id}/original',
    access: 'read',
    summary: 'Downloads the file as it was uploaded, with its metadata',
    returns: 'application/octet-stream',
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
    summary: 'Changes the name, alt text or focal point in the library',
    description:
      'Pages that already use the file keep their values. To update their name and focal point, replace the file with itself.',
    example: { body: { alt: 'An oak table', focus: { x: 0.5, y: 0.3 } } },
    body: v.strictObject({
      name: v.optional(v.pipe(lineSchema, v.trim(), v.nonEmpty('Required'))),
      alt: v.optional(lineSchema),
      focus: v.optional(focusSchema),
    }),
    result: mediumSchema,
    async handle(ctx) {
      const { c, db, body } = ctx
      const old = await named(ctx)
      const { name = old.name, alt = old.alt } = body
      const row = {
        ...old,
        name: IMAGE_ID.test(old.id) ? name : new MediaFile(old.id, name).name,
        alt,
        focus: body.focus ? JSON.stringify(body.focus) : old.focus,
      }
      await describeMedia(db, row)
      return toMedium(c, row)
    },
  }),
  route({
    method: 'GET',
    path: '/api/media/{id}/uses',
    access: 'read',
    summary: 'Lists the first 1,000 pages that use an image or a file',
    description: '`where` says whether the use is in the `page`, its `draft` or the `trash`.',
    result: v.object({ uses: v.array(useSchema) }),
    async handle(ctx) {
      const usages = await readUsages(ctx.db, (await named(ctx)).id, 0, limits.selectorResults)
      return { uses: usages.map(({ key, ...usage }) => ({ ...usage, path: pathOf(key) })) }
    },
  }),
  route({
    method: 'POST',
    path: '/api/media/{id}/replace',
    access: 'write',
    summary: 'Replaces an image or a file on up to 100 pages',
    description:
      "`with` is the id of the replacement. With the file's own id, the pages get its new name or focal point from the library. Pass the response's `next` as `after` until it is null.",
    example: { body: { with: '5d41402abc4b2a76b9719d911017c592-1600x900.jpg' } },
    body: v.strictObject({
      with: idSchema,
      formerFocus: v.optional(focusSchema),
      after: v.optional(v.pipe(v.number(), v.safeInteger()), 0),
    }),
    result: replacedSchema,
    async handle(ctx) {
      const { db, writer, body } = ctx
      const [old, [fresh]] = await Promise.all([named(ctx), readMedia(db, [body.with])])
      if (!fresh) throw noSuchImage()
      if (IMAGE_ID.test(old.id) !== IMAGE_ID.test(fresh.id))
        refuseAny([
          { path: 'with', message: 'Only an image can replace an image, and only a file a file' },
        ])
      return replaceMedia(writer, { old, fresh, formerFocus: body.formerFocus }, body.after)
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
