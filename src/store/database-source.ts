import type { LoadedRecord } from '../content/record.ts'
import type { Found, KeyRange, ListedRow, PageSource, SearchRow } from '../content/source.ts'
import { limits } from '../limits.ts'
import type { Site } from '../schema/site.ts'
import { type Phrase, toMatch } from '../search/query.ts'
import { selectCount, selectIds } from '../selector/plan-sql.ts'
import type { Query } from '../selector/query.ts'
import { among, type Sql, sql } from '../sql.ts'
import type { Database } from './database.ts'
import { type PageRow, SUMMARY, toRecord } from './rows.ts'

/** The pages of a render, read from D1. */
export class DatabaseSource implements PageSource {
  readonly #db: Database
  readonly #site: Site

  constructor(db: Database) {
    this.#db = db
    this.#site = db.site
  }

  async load(candidates: readonly string[], keys: readonly string[]): Promise<LoadedRecord[]> {
    const seeds = sql`
      SELECT * FROM (
        SELECT id, 0, key FROM pages WHERE key IN ${among(candidates)}
        UNION ALL SELECT page_id, 0, key FROM redirects WHERE key IN ${among(candidates)}
        ORDER BY key DESC LIMIT 1)
      UNION SELECT id, 0, NULL FROM pages WHERE key IN ${among(keys)}`
    const reached = await this.#reach<string>(seeds, 2)
    return reached.map(([record, key]) =>
      key && key !== record.key ? { ...record, formerKey: key } : record,
    )
  }

  async find(query: Query): Promise<Found> {
    const ids = selectIds(query, this.#site, limits.selectorResults)
    const reached = await this.#reach<number>(
      sql`SELECT id, 1, row_number() OVER () FROM (${ids})`,
      3,
    )
    const found = reached
      .filter(([, position]) => position)
      .sort(([, a], [, b]) => Number(a) - Number(b))
    return { ids: found.map(([{ id }]) => id), records: reached.map(([record]) => record) }
  }

  /** These pages without their blocks, with their ancestors and references. */
  async around(ids: readonly number[]): Promise<LoadedRecord[]> {
    const reached = await this.#reach(sql`SELECT value, 1, NULL FROM json_each(${ids})`, 3)
    return reached.map(([record]) => record)
  }

  /**
   * Follows references and parents from `seeds`, which are rows of id, hops and a mark to give back.
   * Only pages at 0 hops come with their blocks, and so with the references of their items.
   */
  async #reach<Mark>(seeds: Sql, farthest: number): Promise<[LoadedRecord, Mark | null][]> {
    const rows = await this.#db.read(sql<PageRow & { hops: number; mark: Mark | null }>`
      WITH RECURSIVE reached (id, hops, mark) AS (
        ${seeds}
        UNION SELECT target_id, hops + 1, NULL FROM reached CROSS JOIN refs ON page_id = reached.id
          WHERE hops < ${farthest} AND (hops = 0 OR instr(field, '.') = 0)
        UNION SELECT parent_id, max(hops, 1), NULL FROM reached CROSS JOIN pages USING (id)
      )
      SELECT ${SUMMARY}, hops, mark, iif(hops = 0, blocks, NULL) AS blocks
      FROM (SELECT id, min(hops) AS hops, max(mark) AS mark FROM reached GROUP BY id) CROSS JOIN pages USING (id)`)
    return rows.map((row) => [
      Object.assign(toRecord(row), { linked: row.hops < farthest }),
      row.mark,
    ])
  }

  count(query: Query): Promise<number> {
    return this.#total(selectCount(query))
  }

  search(phrases: readonly Phrase[], skip: number, limit: number): Promise<SearchRow[]> {
    const match = toMatch(phrases)
    return this.#db.read(sql<SearchRow>`
      WITH scored AS MATERIALIZED (SELECT rowid AS id, bm25(search, 10, 1) AS score FROM search WHERE search MATCH ${match})
      SELECT key, texts.title, body, total FROM (
        SELECT id, key, score, count(*) OVER () AS total,
          id IN (SELECT rowid FROM search WHERE search MATCH ${`title: (${match})`}) AS in_title
        FROM scored CROSS JOIN pages USING (id) WHERE status = 'published' AND ${this.#hasUrl()}
        ORDER BY in_title DESC, score, id LIMIT ${limit} OFFSET ${skip}
      ) CROSS JOIN texts ON page_id = id ORDER BY in_title DESC, score, id`)
  }

  countListed(ranges: readonly KeyRange[], skip: number): Promise<number> {
    // Counting reads every row, and is not needed while the whole site lists no more than `skip`.
    return this.#total(sql`
      SELECT iif(value <= ${skip}, 0, (SELECT max(count(*) - ${skip}, 0) ${this.#listedIn(ranges)})) AS total
      FROM counters WHERE name = 'listed'`)
  }

  async listed(ranges: readonly KeyRange[], skip: number, limit: number): Promise<ListedRow[]> {
    // CROSS JOIN fixes the loops, and so the order. An ORDER BY would sort all rows for each batch.
    // They travel as one value, which costs D1 and the worker far less than a row each.
    const [result] = await this.#db.read(sql<{ listed: string }>`
      SELECT json_group_array(json_array(id, key, title, sort, modified)) AS listed FROM (
        SELECT pages.id, pages.key, title, sort, modified ${this.#listedIn(ranges)} LIMIT ${limit} OFFSET ${skip})`)
    const rows: [number, string, string, number, number][] = JSON.parse(result?.listed ?? '[]')
    return rows.map(([id, key, title, sort, modified]) => ({ id, key, title, sort, modified }))
  }

  #listedIn(ranges: readonly KeyRange[]): Sql {
    return sql`
      FROM json_each(${ranges}) AS span
      CROSS JOIN pages INDEXED BY pages_listed ON pages.key >= span.value ->> 'from' AND pages.key < span.value ->> 'to'
      WHERE listed AND ${this.#hasUrl()}`
  }

  #hasUrl(): Sql {
    return sql`+template IN ${among(this.#site.servedTemplates)} AND pages.key <> ${this.#site.notFoundKey}`
  }

  async #total(statement: Sql<{ total: number }>): Promise<number> {
    return (await this.#db.read(statement))[0]?.total ?? 0
  }
}
