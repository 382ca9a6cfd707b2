import { limits } from '../../core/config/limits.ts'
import type { Projection } from '../../core/content/projection.ts'
import type {
  Found,
  FoundRedirect,
  KeyRange,
  ListedRow,
  PageSource,
  Search,
  SearchRow,
} from '../../core/content/source.ts'
import { referencedIds } from '../../core/schema/field.ts'
import { type LoadedRecord, storedFields } from '../../core/schema/record.ts'
import type { Site } from '../../core/schema/site.ts'
import { parentToSortBy } from '../../core/selector/child-order.ts'
import { selectCount, selectIds, selectNextTimestamp } from '../../core/selector/plan-sql.ts'
import type { Query } from '../../core/selector/query.ts'
import { onDemand } from '../../core/utils/on-demand.ts'
import { inArray, type Sql, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import { type LoadedGraph, type LoadedPage, loadGraph } from './load-graph.ts'
import { movedFrom, readMoved } from './moved-pages.ts'
import { inChildOrder } from './page-stubs.ts'
import { findRedirect, hasQueryRedirects } from './redirect-rules.ts'
import type { RegionCache } from './region-cache.ts'
import { isServed } from './rows.ts'
import { warnOfWeight } from './weight-warning.ts'

const withSearch = onDemand(() => import('./search-pages.ts'))
const withListing = onDemand(() => import('./listed-pages.ts'))

/** The pages of a render, read from D1. */
export class DatabaseSource implements PageSource {
  readonly #db: Database
  readonly #site: Site
  readonly #path: string | undefined
  readonly #regions: RegionCache | undefined
  readonly #loaded: LoadedPage<unknown>[][] = []
  #size = 0

  /** With the path that it is for, it warns of a page that loads too much. */
  constructor(db: Database, path?: string, regions?: RegionCache) {
    this.#db = db
    this.#site = db.site
    this.#path = path
    this.#regions = regions
  }

  async load(
    candidates: readonly string[],
    keys: readonly string[],
    projection?: Projection,
  ): Promise<LoadedRecord[]> {
    const loaded = this.#weighed(await this.#loadFrom(candidates, keys, projection))
    const records = loaded.map(({ record, tag }) =>
      tag && tag !== record.key ? { ...record, formerKey: tag } : record,
    )
    const unrecorded = this.#unrecordedTargets(loaded)
    return unrecorded.length > 0 ? [...records, ...(await this.around(unrecorded))] : records
  }

  async #loadFrom(
    candidates: readonly string[],
    keys: readonly string[],
    projection: Projection | undefined,
  ): Promise<LoadedPage<string>[]> {
    const { languages } = this.#site
    // Without candidates, the first key is in the visitor's language.
    const language = languages.areSeveral
      ? languages.at(candidates.at(-1) ?? keys[0] ?? '/')
      : undefined
    const read = (seeds: Sql): Promise<LoadedGraph<string>> =>
      loadGraph(this.#db, seeds, 2, projection, language)
    const others = this.#atKeys(keys)
    if (candidates.length === 0) return (await read(others)).pages()
    const page = this.#deepestOf(candidates)
    return this.#regions && keys.length > 0
      ? this.#regions.load(`${language?.code} ${keys}`, page, others, read)
      : (await read(sql`${page} UNION ${others}`)).pages()
  }

  /** At one key, a page that is served comes before a redirect, and any other after it. */
  #deepestOf(candidates: readonly string[]): Sql {
    const keys = inArray(candidates)
    return sql`SELECT id, 0, key FROM (
      SELECT id, key, iif(${isServed(this.#site)}, 0, 2) AS rank FROM pages WHERE key IN ${keys}
      UNION ALL SELECT page_id, key, 1 FROM redirects WHERE key IN ${keys}
      ORDER BY key DESC, rank LIMIT 1)`
  }

  /** Those pages, and without its blocks each language's home page. */
  #atKeys(keys: readonly string[]): Sql {
    const hops: Record<string, number> = {}
    for (const { root } of this.#site.languages.all) hops[root] = 1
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
    const ids = selectIds(sorted, this.#site, limits.selectorResults)
    const seeds = sql`SELECT id, 1, row_number() OVER () FROM (${ids})`
    const purpose = { kind: 'list', query: sorted } as const
    const graph = await loadGraph<number>(this.#db, seeds, 3, projection, undefined, purpose)
    const loaded = this.#weighed(graph.pages())
    const found = loaded.filter(({ tag }) => tag).sort((a, b) => Number(a.tag) - Number(b.tag))
    return {
      ids: found.map(({ record }) => record.id),
      records: loaded.map(({ record }) => record),
    }
  }

  /** These pages without their blocks, with their ancestors and references. */
  async around(ids: readonly number[]): Promise<LoadedRecord[]> {
    const loaded = await loadGraph(this.#db, sql`SELECT value, 1, NULL FROM ${inArray(ids)}`, 3)
    return this.#weighed(loaded.pages()).map(({ record }) => record)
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

  async count(query: Query): Promise<number> {
    return (
      (await this.#db.read(selectCount(query, this.#site), { kind: 'count', query }))[0]?.total ?? 0
    )
  }

  async nextTimestamp(name: string, from: number): Promise<number | undefined> {
    const [row] = await this.#db.read(selectNextTimestamp(name, from, this.#site))
    return row?.next ?? undefined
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

  search(search: Search, skip: number, limit: number): Promise<SearchRow[]> {
    return withSearch(({ searchPages }) => searchPages(this.#db, search, skip, limit))
  }

  countListed(ranges: readonly KeyRange[], skip: number): Promise<number> {
    return withListing(({ countListed }) => countListed(this.#db, ranges, skip))
  }

  listed(ranges: readonly KeyRange[], skip: number, limit: number): Promise<ListedRow[]> {
    return withListing(({ readListed }) => readListed(this.#db, ranges, skip, limit))
  }
}
