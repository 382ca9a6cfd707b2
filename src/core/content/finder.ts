/** Selectors and search as a render runs them: never returning an unpublished page or looking into a restricted one, and noting cache tags. */

import { limits } from '../config/limits.ts'
import { tags } from '../schema/cache-tags.ts'
import { childOrder, parentToSortBy, soleParent } from '../selector/child-order.ts'
import { afterMoves, keysIn } from '../selector/paths.ts'
import {
  asVisitor,
  type Condition,
  EDITORS_ORDER,
  narrowed,
  type Query,
} from '../selector/query.ts'
import { queryTags } from '../selector/query-tags.ts'
import { type Selector, SelectorError } from '../selector/selector.ts'
import type { Page } from './page.ts'
import { PageList } from './page-list.ts'
import { isIncomplete } from './projection.ts'
import type { RenderState } from './render-state.ts'

export const PER_PAGE = 10

/**
 * The totals that a pager needs. The results of `ctx.paginate()` and `ctx.search()` both have them.
 *
 * @example
 * const nextLink = ({ pageCount }: Pagination) =>
 *   ctx.pageNumber < pageCount && html`<a href="${ctx.pageUrl(ctx.pageNumber + 1)}">Next</a>`
 */
export interface Pagination {
  /** The number of matches on all page numbers together. */
  total: number
  /** The last page number, from 1 to 999. A higher number in the URL responds with 404. */
  pageCount: number
}

/**
 * The result of `ctx.paginate()`.
 *
 * @example
 * const { pages, total }: PaginatedList = await ctx.paginate('template=post')
 */
export interface PaginatedList<Member extends Page = Page> extends Pagination {
  /** The matches for the URL's page number. */
  pages: PageList<Member>
}

export function withinLimit(query: Query, source: string | Selector): Query {
  if ((query.limit ?? 0) <= limits.selectorResults) return query
  const text = String(source)
  throw new SelectorError(
    `The limit is at most ${limits.selectorResults}`,
    text,
    text.lastIndexOf('limit'),
  )
}

/** Notes the query's cache tags. */
function forRender(state: RenderState, given: Query): Query {
  const query = asVisitor(given, {
    previewed: state.request.preview?.id,
    admittedTo: state.admittedTo,
  })
  for (const tag of queryTags(query)) state.depend(tag)

  // Where the parent is at hand, the source need not look up its template, and knows how many pages can match.
  const { graph } = state.request
  const parent = soleParent(query)
  const record = typeof parent === 'string' ? graph.record(parent) : graph.recordById(parent ?? 0)
  const isUnsorted = parentToSortBy(state.site, query) !== undefined
  if (isUnsorted && typeof parent === 'number') state.depend(tags.page(parent))
  if (!record) return query
  const order = isUnsorted ? childOrder(state.site, record.template) : query.order
  return {
    ...query,
    order: isUnsorted && order.length === 0 ? [EDITORS_ORDER] : order,
    mostMatches: record.childCount,
  }
}

/**
 * Runs a selector for a visitor. Whether its paths still have their pages is asked alongside, so only
 * one that is outdated takes a further round trip.
 */
export async function runSelector<Result>(
  state: RenderState,
  selector: string | Selector,
  conditions: readonly Condition[],
  read: (query: Query) => Promise<Result>,
): Promise<Result> {
  const { graph, source } = state.request
  const query = narrowed(withinLimit(state.bind(selector), selector), ...conditions)
  const unknown = keysIn(query.where).filter((key) => !graph.record(key))
  const asWritten = read(forRender(state, query))
  // It is not waited for first, so that the selectors which have to run again share a round trip.
  asWritten.catch(() => {})
  const moved = await source.findMoved?.(unknown)
  if (!moved?.size) return asWritten
  for (const [former, key] of moved) state.noteMove(former, key)
  return read(forRender(state, afterMoves(query, moved)))
}

/** Ends the page's life in caches when the passing of time can change a query's answer. */
export async function expire({ request }: RenderState, query: Query): Promise<void> {
  request.dependencies.keepUntil(await request.source.expiryOf(query))
}

export const count = (state: RenderState, selector: string | Selector): Promise<number> =>
  runSelector(state, selector, [], async (query) => {
    const [total] = await Promise.all([state.request.source.count(query), expire(state, query)])
    return total
  })

export const find = (
  state: RenderState,
  selector: string | Selector,
  conditions: readonly Condition[],
): Promise<PageList> => runSelector(state, selector, conditions, (query) => readList(state, query))

async function readList(state: RenderState, query: Query): Promise<PageList> {
  const { graph, source } = state.request
  const [{ ids, records }] = await Promise.all([
    source.find(query, graph.projection),
    expire(state, query),
  ])
  // The response has begun to stream meanwhile, and cannot start again.
  if (!graph.projection && records.some(isIncomplete)) return readList(state, query)
  graph.add(records)
  return new PageList(
    ids.map((id) => state.reference(id)),
    state,
  )
}

export function paginate(state: RenderState, total: number, perPage: number): Pagination {
  const pageCount = Math.min(Math.max(Math.ceil(total / perPage), 1), limits.pageNumber)
  if (state.resolution.pageNumber > pageCount) state.context.notFound()
  state.request.onPaginate?.(pageCount)
  return { total, pageCount }
}

export async function findPage(
  state: RenderState,
  selector: string | Selector,
): Promise<PaginatedList> {
  const { pages, total, limit } = await runSelector(state, selector, [], async (query) => {
    const limit = query.limit ?? PER_PAGE
    const start = query.start + (state.resolution.pageNumber - 1) * limit
    const [pages, all] = await Promise.all([
      readList(state, { ...query, start, limit }),
      state.request.source.count(query),
    ])
    return { pages, total: Math.max(all - query.start, 0), limit }
  })
  return { pages, ...paginate(state, total, limit) }
}
