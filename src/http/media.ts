import { tags } from '../content/tags.ts'
import { IMAGE_ID, parseId, VARIANT, variantName } from '../media/names.ts'
import { Refusal } from '../refusal.ts'
import { inBucket } from '../store/media.ts'
import { type Bindings, type Call, variantKeyOf } from './bindings.ts'
import { listsTag } from './entity-tags.ts'
import { type Route, route } from './route.ts'
import { sameSecret } from './secrets.ts'

const FOREVER = 'public, max-age=31536000, immutable'
/** For an original that stands in for a variant, which may be possible again soon. */
const BRIEFLY = 'public, max-age=300'

function send(c: Call, body: BodyInit, type: string, etag: string, cacheControl: string): Response {
  const headers = {
    'Content-Type': type,
    'Cache-Control': cacheControl,
    'Cache-Tag': tags.image(c.req.param('id') ?? ''),
    ETag: etag,
    'X-Content-Type-Options': 'nosniff',
    // An SVG that is opened by itself gets no script, and an origin of its own.
    'Content-Security-Policy':
      "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:",
  }
  const isKnown = listsTag(c.req.header('If-None-Match') ?? '', etag)
  if (isKnown && body instanceof ReadableStream) void body.cancel()
  return new Response(isKnown ? null : body, { status: isKnown ? 304 : 200, headers })
}

async function original({ MEDIA }: Bindings, id: string): Promise<R2ObjectBody> {
  const object = IMAGE_ID.test(id) && (await inBucket(MEDIA, (r2) => r2.get(id)))
  if (!object) throw new Refusal(404, 'There is no such image')
  return object
}

async function transform(
  images: ImagesBinding,
  source: R2ObjectBody,
  width: number,
  height: number,
): Promise<ArrayBuffer | undefined> {
  try {
    const result = await images
      .input(source.body)
      .transform({ width, height, fit: 'cover' })
      .output({ format: 'image/webp', quality: 82 })
    return await result.response().arrayBuffer()
  } catch (error) {
    console.error(`No variant could be made of ${source.key}:`, error)
    if (!source.body.locked) await source.body.cancel()
    return undefined
  }
}

async function serveOriginal(c: Call, cacheControl = FOREVER): Promise<Response> {
  const id = c.req.param('id') ?? ''
  return send(c, (await original(c.env, id)).body, parseId(id).type, `"${id}"`, cacheControl)
}

async function serveVariant(c: Call): Promise<Response> {
  const { id = '', variant = '' } = c.req.param() as Record<string, string>
  const [, width = 0, height = 0] = VARIANT.exec(variant)?.map(Number) ?? []
  const unknown = new Refusal(404, 'The site has not asked for this size')
  if (!IMAGE_ID.test(id) || !width) throw unknown

  // Looked up before the signature is checked, so that old links outlive a new key.
  const name = `${id}/${variant}`
  const made = await inBucket(c.env.MEDIA, (r2) => r2.get(name))
  if (made) return send(c, made.body, 'image/webp', `"${variant}"`, FOREVER)
  const key = variantKeyOf(c.env)
  if (!key || !sameSecret(variant, variantName(key, id, width, height))) throw unknown

  const bytes =
    c.env.IMAGES && (await transform(c.env.IMAGES, await original(c.env, id), width, height))
  if (!bytes) return serveOriginal(c, BRIEFLY)
  await inBucket(c.env.MEDIA, (r2) => r2.put(name, bytes)).catch(console.error)
  return send(c, bytes, 'image/webp', `"${variant}"`, FOREVER)
}

const image = { method: 'GET', access: 'open', gives: 'image/*' } as const

export const imageRoutes = (): Route[] => [
  route({
    ...image,
    path: '/media/{id}',
    summary: 'An uploaded image',
    handle: ({ c }) => serveOriginal(c),
  }),
  route({
    ...image,
    path: '/media/{id}/{variant}',
    summary: 'A size of it that the site has asked for',
    handle: ({ c }) => serveVariant(c),
  }),
]
