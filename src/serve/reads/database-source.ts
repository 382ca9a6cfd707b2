import { limits } from '../../core/config/limits.ts'
import type { Projection } from '../../core/content/projection.ts'
import type {
  FacetCounts,
  Found,
  FoundRedirect,
  KeyRange,
  ListedRow,
  Matches,
  PageSource,
  Search,
} from '../../core/content/source.ts'
import { tags } from '../../core/schema/cache-tags.ts'
import { referencedIds } from '../../core/schema/field.ts'
import type { Language } from '../../core/schema/languages.ts'
import { type LoadedRecord, storedFields } from '../../core/schema/record.ts'
import type { Site } from '../../core/schema/site.ts'
import { parentToSortBy } from '../../core/selector/child-order.ts'
import type { Facet } from '../../core/selector/facets.ts'
import type { Query } from '../../core/selector/query.ts'
import { onDemand } from '../../core/utils/on-demand.ts'
import { inArray, inText, type Sql, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import type { Memory } from '../cache/memory.ts'
import { Results } from '../cache/results.ts'
import { Lists } from './lists.ts'
import { type LoadedGraph, type LoadedPage, loadGraph, mergedPages } from './load-graph.ts'
import { movedFrom, readMoved } from './moved-pages.ts'
import { inChildOrder } from './page-stubs.ts'
import { findRedirect, hasQueryRedirects } from './redirect-rules.ts'
import type { RegionCache } from './region-cache.ts'
import { hasUrl } from './rows.ts'
import { warnOfWeight } from './weight-warning.ts'

const withSearch = onDemand(() => import('./search-pages.ts'))
const withFacets = onDemand(() => import('./count-facets.ts'))
const withListing = onDemand(() => import('./listed-pages.ts'))

export interface Caches {
  memory: Memory
  regions: RegionCache
}

/** The pages of a render, read from D1. */
export class DatabaseSource implements PageSource {
  readonly #db: Database
  readonly #site: Site
  readonly #path: string | undefined
  readonly #regions: RegionCache | undefined
  readonly #results: Results
  readonly #lists: Lists
  readonly #loaded: LoadedPage<unknown>[][] = []
  /** The last look for the URL's page, which has brought the pages at these keys too. */
  #located: { keys: readonly string[]; graphs: LoadedGraph<string>[] } | undefined
  #size = 0

  /** With the path that it is for, it warns of a page that loads too much. */
  constructor(db: Database, path?: string, caches?: Caches) {
    this.#db = db
    this.#site = db.site
    this.#path = path
    this.#regions = caches?.regions
    this.#results = new Results(caches?.memory)
    this.#lists = new Lists(db, this.#results)
  }

  async load(
    candidates: readonly string[],
    keys: readonly string[],
    projection?: Projection,
  ): Promise<LoadedRecord[]> {
    // Without candidates, the first key is in the visitor's language.
    const language = this.#languageAt(candidates.at(-1) ?? keys[0])
    const read = (seeds: Sql): Promise<LoadedGraph<string>> =>
      loadGraph(this.#db, seeds, 2, projection, language)
    const others = this.#atKeys(keys)
    if (candidates.length === 0) return this.#recordsOf([await read(others)])

    const at = Date.now()
    const page = this.#deepestOf(candidates)
    const graphs =
      this.#regions && keys.length > 0
        ? await this.#regions.load(`${language?.code} ${keys}`, page, others, read)
        : [await read(sql`${page} UNION ${others}`)]
    const change = graphs[0]?.change
    if (change) this.#results.saw({ at, seq: Number.parseInt(change, 10) })
    this.#located = { keys, graphs }
    return this.#recordsOf(graphs)
  }

  /** Any URL may need one, so it is read once for each change. The look for the URL's page has brought the regions. */
  async loadErrorPage(
    keys: readonly string[],
    regionKeys: readonly string[],
    projection?: Projection,
  ): Promise<LoadedRecord[]> {
    const located = this.#located
    if (!located || !regionKeys.every((key) => located.keys.includes(key)))
      return this.load([], [...keys, ...regionKeys], projection)
    const key = `pages ${Boolean(projection)} ${keys}`
    const graph =
      this.#results.get<LoadedGraph<string>>(key) ??
      (await this.#results.keep(
        key,
        () =>
          loadGraph<string>(
            this.#db,
            this.#atKeys(keys, []),
            2,
            projection,
            this.#languageAt(keys[0]),
          ),
        { tags: [tags.any] },
        ({ pages }) => pages().reduce((sum, { size }) => sum + 2 * size + 500, 0),
      ))
    return this.#recordsOf([graph, ...located.graphs])
  }

  #languageAt(key = '/'): Language | undefined {
    const { languages } = this.#site
    return languages.areSeveral ? languages.at(key) : undefined
  }

  async #recordsOf(graphs: readonly LoadedGraph<string>[]): Promise<LoadedRecord[]> {
    const loaded = this.#weighed(mergedPages(graphs))
    const records = loaded.map(({ record, tag }) =>
      tag && tag !== record.key ? { ...record, formerKey: tag } : record,
    )
    const unrecorded = this.#unrecordedTargets(loaded)
    return unrecorded.length > 0 ? [...records, ...(await this.around(unrecorded))] : records
  }

  /**
   * At one key, a page with a URL comes before a redirect, and any other after it. One that cannot
   * take the rest of the URL comes without its blocks and references.
   */
  #deepestOf(candidates: readonly string[]): Sql {
    const keys = inArray(candidates)
    const takesRest = inText(sql`template`, this.#site.templatesWithViews)
    return sql`SELECT id, hops, key FROM (
      SELECT id, key, iif(${hasUrl(this.#site)}, 0, 2) AS rank, iif(key = ${candidates.at(-1) ?? ''} OR ${takesRest}, 0, 2) AS hops
      FROM ${keys} CROSS JOIN pages ON key = value
      UNION ALL SELECT page_id, key, 1, 2 FROM ${keys} CROSS JOIN redirects ON key = value
      ORDER BY key DESC, rank LIMIT 1)`
  }

  /** Those pages, and without its blocks each language's home page. */
  #atKeys(keys: readonly string[], languages = this.#site.languages.all): Sql {
    const hops: Record<string, number> = {}
    for (const { root } of languages) hops[root] = 1
    for (const key of keys) hops[key] = 0
    const found = sql`SELECT pages.id, value, NULL FROM json_each(${JSON.stringify(hops)}) CROSS JOIN pages USING (key)`
    // Of the pages that the code names, only these can move.
    const errorPages = keys.filter((key) => this.#site.errorPageKeys.includes(key))
    return errorPages.length > 0
      ? sql`${found} UNION SELECT page_id, 0, NULL FROM (${movedFrom(errorPages)})`
      : found
  }

  /** What pages that wait for the index reference, and `refs` does not say. */
  #unrecordedTargets(loaded: readonly LoadedPage<unknown>[]): number[] {
    const targets = loaded.flatMap(({ record, isIndexed }) =>
      isIndexed ? [] : referencedIds(this.#site.fieldsOf(record.template), storedFields(record)),
    )
    if (targets.length === 0) return targets
    const linked = new Set(loaded.flatMap(({ record }) => (record.linked ? record.id : [])))
    return targets.filter((id) => !linked.has(id))
  }

  async find(query: Query, projection?: Projection): Promise<Found> {
    // Only where it must, since waiting would split it from the reads that start with it.
    const sorted =
      parentToSortBy(this.#site, query) === undefined ? query : await inChildOrder(this.#db, query)
    const { ids, pages } = await this.#lists.find(sorted, projection)
    return { ids, records: this.#weighed(pages).map(({ record }) => record) }
  }

  /** These pages without their blocks, with their ancestors and references. */
  async around(ids: readonly number[]): Promise<LoadedRecord[]> {
    return this.#weighed(await this.#lists.around(ids)).map(({ record }) => record)
  }

  #weighed<Tag>(loaded: LoadedPage<Tag>[]): LoadedPage<Tag>[] {
    if (this.#path && this.#size <= limits.loadBytes) {
      this.#loaded.push(loaded)
      for (const { size } of loaded) this.#size += size
      if (this.#size > limits.loadBytes)
        warnOfWeight(
          this.#path,
          this.#loaded.flat().map(({ record }) => record),
        )
    }
    return loaded
  }

  count(query: Query): Promise<number> {
    return this.#lists.count(query)
  }

  expiryOf(query: Query): Promise<number> {
    return this.#lists.expiryOf(query)
  }

  findMoved(keys: readonly string[]): Promise<Map<string, string>> {
    return readMoved(this.#db, keys)
  }

  findRedirect(pathname: string): Promise<FoundRedirect> {
    return findRedirect(this.#db, pathname, '')
  }

  hasQueryRedirects(pathname: string): Promise<boolean> {
    return hasQueryRedirects(this.#db, pathname)
  }

  read<Row>(query: Sql<Row>): Promise<Row[]> {
    return this.#db.read(query, { kind: 'module' })
  }

  facets(query: Query, facets: readonly Facet[]): Promise<FacetCounts> {
    return withFacets(({ countFacets }) =>
      countFacets(this.#db, this.#results, this.#lists, query, facets),
    )
  }

  search(search: Search): Promise<Matches> {
    return withSearch(({ findMatches }) =>
      findMatches(this.#db, this.#results, this.#lists, search),
    )
  }

  countListed(ranges: readonly KeyRange[], skip: number): Promise<number> {
    return withListing(({ countListed }) => countListed(this.#db, this.#results, ranges, skip))
  }

  listed(ranges: readonly KeyRange[], skip: number, limit: number): Promise<ListedRow[]> {
    return withListing(({ readListed }) => readListed(this.#db, this.#results, ranges, skip, limit))
  }
}
