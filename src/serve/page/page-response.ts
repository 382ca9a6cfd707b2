import type { CachedPage } from '../cache/cached-page.ts'
import { timing } from '../cache/timing.ts'
import { listsTag } from '../http/entity-tags.ts'
import { RETRY_AFTER } from '../http/problem.ts'
import type { Answer } from '../render/answer.ts'

/** What the CDN may keep a page for that D1 has not confirmed. */
const STALE_SECONDS = 10

export interface Delivery {
  request: Request
  search: string
  /** Whether anything may be offered to the CDN. */
  shared: boolean
  /** When D1 last confirmed the page; undefined in an outage. */
  validatedAt: number | undefined
  isHit: boolean
  serverTiming: string
}

type HeaderMap = Record<string, string>

function commonHeaders(
  { contentType, location, keepsQuery }: Omit<Answer, 'body'>,
  delivery: Delivery,
): HeaderMap {
  const status = delivery.isHit ? 'Flexedge; hit' : 'Flexedge; fwd=miss'
  const headers: HeaderMap = {
    'Cache-Control': 'no-store',
    'Cache-Status': delivery.validatedAt === undefined ? `${status}; detail=stale` : status,
    'Server-Timing': delivery.serverTiming,
    'X-Content-Type-Options': 'nosniff',
  }
  if (contentType) headers['Content-Type'] = contentType
  if (location) headers.Location = keepsQuery ? location + delivery.search : location
  return headers
}

/** A response that no cache may keep. */
export function sendUncached(
  answer: Answer,
  body: BodyInit | undefined,
  delivery: Delivery,
): Response {
  const headers = commonHeaders(answer, delivery)
  if (answer.status === 405) headers.Allow = 'GET, HEAD'
  if (answer.status === 503) headers['Retry-After'] = RETRY_AFTER
  return new Response(body, { status: answer.status, headers })
}

function cdnSeconds(cached: CachedPage, { shared, validatedAt }: Delivery): number {
  const now = Date.now()
  if (!shared || !cached.isPlain) return 0
  if (validatedAt === undefined) return STALE_SECONDS
  return now - validatedAt <= timing.offer ? Math.ceil((cached.expiresAt - now) / 1000) : 0
}

function cachedHeaders(cached: CachedPage, delivery: Delivery, seconds: number): HeaderMap {
  const headers = commonHeaders(cached, delivery)
  headers['Cache-Control'] =
    seconds > 0 ? 'public, max-age=0, must-revalidate' : 'private, no-cache'
  headers['CDN-Cache-Control'] = seconds > 0 ? `max-age=${seconds}` : 'no-store'
  headers['Cache-Tag'] = cached.tagHeader
  if (cached.etag) headers.ETag = cached.etag
  return headers
}

/** A page's hits within a second have the same headers, which the runtime copies quicker than it checks them. */
function hitHeaders(cached: CachedPage, delivery: Delivery, seconds: number): Headers {
  const { serverTiming } = delivery
  if (cached.lastHit?.seconds !== seconds || cached.lastHit.serverTiming !== serverTiming) {
    const headers = new Headers(cachedHeaders(cached, delivery, seconds))
    cached.lastHit = { seconds, serverTiming, headers }
  }
  return cached.lastHit.headers
}

export function sendCached(cached: CachedPage, delivery: Delivery): Response {
  const seconds = cdnSeconds(cached, delivery)
  // A redirect may carry the request's query, and an outage has a status of its own.
  const isUsualHit = delivery.isHit && !cached.location && delivery.validatedAt !== undefined
  const headers = (isUsualHit ? hitHeaders : cachedHeaders)(cached, delivery, seconds)
  const known = cached.etag && delivery.request.headers.get('If-None-Match')
  if (known && listsTag(known, cached.etag as string))
    return new Response(null, { status: 304, headers })
  return new Response(cached.body, { status: cached.status, headers })
}
