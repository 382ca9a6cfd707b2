import { limits } from '../../core/config/limits.ts'
import type { Needs } from '../../core/content/needs.ts'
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
import { selectCount, selectIds, selectNextMoment } from '../../core/selector/plan-sql.ts'
import type { Query } from '../../core/selector/query.ts'
import { among, type Sql, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import { countListed, readListed } from './listed-pages.ts'
import { type Reach, type Reached, reach, warnOfWeight } from './load-graph.ts'
import { movedFrom, readMoved } from './moved-pages.ts'
import { inChildOrder } from './read-pages.ts'
import { findRedirect, hasQueryRedirects } from './redirect-rules.ts'
import { isServed } from './redirects.ts'
import type { RegionCache } from './region-cache.ts'
import { searchPages } from './search-pages.ts'

/** The pages of a render, read from D1. */
export class DatabaseSource implements PageSource {
  readonly #db: Database
  readonly #site: Site
  readonly #path: string | undefined
  readonly #regions: RegionCache | undefined
  readonly #loaded: Reached<unknown>[][] = []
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
    needs?: Needs,
  ): Promise<LoadedRecord[]> {
    const reached = this.#weighed(await this.#reachFrom(candidates, keys, needs))
    const records = reached.map(({ record, mark }) =>
      mark && mark !== record.key ? { ...record, formerKey: mark } : record,
    )
    const unrecorded = this.#unrecordedTargets(reached)
    return unrecorded.length > 0 ? [...records, ...(await this.around(unrecorded))] : records
  }

  async #reachFrom(
    candidates: readonly string[],
    keys: readonly string[],
    needs: Needs | undefined,
  ): Promise<Reached<string>[]> {
    const { languages } = this.#site
    // Without candidates, the first key is in the visitor's language.
    const language = languages.areSeveral
      ? languages.at(candidates.at(-1) ?? keys[0] ?? '/')
      : undefined
    const read = (seeds: Sql): Promise<Reach<string>> => reach(this.#db, seeds, 2, needs, language)
    const others = this.#atKeys(keys)
    if (candidates.length === 0) return (await read(others)).pages()
    const page = this.#deepestOf(candidates)
    return this.#regions && keys.length > 0
      ? this.#regions.reach(`${language?.code} ${keys}`, page, others, read)
      : (await read(sql`${page} UNION ${others}`)).pages()
  }

  /** At one key, a page that is served comes before a redirect, and any other after it. */
  #deepestOf(candidates: readonly string[]): Sql {
    const keys = among(candidates)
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
  #unrecordedTargets(reached: readonly Reached<unknown>[]): number[] {
    const targets = reached.flatMap(({ record, isIndexed }) =>
      isIndexed ? [] : referencedIds(this.#site.fieldsOf(record.template), storedFields(record)),
    )
    if (targets.length === 0) return targets
    const loaded = new Set(reached.flatMap(({ record }) => (record.linked ? record.id : [])))
    return targets.filter((id) => !loaded.has(id))
  }

  async find(query: Query, needs?: Needs): Promise<Found> {
    // Only where it must, since waiting would split it from the reads that start with it.
    const sorted =
      parentToSortBy(this.#site, query) === undefined ? query : await inChildOrder(this.#db, query)
    const ids = selectIds(sorted, this.#site, limits.selectorResults)
    const seeds = sql`SELECT id, 1, row_number() OVER () FROM (${ids})`
    const reached = this.#weighed((await reach<number>(this.#db, seeds, 3, needs)).pages())
    const found = reached.filter(({ mark }) => mark).sort((a, b) => Number(a.mark) - Number(b.mark))
    return {
      ids: found.map(({ record }) => record.id),
      records: reached.map(({ record }) => record),
    }
  }

  /** These pages without their blocks, with their ancestors and references. */
  async around(ids: readonly number[]): Promise<LoadedRecord[]> {
    const reached = await reach(this.#db, sql`SELECT value, 1, NULL FROM ${among(ids)}`, 3)
    return this.#weighed(reached.pages()).map(({ record }) => record)
  }

  #weighed<Mark>(reached: Reached<Mark>[]): Reached<Mark>[] {
    if (this.#path && this.#size <= limits.loadBytes) {
      this.#loaded.push(reached)
      for (const { size } of reached) this.#size += size
      if (this.#size > limits.loadBytes)
        warnOfWeight(
          this.#path,
          this.#loaded.flat().map(({ record }) => record),
        )
    }
    return reached
  }

  async count(query: Query): Promise<number> {
    return (await this.#db.read(selectCount(query, this.#site)))[0]?.total ?? 0
  }

  async nextMoment(name: string, from: number): Promise<number | undefined> {
    const [row] = await this.#db.read(selectNextMoment(name, from, this.#site))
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
    return this.#db.read(query)
  }

  search(search: Search, skip: number, limit: number): Promise<SearchRow[]> {
    return searchPages(this.#db, search, skip, limit)
  }

  countListed(ranges: readonly KeyRange[], skip: number): Promise<number> {
    return countListed(this.#db, ranges, skip)
  }

  listed(ranges: readonly KeyRange[], skip: number, limit: number): Promise<ListedRow[]> {
    return readListed(this.#db, ranges, skip, limit)
  }
}
