import { EarlyAnswer } from '../../core/content/context.ts'
import { PageGraph } from '../../core/content/graph.ts'
import { EMPTY_PROJECTION } from '../../core/content/projection.ts'
import type { RequestContext } from '../../core/content/render-state.ts'
import type { Html } from '../../core/html/html.ts'
import { tags } from '../../core/schema/cache-tags.ts'
import type { Language } from '../../core/schema/languages.ts'
import type { Site, SiteTemplate } from '../../core/schema/site.ts'
import { decodeNames, isReserved, keyOf, namesOf, unescaped } from '../../core/url/path.ts'
import { follow } from '../../core/url/redirect-rules.ts'
import { candidateKeys, decisiveKeys, type Resolution, resolve } from '../../core/url/resolve.ts'
import { errorPage } from './error-page.ts'
import { isConcealedFromVisitor, renderPage, servable } from './render-page.ts'

/** A response in all but its HTTP form. */
export interface Answer {
  status: number
  contentType?: string
  body?: Html
  location?: string
  /** Whether the request's query string follows `location`. */
  keepsQuery?: boolean
  /** Whether a request with a query may have a redirect of its own in place of this. */
  hasQueryRules?: boolean
  /** An action's own. */
  response?: Response
}

/** Resolves a URL path to a page, loads all that the page needs, and renders it. */
export async function answer(
  site: Site,
  pathname: string,
  given: Omit<RequestContext, 'graph'>,
): Promise<Answer> {
  const request: RequestContext = {
    ...given,
    graph: new PageGraph(site, given.projection && EMPTY_PROJECTION),
  }
  const names = decodeNames(pathname)
  if (!names || isReserved(names[0])) return missing(request, pathname)
  if (names.length > 0) return answerAt(request, pathname, names)

  // Old sites have addresses such as /?p=12, and the home page is always there.
  request.dependencies.tags.add(tags.redirects)
  const [found, hasQueryRules] = await Promise.all([
    answerAt(request, pathname, names),
    request.source.hasQueryRedirects?.(pathname),
  ])
  return hasQueryRules ? { ...found, hasQueryRules } : found
}

async function answerAt(
  request: RequestContext,
  pathname: string,
  names: readonly string[],
): Promise<Answer> {
  const resolution = await locate(request, names, pathname.endsWith('/'))
  // The 404 page's own path takes what is sent from a form on that page.
  const record = resolution && request.graph.record(resolution.key)
  const isNotFound = record && request.graph.site.isNotFound(record)
  if (!resolution || (isNotFound && !(await request.post?.isForModules())))
    return missing(request, pathname)
  // Before any redirect, which would tell that the page is there, and where.
  if (await isConcealedFromVisitor(request, resolution.key)) return missing(request, pathname)
  if (!isCanonical(pathname, resolution.url)) {
    return { status: request.post ? 308 : 301, location: resolution.url, keepsQuery: true }
  }
  try {
    return (
      (await renderPage(request, resolution, 200)) ??
      (await errorPage(
        request,
        403,
        request.graph.site.languages.at(resolution.key),
        resolution.url,
      ))
    )
  } catch (error) {
    if (!(error instanceof EarlyAnswer)) throw error
    return error.location === undefined
      ? missing(request, pathname)
      : { status: error.status, location: error.location }
  }
}

/** The language of a URL, whether or not a page is there. */
export const languageAt = ({ languages }: Site, pathname: string): Language =>
  languages.at(keyOf(namesOf(pathname).map(unescaped).join('/')))

/** Of each language that the page may turn out to have. */
export const regionKeysFor = (site: Site, candidates: readonly string[]): string[] => [
  ...new Set(candidates.flatMap((key) => site.regionKeysIn(site.languages.at(key)))),
]

/** Old paths within old paths, as when a page moved into a branch that then moved too. */
const MAX_MOVES = 3

async function locate(
  request: RequestContext,
  names: readonly string[],
  endsInSlash: boolean,
  destinations: readonly string[] = [],
): Promise<Resolution | undefined> {
  const { graph, source, dependencies } = request
  const candidates = candidateKeys(names)
  const records = await source.load(
    candidates,
    regionKeysFor(graph.site, candidates),
    graph.projection,
  )
  graph.add(records)
  const pages = new Map<string, SiteTemplate | null>()
  for (const key of candidates) if (graph.record(key)) pages.set(key, servable(request, key))
  // A page that comes or goes at any of these keys changes the answer.
  for (const key of decisiveKeys(names, candidates, pages)) dependencies.tags.add(tags.at(key))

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
  // A page without a URL must not hand its visitors to whichever had its path before it.
  return destinations.length < MAX_MOVES && !destinations.includes(moved.formerKey)
    ? locate(request, [...namesOf(moved.key), ...rest], endsInSlash, [...destinations, moved.key])
    : undefined
}

/** Escapes that mean the same, such as `%c3` and `%C3`, are not worth a redirect. */
const isCanonical = (pathname: string, url: string): boolean =>
  pathname === url || decodeURIComponent(pathname) === decodeURIComponent(url)

/** Where no page answers, the editors' redirects have their turn. Looking shares a round trip with the 404 page. */
async function missing(request: RequestContext, pathname: string): Promise<Answer> {
  const [page, found] = await Promise.all([
    errorPage(request, 404, languageAt(request.graph.site, pathname), pathname),
    request.source.findRedirect?.(pathname),
  ])
  const { rule, pageIds = [], hasQueryRules } = found ?? {}
  for (const tag of [tags.redirects, ...pageIds.map(tags.page)]) request.dependencies.tags.add(tag)
  if (!rule?.address) return { ...page, status: rule?.status ?? 404, hasQueryRules }
  const target = follow(rule, pathname)
  // A page that answers 404 by itself may be the target of a prefix that it lies within.
  return target.location === pathname ? page : { status: rule.status, ...target, hasQueryRules }
}
