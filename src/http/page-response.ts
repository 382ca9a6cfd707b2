import type { CachedPage } from '../cache/cached-page.ts'
import { timing } from '../cache/timing.ts'
import type { Answer } from '../render/answer.ts'
import { listsTag } from './entity-tags.ts'
import { RETRY_AFTER } from './problem.ts'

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

export function sendCached(cached: CachedPage, delivery: Delivery): Response {
  const headers = commonHeaders(cached, delivery)
  const seconds = cdnSeconds(cached, delivery)
  headers['Cache-Control'] =
    seconds > 0 ? 'public, max-age=0, must-revalidate' : 'private, no-cache'
  headers['CDN-Cache-Control'] = seconds > 0 ? `max-age=${seconds}` : 'no-store'
  headers['Cache-Tag'] = cached.tagHeader
  if (cached.etag) {
    headers.ETag = cached.etag
    const known = delivery.request.headers.get('If-None-Match')
    if (known && listsTag(known, cached.etag)) return new Response(null, { status: 304, headers })
  }
  return new Response(cached.body, { status: cached.status, headers })
}
