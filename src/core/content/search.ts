import type { Html } from '../html/html.ts'
import { tags } from '../schema/cache-tags.ts'
import type { OneOrMoreTemplates } from '../schema/template-names.ts'
import { excerpt, highlight } from '../search/excerpt.ts'
import { type Phrase, parseSearch, whileTyping } from '../search/query.ts'
import { analyzerFor } from '../search/stems.ts'
import { columnIs, type Query } from '../selector/query.ts'
import { type Selector, toSelector } from '../selector/selector.ts'
import { keyOf, unescaped, urlOf } from '../url/path.ts'
import { correct } from './correction.ts'
import { type Facets, labelledFacets } from './facets.ts'
import { expire, type Pagination, PER_PAGE, paginate, runSelector } from './finder.ts'
import type { Page } from './page.ts'
import type { RenderState } from './render-state.ts'
import type { Matches, SearchRow } from './source.ts'

const SUGGESTIONS = 8

/**
 * One hit of `ctx.search()`. If you passed templates to the search, the hit also has a typed
 * `page`.
 *
 * @example
 * const toHtml = ({ url, title, excerpt }: SearchHit) =>
 *   html`<h2><a href="${url}">${title}</a></h2><p>${excerpt}</p>`
 */
export interface SearchHit {
  /** The page's percent-encoded path. */
  url: string
  /** The page's title, escaped, with `<mark>` around the words that were found. */
  title: Html
  /** A passage of the page's text, escaped and marked like the title. */
  excerpt: Html
}

/** The options of `ctx.suggest()`. `ctx.search()` accepts them too. */
export interface SuggestOptions {
  /**
   * The number of results. The default is 10 per page number for `ctx.search()`, and 8 for
   * `ctx.suggest()`.
   *
   * @example
   * await ctx.search('oak', { limit: 20 })
   */
  limit?: number
  /**
   * A selector that the results must match. Its `sort`, `start` and `limit` are ignored.
   *
   * @example
   * await ctx.search('oak', { within: 'has_parent=/guides/' })
   */
  within?: string | Selector
}

/** The options of `ctx.search()`. */
export interface SearchOptions<Facet extends string = string> extends SuggestOptions {
  /**
   * The fields by whose values the matches are counted, as in `ctx.facets()`.
   *
   * @example
   * const { facets } = await ctx.search(product, 'table', { facets: ['material'] })
   */
  facets?: readonly Facet[]
  /**
   * Stops counting matches at this number, and offers no page numbers past it. Set it on a large
   * site, because an exact total reads one row for every match.
   *
   * @example
   * const { total, isCapped } = await ctx.search('oak', { maxTotal: 1000 })
   */
  maxTotal?: number
}

/**
 * The result of `ctx.search()`.
 *
 * @example
 * const { hits, total, pageCount, correction } = await ctx.search('oak')
 */
export interface SearchResult<Facet extends string = string, Hit = SearchHit> extends Pagination {
  /** The hits for the URL's page number, with the best first. */
  hits: Hit[]
  /** Whether more than `maxTotal` pages match. If so, `total` equals `maxTotal`. */
  isCapped: boolean
  /**
   * The facets that you asked for, by field name. They count all matches, whatever `maxTotal` is.
   */
  facets: Facets<Facet>
  /**
   * If nothing was found: the text with its typos corrected, provided that this finds something.
   */
  correction: string | undefined
}

/**
 * One result of `ctx.suggest()`.
 *
 * @example
 * const titles = (await ctx.suggest('oa')).map(({ title }) => title)
 */
export interface Suggestion {
  /** The page's percent-encoded path. */
  url: string
  /** The page's title, as plain text. It is not escaped. */
  title: string
}

function checkCounts(options: Record<string, number | undefined>): void {
  for (const [name, value = 1] of Object.entries(options))
    if (!(Number.isInteger(value) && value > 0))
      throw new TypeError(`Expected a whole number from 1 as a search's "${name}", not ${value}`)
}

/** `use` gets no matches for a text without words. */
function withMatches<Result>(
  state: RenderState,
  phrases: readonly Phrase[],
  within: string | Selector = '',
  use: (matches: Matches | undefined, within: Query) => Promise<Result>,
): Promise<Result> {
  const { language, admittedTo, request } = state
  if (phrases.length > 0) state.depend(tags.any)
  return runSelector(state, within, [], async (within) => {
    const [matches] = await Promise.all([
      phrases.length > 0
        ? request.source.search({ phrases, language: language.code, admittedTo, within })
        : undefined,
      expire(state, within),
    ])
    return use(matches, within)
  })
}

export async function search(
  state: RenderState,
  typed: string,
  { limit = PER_PAGE, within, facets: names = [], maxTotal }: SearchOptions,
): Promise<SearchResult> {
  checkCounts({ maxTotal })
  const analyzer = analyzerFor(state.site, state.language)
  const phrases = parseSearch(typed, analyzer)
  const skip = (state.resolution.pageNumber - 1) * limit
  const most = maxTotal ?? Number.POSITIVE_INFINITY
  if (skip >= most) state.context.notFound()

  const found = await withMatches(state, phrases, within, async (matches, within) => {
    const [count = 0, rows = [], facets] = await Promise.all([
      matches?.count(maxTotal && maxTotal + 1),
      matches?.hits(skip, Math.min(limit, most - skip)),
      labelledFacets(state, within, names, async (facets) => matches?.facets(facets) ?? []),
    ])
    const needsCorrection = matches && count === 0 && skip === 0
    return {
      count,
      rows,
      facets,
      correction: needsCorrection ? await correct(matches, phrases) : undefined,
    }
  })
  // A page that has the words themselves shows those.
  const plain = phrases.map((phrase) => ({ ...phrase, endings: [] }))
  return {
    hits: found.rows.map(({ key, title, body, isCompound }) => ({
      url: urlOf(key),
      title: highlight(title, isCompound ? phrases : plain, analyzer),
      excerpt: excerpt(body, isCompound ? phrases : plain, analyzer),
    })),
    ...paginate(state, Math.min(found.count, most), limit),
    isCapped: found.count > most,
    facets: found.facets,
    correction: found.correction,
  }
}

/** The hits with their pages, which take one more round trip. */
export async function searchPages(
  state: RenderState,
  templates: OneOrMoreTemplates,
  typed: string,
  options: SearchOptions,
): Promise<SearchResult<string, SearchHit & { page: Page }>> {
  const within = toSelector(templates, options.within)
  const result = await search(state, typed, { ...options, within })
  const keys = result.hits.map(({ url }) => keyOf(unescaped(url)))
  const pages =
    keys.length > 0 ? await state.find(toSelector(templates), columnIs('key', keys)) : []
  const byUrl = new Map([...pages].map((page) => [page.url, page]))
  const hits = result.hits.flatMap((hit) => {
    // It may have moved between the two readings.
    const page = byUrl.get(hit.url)
    return page ? { ...hit, page } : []
  })
  return { ...result, hits }
}

export async function suggest(
  state: RenderState,
  typed: string,
  options: SuggestOptions,
): Promise<Suggestion[]> {
  const { limit = SUGGESTIONS, within } = options
  checkCounts({ limit })
  const analyzer = analyzerFor(state.site, state.language)
  const best = (phrases: Phrase[], mayCorrect: boolean): Promise<SearchRow[]> =>
    withMatches(state, phrases, within, async (matches) => {
      const rows = (await matches?.hits(0, limit)) ?? []
      const meant = mayCorrect && matches && rows.length === 0 && (await correct(matches, phrases))
      return meant ? best(parseSearch(meant, analyzer), false) : rows
    })
  const rows = await best(whileTyping(parseSearch(typed, analyzer)), true)
  return rows.map(({ key, title }) => ({ url: urlOf(key), title }))
}
