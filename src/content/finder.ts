/** Selectors and search as a render runs them: never giving an unpublished page or looking into a restricted one, and noting cache tags. */
import { limits } from '../limits.ts'
import type { Html } from '../render/html.ts'
import { excerpt, highlight } from '../search/excerpt.ts'
import { parseSearch } from '../search/query.ts'
import { bind } from '../selector/bind.ts'
import { evaluate } from '../selector/evaluate.ts'
import { type Condition, columnIs, narrowed, type Query } from '../selector/query.ts'
import { queryTags } from '../selector/query-tags.ts'
import { type Selector, SelectorError } from '../selector/selector.ts'
import { NATIVE_TERMS } from '../selector/terms.ts'
import { urlOf } from '../url/path.ts'
import { isTeaser } from './access.ts'
import { isIncomplete } from './needs.ts'
import type { Page } from './page.ts'
import { PageList } from './page-list.ts'
import type { PageRecord } from './record.ts'
import { tags } from './tags.ts'
import type { Visit } from './visit.ts'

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
  visit: Visit,
  source: string | Selector,
  ...conditions: Condition[]
): Query {
  const bound = withinLimit(bind(visit.site, source), source)
  const query = narrowed(bound, ...conditions, columnIs('status', ['published', 'hidden']))
  for (const tag of queryTags(query)) visit.depend(tag)
  return { ...query, forVisitors: { previewed: visit.errand.preview?.id } }
}

export async function find(visit: Visit, query: Query): Promise<PageList> {
  const { graph, source } = visit.errand
  const { ids, records } = await source.find(query, graph.needs)
  // The response has begun to stream meanwhile, and cannot start again.
  if (!graph.needs && records.some(isIncomplete)) return find(visit, query)
  graph.add(records)
  return new PageList(
    ids.map((id) => visit.reference(id)),
    visit,
  )
}

export function findAmong(visit: Visit, pages: readonly Page[], source: string | Selector): Page[] {
  const { site, errand } = visit
  const { graph } = errand
  const byRecord = new Map<PageRecord, Page>(pages.map((page) => [page.record, page]))
  const found = evaluate([...byRecord.keys()], bind(site, source, true), {
    site,
    byId(id) {
      visit.depend(tags.page(id))
      return graph.recordById(id)
    },
    consult(record, what) {
      const name = 'name' in what && what.name
      if (name === 'modified' || name === 'childCount') visit.depend(tags.under(record.key))
      if (name && what.kind !== 'column') graph.requireField(record, name)
      if (what.kind === 'field') graph.requireLinks(record, String(name))
    },
    isShown: (record) => record.status !== 'unpublished' || byRecord.has(record),
    isReadable: ({ key, template }, name) =>
      !graph.isWithheld(key) || Object.hasOwn(NATIVE_TERMS, name) || isTeaser(site, template, name),
  })
  return found.map((record) => byRecord.get(record) as Page)
}

function paginate(visit: Visit, total: number, perPage: number): Pagination {
  const pageCount = Math.min(Math.max(Math.ceil(total / perPage), 1), limits.pageNumber)
  if (visit.resolution.pageNumber > pageCount) visit.context.notFound()
  return { total, pageCount }
}

export async function findPage(
  visit: Visit,
  query: Query,
): Promise<Pagination & { pages: PageList }> {
  const limit = query.limit ?? PER_PAGE
  const start = query.start + (visit.resolution.pageNumber - 1) * limit
  const [pages, total] = await Promise.all([
    find(visit, { ...query, start, limit }),
    visit.errand.source.count(query),
  ])
  return { pages, ...paginate(visit, Math.max(total - query.start, 0), limit) }
}

export async function search(
  visit: Visit,
  typed: string,
  limit = PER_PAGE,
): Promise<Pagination & { hits: SearchHit[] }> {
  const phrases = parseSearch(typed)
  if (phrases.length === 0) return { hits: [], ...paginate(visit, 0, limit) }
  visit.depend(tags.any)
  const rows = await visit.errand.source.search(
    phrases,
    (visit.resolution.pageNumber - 1) * limit,
    limit,
  )
  const hits = rows.map(({ key, title, body }) => ({
    url: urlOf(key),
    title: highlight(title, phrases),
    excerpt: excerpt(body, phrases),
  }))
  return { hits, ...paginate(visit, rows[0]?.total ?? 0, limit) }
}
