import { type Bindings, variantKeyOf } from '../config/bindings.ts'
import { IMAGE_ID, parseId, VARIANT, variantName } from '../media/names.ts'
import { strip } from '../media/strip.ts'
import { tags } from '../schema/cache-tags.ts'
import { inBucket } from '../store/media/media.ts'
import { HttpError } from '../utils/errors.ts'
import { listsTag } from './entity-tags.ts'
import type { HonoContext } from './hono.ts'
import { type Route, route } from './route.ts'
import { sameSecret } from './secrets.ts'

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

interface MediaFile {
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

function send(c: HonoContext, { name, type, bytes }: MediaFile, cacheControl: string): Response {
  const headers = {
    'Content-Type': type,
    'Cache-Control': cacheControl,
    'Cache-Tag': tags.image(c.req.param('id') ?? ''),
    ETag: etagOf(name),
    'X-Content-Type-Options': 'nosniff',
    // An SVG that is opened by itself gets no script, and an origin of its own.
    'Content-Security-Policy':
      "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:",
  }
  const body = bytes && needsBody(c, name) ? stripped(bytes, type) : null
  return new Response(body, { status: isKnown(c, name) ? 304 : 200, headers })
}

function load(c: HonoContext, key: string, type: string): Promise<MediaFile | undefined> {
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

async function transform(
  images: ImagesBinding,
  source: R2ObjectBody,
  width: number,
  height: number,
): Promise<Uint8Array | undefined> {
  try {
    const result = await images
      .input(source.body)
      .transform({ width, height, fit: 'cover' })
      .output({ format: 'image/webp', quality: 82 })
    return await result.response().bytes()
  } catch (error) {
    console.error(`No variant could be made of ${source.key}:`, error)
    if (!source.body.locked) await source.body.cancel()
    return undefined
  }
}

async function serveOriginal(c: HonoContext, cacheControl = FOREVER): Promise<Response> {
  const id = c.req.param('id') ?? ''
  const file = IMAGE_ID.test(id) && (await load(c, id, parseId(id).type))
  if (!file) throw noSuchImage()
  return send(c, file, cacheControl)
}

async function serveVariant(c: HonoContext): Promise<Response> {
  const { id = '', variant = '' } = c.req.param() as Record<string, string>
  const [, width = 0, height = 0] = VARIANT.exec(variant)?.map(Number) ?? []
  const unknown = new HttpError(404, 'The site has not asked for this size')
  if (!IMAGE_ID.test(id) || !width) throw unknown

  // Looked up before the signature is checked, so that old links outlive a new key.
  const name = `${id}/${variant}`
  const made = await load(c, name, 'image/webp')
  if (made) return send(c, made, FOREVER)
  const key = variantKeyOf(c.env)
  if (!key || !sameSecret(variant, variantName(key, id, width, height))) throw unknown

  const bytes =
    c.env.IMAGES && (await transform(c.env.IMAGES, await original(c.env, id), width, height))
  if (!bytes) return serveOriginal(c, BRIEFLY)
  await inBucket(c.env.MEDIA, (r2) => r2.put(name, bytes)).catch(console.error)
  return send(c, { name: variant, type: 'image/webp', bytes }, FOREVER)
}

const image = { method: 'GET', access: 'open', gives: 'image/*' } as const

export const imageRoutes = (): Route[] => [
  route({
    ...image,
    path: '/media/{id}',
    summary: 'An uploaded image, without its metadata',
    handle: ({ c }) => serveOriginal(c),
  }),
  route({
    ...image,
    path: '/media/{id}/{variant}',
    summary: 'A size of it that the site has asked for',
    handle: ({ c }) => serveVariant(c),
  }),
]
