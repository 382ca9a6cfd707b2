/** Selectors and search as a render runs them: never giving an unpublished page or looking into a restricted one, and noting cache tags. */

import { limits } from '../config/limits.ts'
import type { Html } from '../html/html.ts'
import { tags } from '../schema/cache-tags.ts'
import { excerpt, highlight } from '../search/excerpt.ts'
import { parseSearch } from '../search/query.ts'
import { bind } from '../selector/bind.ts'
import { childOrder, parentToSortBy } from '../selector/child-order.ts'
import {
  asVisitor,
  type Condition,
  EDITORS_ORDER,
  narrowed,
  type Query,
} from '../selector/query.ts'
import { queryTags } from '../selector/query-tags.ts'
import { type Selector, SelectorError } from '../selector/selector.ts'
import { urlOf } from '../url/path.ts'
import { isIncomplete } from './needs.ts'
import { PageList } from './page-list.ts'
import type { RenderState } from './render-state.ts'

const PER_PAGE = 10

export interface Pagination {
  /** The matches on all page numbers together. */
  total: number
  pageCount: number
}

export interface SearchHit {
  url: string
  /** Escaped, with `<mark>` around what was found, as is the excerpt. */
  title: Html
  excerpt: Html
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

export function publicQuery(
  state: RenderState,
  source: string | Selector,
  ...conditions: Condition[]
): Query {
  const bound = withinLimit(bind(state.site, source), source)
  const query = asVisitor(narrowed(bound, ...conditions), { previewed: state.request.preview?.id })
  for (const tag of queryTags(query)) state.depend(tag)

  // Where the parent is at hand, the source need not look up its template.
  const { graph } = state.request
  const parent = parentToSortBy(state.site, query)
  const record = typeof parent === 'string' ? graph.record(parent) : graph.recordById(parent ?? 0)
  if (typeof parent === 'number') state.depend(tags.page(parent))
  if (!record) return query
  const order = childOrder(state.site, record.template)
  return { ...query, order: order.length > 0 ? order : [EDITORS_ORDER] }
}

/** Ends the page's life in caches when the passing of time can change a query's answer. */
async function expire({ request }: RenderState, { present }: Query): Promise<void> {
  const { dependencies, source } = request
  dependencies.keepUntil(present.until)
  await Promise.all(
    present.limits.map(async ({ name, at }) => {
      const next = await source.nextMoment(name, at)
      if (next !== undefined) dependencies.keepUntil(present.now + next - at)
    }),
  )
}

export async function count(state: RenderState, query: Query): Promise<number> {
  const [total] = await Promise.all([state.request.source.count(query), expire(state, query)])
  return total
}

export async function find(state: RenderState, query: Query): Promise<PageList> {
  const { graph, source } = state.request
  const [{ ids, records }] = await Promise.all([
    source.find(query, graph.needs),
    expire(state, query),
  ])
  // The response has begun to stream meanwhile, and cannot start again.
  if (!graph.needs && records.some(isIncomplete)) return find(state, query)
  graph.add(records)
  return new PageList(
    ids.map((id) => state.reference(id)),
    state,
  )
}

function paginate(state: RenderState, total: number, perPage: number): Pagination {
  const pageCount = Math.min(Math.max(Math.ceil(total / perPage), 1), limits.pageNumber)
  if (state.resolution.pageNumber > pageCount) state.context.notFound()
  return { total, pageCount }
}

export async function findPage(
  state: RenderState,
  query: Query,
): Promise<Pagination & { pages: PageList }> {
  const limit = query.limit ?? PER_PAGE
  const start = query.start + (state.resolution.pageNumber - 1) * limit
  const [pages, total] = await Promise.all([
    find(state, { ...query, start, limit }),
    state.request.source.count(query),
  ])
  return { pages, ...paginate(state, Math.max(total - query.start, 0), limit) }
}

export async function search(
  state: RenderState,
  typed: string,
  limit = PER_PAGE,
): Promise<Pagination & { hits: SearchHit[] }> {
  const stem = state.site.stemmerFor(state.language)
  const phrases = parseSearch(typed, state.language.code, stem)
  if (phrases.length === 0) return { hits: [], ...paginate(state, 0, limit) }
  state.depend(tags.any)
  const rows = await state.request.source.search(
    { phrases, language: state.language.code },
    (state.resolution.pageNumber - 1) * limit,
    limit,
  )
  const hits = rows.map(({ key, title, body }) => ({
    url: urlOf(key),
    title: highlight(title, phrases, stem),
    excerpt: excerpt(body, phrases, stem),
  }))
  return { hits, ...paginate(state, rows[0]?.total ?? 0, limit) }
}
