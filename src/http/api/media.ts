import * as v from 'valibot'
import { tags } from '../../content/tags.ts'
import { limits } from '../../limits.ts'
import { identify } from '../../media/identify.ts'
import { parseId } from '../../media/names.ts'
import { Refusal } from '../../refusal.ts'
import { formatMoment, momentSchema, parseMoment, textSchema } from '../../schema/values.ts'
import { commit } from '../../store/change-log.ts'
import {
  deleteMedia,
  describeMedia,
  listMedia,
  type MediaRow,
  readMedia,
  saveMedia,
} from '../../store/media.ts'
import type { App, Call } from '../bindings.ts'
import { readBytes, readJson, validated } from '../body.ts'
import type { Runtime } from '../runtime.ts'

const PER_PAGE = 100
const lineSchema = v.pipe(textSchema, v.maxLength(limits.titleLength))
export const uploadSchema = v.object({
  name: v.optional(lineSchema, ''),
  alt: v.optional(lineSchema, ''),
  created: v.optional(momentSchema),
})
export const altSchema = v.strictObject({ alt: lineSchema })

export interface MediaDocument extends Omit<MediaRow, 'created'> {
  url: string
  type: string
  width: number
  height: number
  created: string
}

const toDocument = (row: MediaRow): MediaDocument => ({
  ...row,
  ...parseId(row.id),
  url: `/media/${row.id}`,
  created: formatMoment(row.created),
})

/** The file is the body, with `name` and `alt` in the query; or all three are parts of a form. */
async function readUpload(c: Call): Promise<[file: Uint8Array, details: unknown]> {
  const body = await readBytes(c.req.raw, limits.uploadBytes, 'An upload')
  const type = c.req.header('Content-Type') ?? ''
  if (!type.startsWith('multipart/form-data')) return [body, c.req.query()]
  const form = await new Response(body, { headers: { 'Content-Type': type } })
    .formData()
    .catch(() => undefined)
  const file = form?.get('file')
  if (!(file instanceof File)) throw new Refusal(400, 'Expected a form with a part named "file"')
  return [await file.bytes(), { name: file.name, alt: form?.get('alt') ?? undefined }]
}

export function mediaRoutes(app: App, runtime: Runtime): void {
  async function named(c: Call): Promise<MediaRow> {
    const [row] = await readMedia(runtime.database(c.env), [c.req.param('id') ?? ''])
    if (!row) throw new Refusal(404, 'There is no such image')
    return row
  }

  app.post('/media', async (c) => {
    const [file, details] = await readUpload(c)
    const { name, alt, created } = validated(uploadSchema, details)
    const row = {
      id: await identify(file),
      name,
      alt,
      bytes: file.length,
      created: created ? parseMoment(created) : Date.now(),
    }
    return c.json(toDocument(await saveMedia(runtime.database(c.env), c.env.MEDIA, row, file)), 201)
  })

  app.get('/media', async (c) => {
    const start = Math.max(Number(c.req.query('start')) | 0, 0)
    const rows = await listMedia(
      runtime.database(c.env),
      c.req.query('q') ?? '',
      start,
      PER_PAGE + 1,
    )
    return c.json({
      media: rows.slice(0, PER_PAGE).map(toDocument),
      next: rows.length > PER_PAGE ? start + PER_PAGE : null,
    })
  })

  app.patch('/media/:id', async (c) => {
    const { alt } = validated(altSchema, await readJson(c.req.raw, limits.documentBytes, 'A patch'))
    const row = await named(c)
    await describeMedia(runtime.database(c.env), row, alt)
    return c.json(toDocument({ ...row, alt }))
  })

  app.delete('/media/:id', async (c) => {
    const { id } = await named(c)
    const writer = runtime.writer(c)
    await deleteMedia(writer.db, c.env.MEDIA, id)
    await commit(
      writer,
      { tags: [tags.image(id)], prefixes: [], paths: [`/media/${id}`], everything: false },
      [],
    )
    return c.body(null, 204)
  })
}
