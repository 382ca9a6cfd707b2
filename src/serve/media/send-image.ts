import { type Bindings, variantKeyOf } from '../../core/config/bindings.ts'
import type { Focus } from '../../core/media/names.ts'
import { parseId, VARIANT, variantName } from '../../core/media/names.ts'
import { strip } from '../../core/media/strip.ts'
import { HttpError } from '../../core/utils/errors.ts'
import { timing } from '../cache/timing.ts'
import { listsTag } from '../http/entity-tags.ts'
import type { HonoContext } from '../http/hono.ts'
import { sameSecret } from '../http/secrets.ts'
import type { Admission } from './access.ts'
import { inBucket } from './bucket.ts'

const FOREVER = 'public, max-age=31536000, immutable'
/** For an original that stands in for a variant, which may be possible again soon. */
const BRIEFLY = 'public, max-age=300'
/** Part of each ETag. Raise it when `strip` takes out more, so that no copy from before is confirmed. */
const STRIP_VERSION = 1

const etagOf = (name: string): string => `"${name}-s${STRIP_VERSION}"`

const isKnown = (c: HonoContext, name: string): boolean =>
  listsTag(c.req.header('If-None-Match') ?? '', etagOf(name))

const needsBody = (c: HonoContext, name: string): boolean =>
  c.req.method !== 'HEAD' && !isKnown(c, name)

interface ImageFile {
  /** The last part of its URL. */
  name: string
  type: string
  /** As stored, with its metadata. Undefined where the answer has no body. */
  bytes: Uint8Array | undefined
}

function stripped(bytes: Uint8Array, type: string): Blob {
  const body = new Blob(strip(bytes, type))
  if (body.size > 0) return body
  throw new HttpError(422, 'The image is too damaged to be served without its metadata')
}

function cachingOf({ tags, at }: Admission, lifetime: string): Record<string, string> {
  if (!tags) return { 'Cache-Control': 'no-store' }
  // A restriction, and its purge, may have come since D1 was asked.
  const isLate = Date.now() - at > timing.offer
  return {
    'Cache-Control': lifetime,
    'Cache-Tag': tags.join(),
    ...(isLate && { 'CDN-Cache-Control': 'no-store' }),
  }
}

function send(
  c: HonoContext,
  { name, type, bytes }: ImageFile,
  admission: Admission,
  lifetime = FOREVER,
): Response {
  const headers = {
    ...cachingOf(admission, lifetime),
    'Content-Type': type,
    ETag: etagOf(name),
    'X-Content-Type-Options': 'nosniff',
    // An SVG that is opened by itself gets no script, and an origin of its own.
    'Content-Security-Policy':
      "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:",
  }
  const body = bytes && needsBody(c, name) ? stripped(bytes, type) : null
  return new Response(body, { status: isKnown(c, name) ? 304 : 200, headers })
}

function load(c: HonoContext, key: string, type: string): Promise<ImageFile | undefined> {
  const name = key.slice(key.indexOf('/') + 1)
  return inBucket(c.env.MEDIA, async (r2) => {
    if (!needsBody(c, name))
      return (await r2.head(key)) ? { name, type, bytes: undefined } : undefined
    const object = await r2.get(key)
    return object ? { name, type, bytes: await object.bytes() } : undefined
  })
}

export const noSuchImage = (): HttpError => new HttpError(404, 'There is no such image')

/** As it was uploaded, with its metadata: not for visitors. */
export async function original({ MEDIA }: Bindings, id: string): Promise<R2ObjectBody> {
  const object = await inBucket(MEDIA, (r2) => r2.get(id))
  if (!object) throw noSuchImage()
  return object
}

export async function resize(
  images: ImagesBinding,
  source: ReadableStream,
  width: number,
  height: number,
  focus?: Focus,
): Promise<Uint8Array> {
  const result = await images
    .input(source)
    .transform({
      width,
      height,
      fit: 'cover',
      ...(focus && { gravity: { ...focus, mode: 'box-center' } }),
    })
    .output({ format: 'image/webp', quality: 82 })
  return result.response().bytes()
}

async function transform(
  images: ImagesBinding,
  source: R2ObjectBody,
  width: number,
  height: number,
  focus: Focus | undefined,
): Promise<Uint8Array | undefined> {
  try {
    return await resize(images, source.body, width, height, focus)
  } catch (error) {
    console.error(`No variant could be made of ${source.key}:`, error)
    if (!source.body.locked) await source.body.cancel()
    return undefined
  }
}

export async function sendImage(
  c: HonoContext,
  id: string,
  admission: Admission,
  lifetime?: string,
): Promise<Response> {
  const file = await load(c, id, parseId(id).type)
  if (!file) throw noSuchImage()
  return send(c, file, admission, lifetime)
}

export async function sendVariant(
  c: HonoContext,
  id: string,
  variant: string,
  admission: Admission,
): Promise<Response> {
  const [, width = 0, height = 0, x = Number.NaN, y = 0] = VARIANT.exec(variant)?.map(Number) ?? []
  const focus = Number.isNaN(x) ? undefined : { x: x / 100, y: y / 100 }
  const unknown = new HttpError(404, 'The site has not asked for this size')
  if (!width) throw unknown

  // Looked up before the signature is checked, so that old links outlive a new key.
  const name = `${id}/${variant}`
  const made = await load(c, name, 'image/webp')
  if (made) return send(c, made, admission)

  const key = variantKeyOf(c.env)
  if (!key || !sameSecret(variant, variantName(key, id, width, height, focus))) throw unknown
  const bytes =
    c.env.IMAGES && (await transform(c.env.IMAGES, await original(c.env, id), width, height, focus))
  if (!bytes) return sendImage(c, id, admission, BRIEFLY)
  await inBucket(c.env.MEDIA, (r2) => r2.put(name, bytes)).catch(console.error)
  return send(c, { name: variant, type: 'image/webp', bytes }, admission)
}
