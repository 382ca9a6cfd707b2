/** A file that is no image: with its name, in ranges, and never as something that a browser would run. */

import { MediaFile } from '../../core/media/file.ts'
import { HttpError } from '../../core/utils/errors.ts'
import { listsTag } from '../http/entity-tags.ts'
import type { HonoContext } from '../http/hono.ts'
import { inBucket } from './bucket.ts'

function disposition({ name, type }: MediaFile): string {
  const encoded = encodeURIComponent(name).replace(
    /['()*]/g,
    (char) => `%${char.charCodeAt(0).toString(16)}`,
  )
  // A PDF can have scripts, so only what plays is shown in place.
  return `${/^(audio|video)/.test(type) ? 'inline' : 'attachment'}; filename="${name.replace(/[^ -~]|["%\\]/gu, '_')}"; filename*=UTF-8''${encoded}`
}

/** Undefined for the whole file, as for several ranges. The length is not positive where it lies past the end. */
function rangeIn(header: string, size: number): { offset: number; length: number } | undefined {
  const [, from = '', to = ''] = /^bytes=(\d*)-(\d*)$/i.exec(header) ?? []
  if (!(from || to) || (to && Number(from) > Number(to))) return undefined
  const offset = from ? Number(from) : Math.max(size - Number(to), 0)
  return { offset, length: (from && to ? Math.min(Number(to) + 1, size) : size) - offset }
}

export async function sendFile(
  c: HonoContext,
  { id, name, created }: { id: string; name: string; created: number },
  caching: Record<string, string>,
): Promise<Response> {
  const file = new MediaFile(id, name)
  const [etag, modified] = [`"${id}"`, new Date(created).toUTCString()]
  const headers: Record<string, string> = {
    ...caching,
    'Content-Type': file.type,
    'Content-Disposition': disposition(file),
    'Content-Security-Policy': "sandbox allow-downloads; default-src 'none'; media-src 'self'",
    'X-Content-Type-Options': 'nosniff',
    'Accept-Ranges': 'bytes',
    'Last-Modified': modified,
    ETag: etag,
  }
  const {
    'if-none-match': known,
    'if-modified-since': since = '',
    'if-range': begun = etag,
    range: asked = '',
  } = c.req.header()
  if (known ? listsTag(known, etag) : Date.parse(since) >= Date.parse(modified))
    return new Response(null, { status: 304, headers })

  const range = [etag, modified].includes(begun) ? rangeIn(asked, file.bytes) : undefined
  if (range && range.length <= 0)
    return new Response(null, {
      status: 416,
      headers: { 'Content-Range': `bytes */${file.bytes}` },
    })
  if (range)
    headers['Content-Range'] =
      `bytes ${range.offset}-${range.offset + range.length - 1}/${file.bytes}`
  headers['Content-Length'] = String(range?.length ?? file.bytes)

  const object = await inBucket(c.env.MEDIA, (r2) =>
    c.req.method === 'HEAD' ? r2.head(id) : r2.get(id, { range }),
  )
  if (!object) throw new HttpError(404, 'There is no such file')
  return new Response((object as Partial<R2ObjectBody>).body, {
    status: range ? 206 : 200,
    headers,
  })
}
