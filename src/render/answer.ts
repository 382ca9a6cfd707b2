import { EarlyAnswer } from '../content/context.ts'
import { PageGraph } from '../content/graph.ts'
import { NO_NEEDS } from '../content/needs.ts'
import { tags } from '../content/tags.ts'
import type { Errand } from '../content/visit.ts'
import type { Site, SiteTemplate } from '../schema/site.ts'
import { decodeNames, isReserved, namesOf, urlOf } from '../url/path.ts'
import { candidateKeys, decisiveKeys, type Resolution, resolve } from '../url/resolve.ts'
import type { Html } from './html.ts'
import { renderPage, servable } from './render-page.ts'
import { statusPage } from './status-page.ts'

/** A response in all but its HTTP form. */
export interface Answer {
  status: number
  contentType?: string
  body?: Html
  location?: string
  /** Whether the request's query string follows `location`. */
  keepsQuery?: boolean
}

/** Resolves a URL path to a page, loads all that the page needs, and renders it. */
export async function answer(
  site: Site,
  pathname: string,
  request: Omit<Errand, 'graph'>,
): Promise<Answer> {
  const errand: Errand = { ...request, graph: new PageGraph(site, request.needs && NO_NEEDS) }
  const names = decodeNames(pathname)
  if (!names || isReserved(names[0])) return errorPage(errand, 404)

  const resolution = await locate(errand, names, pathname.endsWith('/'))
  if (!resolution || resolution.key === site.notFoundKey) return errorPage(errand, 404)
  if (!isCanonical(pathname, resolution.url)) {
    return { status: 301, location: resolution.url, keepsQuery: true }
  }
  try {
    return (await renderPage(errand, resolution, 200)) ?? (await errorPage(errand, 403))
  } catch (error) {
    if (!(error instanceof EarlyAnswer)) throw error
    return error.location === undefined
      ? errorPage(errand, 404)
      : { status: error.status, location: error.location }
  }
}

/** Old paths within old paths, as when a page moved into a branch that then moved too. */
const MOST_MOVES = 3

async function locate(
  errand: Errand,
  names: readonly string[],
  endsInSlash: boolean,
  destinations: readonly string[] = [],
): Promise<Resolution | undefined> {
  const { graph, source, trace } = errand
  const candidates = candidateKeys(names)
  const records = await source.load(candidates, graph.site.regionKeys, graph.needs)
  graph.add(records)
  const pages = new Map<string, SiteTemplate | null>()
  for (const key of candidates) if (graph.record(key)) pages.set(key, servable(errand, key))
  // A page that comes or goes at any of these keys changes the answer.
  for (const key of decisiveKeys(names, candidates, pages)) trace.tags.add(tags.at(key))

  const moved = records.find(({ formerKey }) => formerKey)
  if (!moved?.formerKey) {
    const found = resolve(names, endsInSlash, pages)
    // What a template takes for a segment could then be a child.
    const isGuess =
      source.isPartial &&
      found?.segments.length &&
      pages.get(found.key)?.definition.segments === true
    return isGuess ? undefined : found
  }
  const rest = names.slice(namesOf(moved.formerKey).length)
  // A page that is not served must not hand its visitors to whichever had its path before it.
  return destinations.length < MOST_MOVES && !destinations.includes(moved.formerKey)
    ? locate(errand, [...namesOf(moved.key), ...rest], endsInSlash, [...destinations, moved.key])
    : undefined
}

/** Escapes that mean the same, such as `%c3` and `%C3`, are not worth a redirect. */
const isCanonical = (pathname: string, url: string): boolean =>
  pathname === url || decodeURIComponent(pathname) === decodeURIComponent(url)

/** The site's own page for a status, or else a plain one. */
async function errorPage(request: Errand, status: 403 | 404): Promise<Answer> {
  const { site } = request.graph
  const key = status === 403 ? site.forbiddenKey : site.notFoundKey
  const graph = new PageGraph(site, request.needs && NO_NEEDS)
  const errand: Errand = { ...request, search: '', graph }
  graph.add(await errand.source.load([], [key, ...site.regionKeys], graph.needs))
  errand.trace.tags.add(tags.at(key))
  try {
    const resolution = { key, segments: [], pageNumber: 1, url: urlOf(key) }
    const own = servable(errand, key) && (await renderPage(errand, resolution, status))
    if (own) return own
  } catch (error) {
    if (!(error instanceof EarlyAnswer)) throw error
  }
  return statusPage(status)
}
