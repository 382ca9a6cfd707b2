import { limits } from '../../config/limits.ts'
import type { Needs } from '../../content/needs.ts'
import type {
  Found,
  FoundRedirect,
  KeyRange,
  ListedRow,
  PageSource,
  SearchRow,
} from '../../content/source.ts'
import { referencedIds } from '../../schema/field.ts'
import { type LoadedRecord, storedFields } from '../../schema/record.ts'
import type { Site } from '../../schema/site.ts'
import type { Phrase } from '../../search/query.ts'
import { isRestricted, withAccessTables } from '../../selector/access-sql.ts'
import { parentToSortBy } from '../../selector/child-order.ts'
import { selectCount, selectIds, selectNextMoment } from '../../selector/plan-sql.ts'
import type { Query } from '../../selector/query.ts'
import { among, type Sql, sql, VALUE_BYTES } from '../../utils/sql.ts'
import type { Database } from '../database/database.ts'
import { type Reached, reach, warnOfWeight } from './reach.ts'
import { inChildOrder } from './read-pages.ts'
import { findRedirect, hasQueryRedirects } from './redirect-rules.ts'
import { isServed } from './redirects.ts'
import { searchPages } from './search-pages.ts'

/** The pages of a render, read from D1. */
export class DatabaseSource implements PageSource {
  readonly #db: Database
  readonly #site: Site
  readonly #path: string | undefined
  readonly #loaded: Reached<unknown>[][] = []
  #size = 0

  /** With the path that it is for, it warns of a page that loads too much. */
  constructor(db: Database, path?: string) {
    this.#db = db
    this.#site = db.site
    this.#path = path
  }

  async load(
    candidates: readonly string[],
    keys: readonly string[],
    needs?: Needs,
  ): Promise<LoadedRecord[]> {
    // At one key, a page that is served comes before a redirect, and any other after it.
    const seeds = sql`
      SELECT id, 0, key FROM (
        SELECT id, key, iif(${isServed(this.#site)}, 0, 2) AS rank FROM pages WHERE key IN ${among(candidates)}
        UNION ALL SELECT page_id, key, 1 FROM redirects WHERE key IN ${among(candidates)}
        ORDER BY key DESC, rank LIMIT 1)
      UNION SELECT id, 0, NULL FROM pages WHERE key IN ${among(keys)}`
    const reached = await this.#reach<string>(seeds, 2, needs)
    const records = reached.map(({ record, mark }) =>
      mark && mark !== record.key ? { ...record, formerKey: mark } : record,
    )
    const unrecorded = this.#unrecordedTargets(reached)
    return unrecorded.length > 0 ? [...records, ...(await this.around(unrecorded))] : records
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
    const reached = await this.#reach<number>(seeds, 3, needs)
    const found = reached.filter(({ mark }) => mark).sort((a, b) => Number(a.mark) - Number(b.mark))
    return {
      ids: found.map(({ record }) => record.id),
      records: reached.map(({ record }) => record),
    }
  }

  /** These pages without their blocks, with their ancestors and references. */
  async around(ids: readonly number[]): Promise<LoadedRecord[]> {
    const reached = await this.#reach(sql`SELECT value, 1, NULL FROM ${among(ids)}`, 3)
    return reached.map(({ record }) => record)
  }

  async #reach<Mark>(seeds: Sql, farthest: number, needs?: Needs): Promise<Reached<Mark>[]> {
    const reached = await reach<Mark>(this.#db, seeds, farthest, needs)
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

  count(query: Query): Promise<number> {
    return this.#total(selectCount(query, this.#site))
  }

  async nextMoment(name: string, from: number): Promise<number | undefined> {
    const [row] = await this.#db.read(selectNextMoment(name, from, this.#site))
    return row?.next ?? undefined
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

  search(phrases: readonly Phrase[], skip: number, limit: number): Promise<SearchRow[]> {
    return searchPages(this.#db, phrases, skip, limit)
  }

  countListed(ranges: readonly KeyRange[], skip: number): Promise<number> {
    // Counting reads every row, and is not needed while the whole site lists no more than `skip`.
    const count = sql<{ total: number }>`
      SELECT iif(value <= ${skip}, 0, (SELECT max(count(*) - ${skip}, 0) ${this.#listedIn(ranges)})) AS total
      FROM counters WHERE name = 'listed'`
    return this.#total(withAccessTables(this.#site, count))
  }

  async listed(ranges: readonly KeyRange[], skip: number, limit: number): Promise<ListedRow[]> {
    // CROSS JOIN fixes the loops, and so the order. An ORDER BY would sort all rows for each batch.
    const rows = sql<ListedRow>`SELECT pages.id, pages.key, title, sort, modified ${this.#listedIn(ranges)} LIMIT ${limit} OFFSET ${skip}`
    // They travel as one value, which costs D1 and the worker far less than a row each, if none is
    // too long for its share of it.
    const row = sql`json_array(id, key, title, sort, modified)`
    const fits = sql`octet_length(key) + octet_length(title) < 100 OR octet_length(${row}) < ${VALUE_BYTES / limit}`
    const [result] = await this.#db.read(
      withAccessTables(
        this.#site,
        sql<{ listed: string; count: number }>`
          SELECT json_group_array(${row}) FILTER (WHERE ${fits}) AS listed, count(*) AS count FROM (${rows})`,
      ),
    )
    const packed: [number, string, string, number, number][] = JSON.parse(result?.listed ?? '[]')
    if (packed.length !== result?.count) return this.#db.read(withAccessTables(this.#site, rows))
    return packed.map(([id, key, title, sort, modified]) => ({ id, key, title, sort, modified }))
  }

  #listedIn(ranges: readonly KeyRange[]): Sql {
    const templates = this.#site
      .templatesWith('noindex')
      .filter((name) => this.#site.fieldsOf(name).noindex?.type === 'checkbox')
    const isIndexable =
      templates.length === 0
        ? sql``
        : sql`AND pages.id NOT IN (
SELECT page_id FROM terms WHERE is_indexed AND field = 'noindex' AND template IN ${among(templates)} AND value = 1)`
    return sql`
      FROM ${among(ranges)} AS span
      CROSS JOIN pages INDEXED BY pages_listed ON pages.key >= span.value ->> 'from' AND pages.key < span.value ->> 'to'
      WHERE listed AND +template IN ${among(this.#site.servedTemplates)} AND pages.key <> ${this.#site.notFoundKey}
        AND NOT ${isRestricted(sql`pages`)} ${isIndexable}`
  }

  async #total(statement: Sql<{ total: number }>): Promise<number> {
    return (await this.#db.read(statement))[0]?.total ?? 0
  }
}
