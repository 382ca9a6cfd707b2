import type { Env } from '../config/env.ts'
import { type Html, raw } from '../html/html.ts'
import type { Anchors } from '../markup/anchors.ts'
import { toTag } from '../schema/cache-tags.ts'
import type { Label } from '../schema/field.ts'
import type { OneOrMoreTemplates, PageOf } from '../schema/template-names.ts'
import type { Visitor } from '../schema/visitor.ts'
import {
  areTemplates,
  type Selector,
  type TemplatesOrSelector,
  toSelector,
} from '../selector/selector.ts'
import type { FieldNameOf, SelectorFor } from '../selector/typed-selector.ts'
import { urlOf } from '../url/path.ts'
import { viewUrl } from '../url/resolve.ts'
import { UrlSegments } from '../url/segments.ts'
import type { Stored } from '../utils/json.ts'
import { onDemand } from '../utils/on-demand.ts'
import type { Sql } from '../utils/sql.ts'
import { formatDay, nextMidnight } from '../utils/zones.ts'
import type { Facets } from './facets.ts'
import { count, findPage, type PaginatedList } from './finder.ts'
import type { Scope } from './graph.ts'
import { type Branch, type Listing, type ListingWindow, listBranches } from './listing.ts'
import type { Page } from './page.ts'
import type { PageList } from './page-list.ts'
import { DeclaredQuery, READ } from './query-string.ts'
import type { RenderState } from './render-state.ts'
import type {
  SearchHit,
  SearchOptions,
  SearchResult,
  Suggestion,
  SuggestOptions,
} from './search.ts'
import type { LanguageLink } from './translations.ts'
import { languageLinks } from './translations.ts'

const withFacets = onDemand(() => import('./facets.ts'))
const withSearch = onDemand(() => import('./search.ts'))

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

/** What templates and block types know of the request, as `ctx`. */
export class Context {
  readonly #state: RenderState

  readonly #scope: Scope | undefined

  /** @internal */
  constructor(state: RenderState, scope?: Scope) {
    this.#state = state
    this.#scope = scope
  }

  /** @internal Of the page whose content is being printed. */
  get '~scope'(): Scope {
    return this.#scope ?? this.page.scope
  }

  /** The page being served. */
  get page(): Page {
    return this.#state.page
  }

  get segments(): UrlSegments {
    return new UrlSegments(this.#state.resolution.segments)
  }

  /** 2 for `page2`; 1 where the URL has no number. */
  get pageNumber(): number {
    return this.#state.resolution.pageNumber
  }

  /** The query parameters that the template and its block types declare, and no others. */
  get query(): URLSearchParams {
    const { request, template, isRendering } = this.#state
    if (!request.search || template.query.length === 0) return new URLSearchParams()
    const query = new DeclaredQuery(
      request.search,
      template.query,
      isRendering ? READ.presence : READ.first,
    )
    request.dependencies.queries.push(query)
    return query
  }

  /** The one absolute URL of this view: page, segments and page number. */
  get canonical(): string {
    return this.absolute(this.#state.resolution.url)
  }

  /** Who is asking. Only a restricted page, a `personalised` template and a `protected` block may read it. */
  get visitor(): Visitor {
    const { visitor } = this.#state
    if (!visitor)
      throw new Error(
        'ctx.visitor needs `protected: true` on the block that reads it, or `personalised: true` on the template',
      )
    return visitor
  }

  /** For the `<head>`: the scripts and styles of the blocks on this page, each once. */
  get assets(): Html {
    return raw(
      [
        ...new Set(
          this.#state.notableTypes.flatMap((boundType) => boundType.assets[this.language] ?? []),
        ),
      ].join(''),
    )
  }

  /** The worker's bindings and settings. */
  get env(): Env {
    return this.#state.request.env as Env
  }

  /**
   * For `load`: reads a module's tables. The page stays cached until one of the tags is purged.
   *
   * @example
   * ctx.db.read(sql<Entry>`SELECT * FROM guestbook`, { tags: ['guestbook'] })
   */
  get db(): { read<Row>(query: Sql<Row>, options: { tags: readonly string[] }): Promise<Row[]> } {
    return {
      read: (query, { tags }) => {
        this.addCacheTags(...tags)
        return this.#state.request.source.read(query)
      },
    }
  }

  /** The code of the language that the visitor is reading, for `lang` and for `Intl`. */
  get language(): string {
    return this.#state.language.code
  }

  /** That language's, for `dir`. */
  get direction(): 'ltr' | 'rtl' {
    return this.#state.language.direction
  }

  /** Of that language's home page. */
  get homeUrl(): string {
    return urlOf(this.#state.language.root)
  }

  /** For a switcher: each language that has this page or a home page. */
  get languages(): LanguageLink[] {
    return languageLinks(this.#state)
  }

  /**
   * Some words in the visitor's language, or else in the default one, with values for their placeholders.
   *
   * @example
   * ctx.translate({ en: 'Page {number}', de: 'Seite {number}' }, { number: ctx.pageNumber })
   */
  translate(message: Label, values?: Stored): string {
    return this.#state.site.languages.translate(message, this.#state.language, values)
  }

  /** The site's, for `Intl`. */
  get timeZone(): string {
    return this.#state.site.timeZone
  }

  /** The site's day, as `2026-01-31`. The page then leaves the caches at midnight. */
  get today(): string {
    const now = Date.now()
    this.#state.request.dependencies.keepUntil(nextMidnight(now, this.timeZone))
    return formatDay(now, this.timeZone)
  }

  /**
   * A moment in the site's time zone, or the day of a `field.date`, in words. Empty for null.
   *
   * @example
   * ctx.formatDate(page.published, 'de', { dateStyle: 'medium', timeStyle: 'short' })
   */
  formatDate(
    date: Date | string | null,
    locale: string = this.language,
    options: Intl.DateTimeFormatOptions = { dateStyle: 'long' },
  ): string {
    const timeZone = typeof date === 'string' && date.length === 10 ? 'UTC' : this.timeZone
    return date ? new Date(date).toLocaleString(locale, { timeZone, ...options }) : ''
  }

  /** What an action gave, in the answer to a POST. */
  get result(): unknown {
    return this.#state.result
  }

  /** An id for a link target: `h-team` for "Team", with a number if the page has that already. */
  anchor(name: string): string {
    return (this['~scope'].anchors as Anchors).claim(name)
  }

  /** Puts the site's origin before a URL path. */
  absolute(url: string): string {
    return this.#state.request.origin + url
  }

  /** This view's URL, declared query included, with another page number. */
  pageUrl(pageNumber: number): string {
    const { key, segments } = this.#state.resolution
    const query = String(this.query)
    return viewUrl(key, segments, pageNumber) + (query && `?${query}`)
  }

  /** Ties the response to outside data: purging one of these tags refreshes it. */
  addCacheTags(...tags: string[]): void {
    for (const tag of tags) if (tag) this.#state.depend(toTag(tag))
  }

  setContentType(type: string): void {
    this.#state.contentType = type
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
  find<const T extends OneOrMoreTemplates, const S extends string | Selector = string>(
    templates: T,
    selector?: SelectorFor<T, S>,
  ): Promise<PageList<PageOf<T>>>
  find(selector: string | Selector): Promise<PageList>
  async find(first: TemplatesOrSelector, second?: unknown): Promise<PageList> {
    return this.#state.find(toSelector(first, second))
  }

  /** For `load`: how many pages match. */
  count<const T extends OneOrMoreTemplates, const S extends string | Selector = string>(
    templates: T,
    selector?: SelectorFor<T, S>,
  ): Promise<number>
  count(selector: string | Selector): Promise<number>
  async count(first: TemplatesOrSelector, second?: unknown): Promise<number> {
    return count(this.#state, toSelector(first, second))
  }

  /** For `load`: the matches for this page number, `limit` or else 10 at a time. Past the last, the answer is 404. */
  paginate<const T extends OneOrMoreTemplates, const S extends string | Selector = string>(
    templates: T,
    selector?: SelectorFor<T, S>,
  ): Promise<PaginatedList<PageOf<T>>>
  paginate(selector: string | Selector): Promise<PaginatedList>
  async paginate(first: TemplatesOrSelector, second?: unknown): Promise<PaginatedList> {
    return findPage(this.#state, toSelector(first, second))
  }

  /**
   * For `load`: each field's values among the pages that match, with their counts. A facet ignores the selector's filter on its own field.
   *
   * @example
   * const { material } = await ctx.facets(selector`template=object, material=${chosen}`, ['material'])
   */
  facets<
    const T extends OneOrMoreTemplates,
    const S extends string | Selector,
    const Name extends FieldNameOf<T>,
  >(templates: T, selector: SelectorFor<T, S>, names: readonly Name[]): Promise<Facets<Name>>
  facets<const Name extends string>(
    selector: string | Selector,
    names: readonly Name[],
  ): Promise<Facets<Name>>
  facets(first: TemplatesOrSelector, second: unknown, third?: unknown): Promise<Facets> {
    const selector = toSelector(first, second)
    const names = (areTemplates(first) ? third : second) as readonly string[]
    const copy = Array.isArray(names) ? [...names] : names
    return withFacets(({ findFacets }) => findFacets(this.#state, selector, copy))
  }

  /**
   * For `load`: the published pages that hold what a visitor typed, for this page number.
   *
   * @example
   * ctx.search(ctx.query.get('q') ?? '', { within: 'template=post', facets: ['tags'], maxTotal: 1000 })
   */
  search<
    const T extends OneOrMoreTemplates,
    const S extends string | Selector = string,
    const Name extends FieldNameOf<T> = never,
  >(
    templates: T,
    text: string,
    options?: SearchOptions<Name> & { within?: SelectorFor<T, S> },
  ): Promise<SearchResult<Name, SearchHit & { page: PageOf<T> }>>
  search<const Name extends string = never>(
    text: string,
    options?: SearchOptions<Name>,
  ): Promise<SearchResult<Name>>
  search(
    first: OneOrMoreTemplates | string,
    second?: string | SearchOptions,
    third?: SearchOptions,
  ): Promise<SearchResult> {
    const options = { ...(areTemplates(first) ? third : (second as SearchOptions)) }
    return withSearch(({ search, searchPages }) =>
      areTemplates(first)
        ? searchPages(this.#state, first, second as string, options)
        : search(this.#state, first, options),
    )
  }

  /** For `load`: the best pages for a text that is still being typed, eight by default. */
  suggest(text: string, { ...options }: SuggestOptions = {}): Promise<Suggestion[]> {
    return withSearch(({ suggest }) => suggest(this.#state, text, options))
  }

  /** For `load`: the pages of some branches that belong in a sitemap, however many they are. */
  listBranches(branches: readonly Branch[], window: ListingWindow = {}): Promise<Listing> {
    return listBranches(this.#state, branches, window)
  }
}
