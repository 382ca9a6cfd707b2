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

export interface SearchHit {
  url: string
  /** Escaped, with `<mark>` around what was found, as is the excerpt. */
  title: Html
  excerpt: Html
}

export interface SuggestOptions {
  limit?: number
  /** Only pages that match this selector. Its `sort`, `start` and `limit` do not count. */
  within?: string | Selector
}

export interface SearchOptions<Facet extends string = string> extends SuggestOptions {
  /** Fields by whose values the matches are counted, as `ctx.facets` does. */
  facets?: readonly Facet[]
  /** Counts no further than this, and has no page numbers past it. Without it, each match costs a row. */
  maxTotal?: number
}

export interface SearchResult<Facet extends string = string, Hit = SearchHit> extends Pagination {
  hits: Hit[]
  /** Whether more pages match than `maxTotal`, which `total` then is. */
  isCapped: boolean
  facets: Facets<Facet>
  /** Where nothing was found: the text with its typos corrected, if that finds something. */
  correction: string | undefined
}

export interface Suggestion {
  url: string
  /** Plain text. */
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
