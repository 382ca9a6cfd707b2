import type { CacheDependencies } from '../../core/content/cache-dependencies.ts'
import { DeclaredQuery, type QueryUse } from '../../core/content/query-string.ts'
import { tags as tagFor } from '../../core/schema/cache-tags.ts'
import { plainlyEscaped } from '../../core/url/path.ts'
import { sha } from '../../core/utils/hash.ts'
import type { Answer } from '../render/answer.ts'

const DEFAULT_MAX_AGE = 24 * 60 * 60
const MAX_TAGS = 1_000
/** The header may have 16 KB, with its name. */
const MAX_TAG_LENGTH = 15_000

/** When a render began, and the last change that it is known to include. */
export interface Snapshot {
  at: number
  seq: number
}

/** A finished response, as memory keeps it. */
export interface CachedPage extends Omit<Answer, 'body' | 'response'>, Snapshot {
  /** Escaped as prefixes are. */
  pathname: string
  /** Whether the request escaped it that way too, so that the CDN's purge by prefix finds it. */
  isPlain: boolean
  body: Uint8Array | undefined
  etag: string | undefined
  /** Between commas. One text, since each object that outlives its request costs the collector. */
  tags: string
  tagHeader: string
  query: QueryUse
  expiresAt: number
  /** The headers of its last hit, and what they were made from. */
  lastHit: { seconds: number; serverTiming: string; headers: Headers } | undefined
}

/** The CDN drops tags past its limits without a word, so too many become the one for any change. */
const withinLimits = (tags: string, count: number): string =>
  count <= MAX_TAGS && tags.length <= MAX_TAG_LENGTH ? tags : tagFor.any

export async function toCachedPage(
  answer: Answer,
  body: Uint8Array | undefined,
  pathname: string,
  dependencies: CacheDependencies,
  snapshot: Snapshot,
): Promise<CachedPage> {
  const plain = plainlyEscaped(pathname)
  const tags = [...dependencies.tags].join()
  const maxAge = Number.isFinite(dependencies.maxAge) ? dependencies.maxAge : DEFAULT_MAX_AGE
  // Made from the bytes, a validator changes with the content and with the code alike.
  const etag = body && answer.status === 200 ? `"${await sha('SHA-1', body)}"` : undefined
  const tagHeader = withinLimits(tags, dependencies.tags.size)
  const { status, contentType, location, keepsQuery, hasQueryRules } = answer
  // Spelt out, so that all entries have one shape and each look at them is quick.
  return {
    status,
    contentType,
    location,
    keepsQuery,
    hasQueryRules,
    at: snapshot.at,
    seq: snapshot.seq,
    pathname: plain,
    isPlain: plain === pathname,
    body,
    etag,
    tags,
    tagHeader,
    query: DeclaredQuery.useOf(dependencies.query, dependencies.queries),
    expiresAt: snapshot.at + maxAge * 1000,
    lastHit: undefined,
  }
}
