import { limits } from '../config/limits.ts'
import { foldName, isName, joinNames, lineage, namesOf, urlOf } from './path.ts'
import type { SegmentTest } from './routes.ts'

/** What routing needs to know of a page that visitors may see. */
export interface Routable {
  acceptsSegments: SegmentTest
  paginated: boolean
}

export interface Resolution {
  key: string
  segments: string[]
  pageNumber: number
  /** The one URL path that this view has. */
  url: string
}

const PAGE_NUMBER = /^page(\d+)$/i

/** The keys that a request may resolve to, shortest first. */
export function candidateKeys(names: readonly string[]): string[] {
  const invalid = names.findIndex((name) => !isName(foldName(name)))
  const usable = Math.min(invalid < 0 ? names.length : invalid, limits.pathDepth)
  return lineage(joinNames(names.slice(0, usable).map(foldName)))
}

/** The candidates that have a say: from the deepest page on, leaving a page number aside. */
export function decisiveKeys(
  names: readonly string[],
  candidates: readonly string[],
  pages: ReadonlyMap<string, unknown>,
): string[] {
  const end = PAGE_NUMBER.test(names.at(-1) ?? '') ? names.length : undefined
  return candidates.slice(
    Math.max(
      candidates.slice(0, end).findLastIndex((key) => pages.has(key)),
      0,
    ),
  )
}

export function viewUrl(key: string, segments: readonly string[], pageNumber: number): string {
  const base = key + joinNames(segments).slice(1)
  return pageNumber > 1 ? `${encodeURI(base)}page${pageNumber}` : urlOf(base)
}

/**
 * Finds the page for a request; undefined means 404.
 * `pages` has every existing candidate, with null for one that visitors may not see.
 */
export function resolve(
  names: readonly string[],
  endsInSlash: boolean,
  pages: ReadonlyMap<string, Routable | null>,
): Resolution | undefined {
  const asPage = resolveSegments(names, 1, pages)
  const digits = PAGE_NUMBER.exec(names.at(-1) ?? '')?.[1]
  if (digits === undefined) return asPage

  const pageNumber = Math.max(Number(digits), 1)
  const asNumber = resolveSegments(names.slice(0, -1), pageNumber, pages)
  const paginates =
    asNumber && pages.get(asNumber.key)?.paginated && pageNumber <= limits.pageNumber
  // A page that is named like a page number keeps its own URL, the one with the slash.
  if (asPage?.segments.length === 0 && (endsInSlash || !paginates)) return asPage
  return paginates ? asNumber : undefined
}

function resolveSegments(
  names: readonly string[],
  pageNumber: number,
  pages: ReadonlyMap<string, Routable | null>,
): Resolution | undefined {
  const key = candidateKeys(names).findLast((candidate) => pages.has(candidate))
  const page = key && pages.get(key)
  if (!key || !page) return undefined
  const rest = names.slice(namesOf(key).length)
  if (rest.length > limits.segments || !rest.every(isName)) return undefined
  const segments = [rest, rest.map(foldName)].find(page.acceptsSegments)
  return segments && { key, segments, pageNumber, url: viewUrl(key, segments, pageNumber) }
}
