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

/**
 * The `ctx` argument of templates and blocks. It describes the request, runs queries and controls
 * the response.
 *
 * @example
 *
 * const latestPosts = (ctx: Context) => ctx.find(post, 'sort=-date, limit=3')
 */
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

  /**
   * The page being served. In a region, or in a block that comes from another page, it is still the
   * page being served.
   *
   * @example
   * html`<title>${ctx.page.title}</title>`
   */
  get page(): Page {
    return this.#state.page
  }

  /**
   * The parts of the URL that follow the page's own path. The template must allow them with its
   * `segments` option.
   *
   * @example
   * ctx.segments.get('sort=') // 'date' for /blog/sort/date/
   */
  get segments(): UrlSegments {
    return new UrlSegments(this.#state.resolution.segments)
  }

  /**
   * The page number in the URL: 2 for `/blog/page2`, and 1 if the URL has no number. The template
   * must set `paginated: true`.
   *
   * @example
   * const isFirstPage = ctx.pageNumber === 1
   */
  get pageNumber(): number {
    return this.#state.resolution.pageNumber
  }

  /**
   * The URL's query parameters. It contains only those that the template or its block types declare
   * in their `query` option.
   *
   * @example
   * const text = ctx.query.get('q') ?? ''
   */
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

  /**
   * The canonical, absolute URL of this view, with its segments and page number. The origin is
   * `SITE_URL` if that is set, and otherwise the request's.
   *
   * @example
   * html`<link rel="canonical" href="${ctx.canonical}">`
   */
  get canonical(): string {
    return this.absolute(this.#state.resolution.url)
  }

  /**
   * The visitor who made the request. You can read it on a restricted page, in a `paywall` view, in
   * an `action`, in a `personalised` template and in a `protected` block. On a page that is cached
   * for everyone, reading it throws an error.
   *
   * @example
   * html`<p>Hello, ${ctx.visitor.name ?? 'stranger'}</p>`
   */
  get visitor(): Visitor {
    const { visitor } = this.#state
    if (!visitor)
      throw new Error(
        'ctx.visitor needs `protected: true` on the block that reads it, or `personalised: true` on the template',
      )
    return visitor
  }

  /**
   * The scripts and styles that the blocks on this page need, each once. Print it in the `<head>`.
   *
   * @example
   * html`<head>${head(ctx)}${ctx.assets}</head>`
   */
  get assets(): Html {
    return raw(
      [
        ...new Set(
          this.#state.notableTypes.flatMap((boundType) => boundType.assets[this.language] ?? []),
        ),
      ].join(''),
    )
  }

  /**
   * The worker's bindings, variables and secrets.
   *
   * @example
   * const siteUrl = ctx.env.SITE_URL
   */
  get env(): Env {
    return this.#state.request.env as Env
  }

  /**
   * Reads a module's tables, with `ctx.db.read(query, { tags })`. Call it in `load`. The page stays
   * cached until one of the tags is purged.
   *
   * @example
   * const entries = await ctx.db.read(sql<{ name: string }>`SELECT name FROM guestbook`, {
   *   tags: ['guestbook'],
   * })
   */
  get db(): { read<Row>(query: Sql<Row>, options: { tags: readonly string[] }): Promise<Row[]> } {
    return {
      read: (query, { tags }) => {
        this.addCacheTags(...tags)
        return this.#state.request.source.read(query)
      },
    }
  }

  /**
   * The code of the language that the URL belongs to, such as `de`. It is `en` on a site that
   * declares no languages.
   *
   * @example
   * html`<html lang="${ctx.language}">`
   */
  get language(): string {
    return this.#state.language.code
  }

  /**
   * The writing direction of the current language.
   *
   * @example
   * html`<html lang="${ctx.language}" dir="${ctx.direction}">`
   */
  get direction(): 'ltr' | 'rtl' {
    return this.#state.language.direction
  }

  /**
   * The URL of the current language's home page, such as `/de/`.
   *
   * @example
   * html`<a href="${ctx.homeUrl}">Home</a>`
   */
  get homeUrl(): string {
    return urlOf(this.#state.language.root)
  }

  /**
   * The site's languages, for a language switcher of your own. Each entry links to this page's
   * translation, or else to that language's home page. A language that has neither is left out.
   *
   * @example
   * ctx.languages.map(({ url, name }) => html`<a href="${url}">${name}</a>`)
   */
  get languages(): LanguageLink[] {
    return languageLinks(this.#state)
  }

  /**
   * Returns a message in the current language, or else in the default language. `values` fill its
   * `{placeholders}`.
   *
   * @example
   * ctx.translate({ en: '{count} posts', de: '{count} Beiträge' }, { count: posts.length })
   */
  translate(message: Label, values?: Stored): string {
    return this.#state.site.languages.translate(message, this.#state.language, values)
  }

  /**
   * The site's time zone, such as `Europe/Berlin`.
   *
   * @example
   * new Intl.DateTimeFormat(ctx.language, { timeZone: ctx.timeZone, timeStyle: 'short' })
   */
  get timeZone(): string {
    return this.#state.site.timeZone
  }

  /**
   * Today's date in the site's time zone, such as `2026-01-31`. A page that reads it expires from
   * the caches at midnight.
   *
   * @example
   * const isToday = page.fields.date === ctx.today
   */
  get today(): string {
    const now = Date.now()
    this.#state.request.dependencies.keepUntil(nextMidnight(now, this.timeZone))
    return formatDay(now, this.timeZone)
  }

  /**
   * Formats a `Date` in the site's time zone, or the value of a `field.date`. The defaults are the
   * current language and `{ dateStyle: 'long' }`. It returns an empty string for null.
   *
   * @example
   * ctx.formatDate(page.fields.date) // 'January 31, 2026'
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

  /**
   * What the action returned, in the response to a POST. It is undefined for other requests. A
   * template also receives it, typed, as the fourth argument of `render`.
   *
   * @example
   * const wasPosted = ctx.result !== undefined
   */
  get result(): unknown {
    return this.#state.result
  }

  /**
   * Returns a unique `id` for a link target: `h-team` for "Team". It adds a number if the page
   * already has that id.
   *
   * @example
   * html`<h2 id="${ctx.anchor('Team')}">Team</h2>`
   */
  anchor(name: string): string {
    return (this['~scope'].anchors as Anchors).claim(name)
  }

  /**
   * Turns a URL path into an absolute URL. The origin is `SITE_URL` if that is set, and otherwise
   * the request's.
   *
   * @example
   * ctx.absolute(page.url) // 'https://example.com/blog/hello/'
   */
  absolute(url: string): string {
    return this.#state.request.origin + url
  }

  /**
   * Returns the URL of this view with another page number. It keeps the segments and the declared
   * query parameters.
   *
   * @example
   * html`<a href="${ctx.pageUrl(ctx.pageNumber + 1)}">Next</a>`
   */
  pageUrl(pageNumber: number): string {
    const { key, segments } = this.#state.resolution
    if (pageNumber > 1 && !this.#state.template.paginated)
      this.#state.advise('ctx.pageUrl() needs paginated: true on the template')
    const query = String(this.query)
    return viewUrl(key, segments, pageNumber) + (query && `?${query}`)
  }

  /**
   * Adds cache tags to the response, for data that comes from outside Flexedge. Purging one of the
   * tags refreshes the page.
   *
   * @example
   * ctx.addCacheTags('stock')
   */
  addCacheTags(...tags: string[]): void {
    for (const tag of tags) if (tag) this.#state.depend(toTag(tag))
  }

  /**
   * Sets the response's `Content-Type`. The default is `text/html; charset=utf-8`.
   *
   * @example
   * ctx.setContentType('application/json')
   */
  setContentType(type: string): void {
    this.#state.contentType = type
  }

  /**
   * Stops rendering and responds with the site's 404 page.
   *
   * It works until the first byte is sent: in any `load`, in a template's `render`, and in a
   * synchronous block that has nothing asynchronous before it.
   *
   * @example
   * if (!page.fields.author) ctx.notFound()
   */
  notFound(): never {
    throw new EarlyAnswer(404)
  }

  /**
   * Stops rendering and responds with a redirect. The status is 301, 302 (the default), 303, 307 or
   * 308. Like `ctx.notFound()`, it works until the first byte is sent.
   *
   * @example
   * ctx.redirect('/thanks/', 303)
   */
  redirect(location: string, status: RedirectStatus = 302): never {
    // What a header cannot hold is encoded; escapes that are already there stay.
    throw new EarlyAnswer(
      status,
      location.toWellFormed().replace(/[^!-~]+|\\/g, encodeURIComponent),
    )
  }

  /**
   * Returns the pages that match a selector, up to 1,000. Call it in `load`. Pass a template, or a
   * list of templates, before the selector to get typed pages.
   *
   * @example
   * const latest = await ctx.find(post, 'sort=-date, limit=5')
   * const mixed = await ctx.find([post, product], 'title%=oak')
   * const untyped = await ctx.find('parent=/guides/')
   */
  find<const T extends OneOrMoreTemplates, const S extends string | Selector = string>(
    templates: T,
    selector?: SelectorFor<T, S>,
  ): Promise<PageList<PageOf<T>>>
  find(selector: string | Selector): Promise<PageList>
  async find(first: TemplatesOrSelector, second?: unknown): Promise<PageList> {
    return this.#state.find(toSelector(first, second))
  }

  /**
   * Returns the number of pages that match a selector. Call it in `load`. It accepts the same
   * arguments as `ctx.find()`.
   *
   * @example
   * const upcoming = await ctx.count(post, 'date>today')
   */
  count<const T extends OneOrMoreTemplates, const S extends string | Selector = string>(
    templates: T,
    selector?: SelectorFor<T, S>,
  ): Promise<number>
  count(selector: string | Selector): Promise<number>
  async count(first: TemplatesOrSelector, second?: unknown): Promise<number> {
    return count(this.#state, toSelector(first, second))
  }

  /**
   * Returns the matches for the URL's page number, with the total. Call it in `load`, in a template
   * with `paginated: true`. It accepts the same arguments as `ctx.find()`.
   *
   * The selector's `limit` is the page size, 10 by default. A page number past the last responds
   * with 404.
   *
   * @example
   * const { pages, total, pageCount } = await ctx.paginate(post, 'sort=-date, limit=20')
   */
  paginate<const T extends OneOrMoreTemplates, const S extends string | Selector = string>(
    templates: T,
    selector?: SelectorFor<T, S>,
  ): Promise<PaginatedList<PageOf<T>>>
  paginate(selector: string | Selector): Promise<PaginatedList>
  async paginate(first: TemplatesOrSelector, second?: unknown): Promise<PaginatedList> {
    return findPage(this.#state, toSelector(first, second))
  }

  /**
   * Counts the matching pages by each value of the named fields, in one query. Call it in `load`,
   * with up to 20 fields. The templates are optional, as in `ctx.find()`.
   *
   * Each facet ignores the selector's filter on its own field. Its values are sorted with the most
   * common first.
   *
   * @example
   * const { material } = await ctx.facets(product, 'price<100', ['material'])
   * material.map(({ label, count }) => html`<li>${label} (${count})</li>`)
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
   * Runs a full-text search of the published pages, and returns the hits for the URL's page number.
   * Call it in `load`. Any text is a valid query.
   *
   * Pass a template, or a list of templates, before the text to search only their pages. Each hit
   * then has a typed `page`, which costs one more round trip.
   *
   * @example
   * const { hits, total } = await ctx.search(ctx.query.get('q') ?? '', { maxTotal: 1000 })
   * const found = await ctx.search(product, 'oak table', { facets: ['material'] })
   * found.hits.map((hit) => hit.page.fields.price)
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

  /**
   * Returns the best pages for a text that the visitor is still typing, eight by default. Call it
   * in `load`. It matches from two letters on, and corrects typos in whole words.
   *
   * @example
   * const suggestions = await ctx.suggest(ctx.query.get('q') ?? '', { limit: 5 })
   */
  suggest(text: string, { ...options }: SuggestOptions = {}): Promise<Suggestion[]> {
    return withSearch(({ suggest }) => suggest(this.#state, text, options))
  }

  /**
   * Lists the pages of whole subtrees in batches, however many there are. Call it in `load`. It
   * returns the pages that belong in a sitemap, with their URLs and titles but no fields.
   *
   * With a `limit` of up to 1,000, as for a sidebar, the list is read once per change to the site.
   *
   * @example
   * const { first } = await ctx.listBranches([{ page, descendants: true }], { limit: 200 })
   * first.map(({ url, title }) => html`<a href="${url}">${title}</a>`)
   */
  listBranches(branches: readonly Branch[], window: ListingWindow = {}): Promise<Listing> {
    return listBranches(this.#state, branches, window)
  }
}
