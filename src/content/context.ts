import { type Html, raw } from '../render/html.ts'
import type { Selector } from '../selector/selector.ts'
import { viewUrl } from '../url/resolve.ts'
import { UrlSegments } from '../url/segments.ts'
import { find, findPage, type Pagination, publicQuery, type SearchHit, search } from './finder.ts'
import { type Branch, type Listing, type ListingWindow, listBranches } from './listing.ts'
import type { Page } from './page.ts'
import type { PageList } from './page-list.ts'
import { toTag } from './tags.ts'
import type { Visit } from './visit.ts'
import type { Visitor } from './visitor.ts'

export type RedirectStatus = 301 | 302 | 303 | 307 | 308

/** Thrown to end a render with a 404 or a redirect. */
export class EarlyAnswer extends Error {
  readonly status: 404 | RedirectStatus
  readonly location: string | undefined

  constructor(status: 404 | RedirectStatus, location?: string) {
    super(`An answer of ${status} must be given before the first byte, as in load()`)
    this.status = status
    this.location = location
  }
}

/** The parameters of a query string that have one of these names. */
export function declaredQuery(given: string, names: readonly string[]): URLSearchParams {
  if (!given || names.length === 0) return new URLSearchParams()
  const all = new URLSearchParams(given)
  return new URLSearchParams(
    names.flatMap((name) => all.getAll(name).map((value) => [name, value] as [string, string])),
  )
}

/** What templates and plugins know of the request, as `ctx`. */
export class Context {
  readonly #visit: Visit

  /** @internal */
  constructor(visit: Visit) {
    this.#visit = visit
  }

  /** The page being served. */
  get page(): Page {
    return this.#visit.page
  }

  get segments(): UrlSegments {
    return new UrlSegments(this.#visit.resolution.segments)
  }

  /** 2 for `page2`; 1 where the URL has no number. */
  get pageNumber(): number {
    return this.#visit.resolution.pageNumber
  }

  /** The query parameters that the template and its plugins declare, and no others. */
  get query(): URLSearchParams {
    return declaredQuery(this.#visit.errand.search, this.#visit.template.query)
  }

  /** The one absolute URL of this view: page, segments and page number. */
  get canonical(): string {
    return this.absolute(this.#visit.resolution.url)
  }

  /** Who is asking. Only a restricted page, and a template or an item that declares `private: true`, may read it. */
  get visitor(): Visitor {
    const { visitor } = this.#visit
    if (!visitor)
      throw new Error('ctx.visitor needs `private: true` on the item or template that reads it')
    return visitor
  }

  /** For the `<head>`: the scripts and styles of the items on this page, each once. */
  get assets(): Html {
    return raw([...new Set(this.#visit.plugins.flatMap((plugin) => plugin.assets))].join(''))
  }

  /** The worker's bindings and settings. */
  get env(): Readonly<Record<string, unknown>> {
    return this.#visit.errand.env as Record<string, unknown>
  }

  /** Puts the site's origin before a URL path. */
  absolute(url: string): string {
    return this.#visit.errand.origin + url
  }

  /** This view's URL, declared query included, with another page number. */
  pageUrl(pageNumber: number): string {
    const { key, segments } = this.#visit.resolution
    const query = String(this.query)
    return viewUrl(key, segments, pageNumber) + (query && `?${query}`)
  }

  /** Ties the response to outside data: purging one of these tags refreshes it. */
  addCacheTags(...tags: string[]): void {
    for (const tag of tags) if (tag) this.#visit.depend(toTag(tag))
  }

  setContentType(type: string): void {
    this.#visit.contentType = type
  }

  /** Answers with the site's 404 page instead. */
  notFound(): never {
    throw new EarlyAnswer(404)
  }

  redirect(location: string, status: RedirectStatus = 302): never {
    // What a header cannot hold is encoded; escapes that are already there stay.
    throw new EarlyAnswer(
      status,
      location.toWellFormed().replace(/[^!-~]+|\\/g, encodeURIComponent),
    )
  }

  /** For `load`: the pages that match a selector, 1,000 at most. Calls made together share a round trip. */
  async find(selector: string | Selector): Promise<PageList> {
    return find(this.#visit, publicQuery(this.#visit, selector))
  }

  /** For `load`: how many pages match. */
  async count(selector: string | Selector): Promise<number> {
    return this.#visit.errand.source.count(publicQuery(this.#visit, selector))
  }

  /** For `load`: the matches for this page number, `limit` or else 10 at a time. Past the last, the answer is 404. */
  async paginate(selector: string | Selector): Promise<Pagination & { pages: PageList }> {
    return findPage(this.#visit, publicQuery(this.#visit, selector))
  }

  /** For `load`: the published pages that hold what a visitor typed, for this page number. */
  search(
    text: string,
    { limit }: { limit?: number } = {},
  ): Promise<Pagination & { hits: SearchHit[] }> {
    return search(this.#visit, text, limit)
  }

  /** For `load`: the pages of some branches that belong in a sitemap, however many they are. */
  listBranches(branches: readonly Branch[], window: ListingWindow = {}): Promise<Listing> {
    return listBranches(this.#visit, branches, window)
  }
}
