import type { LoadedRecord } from '../content/record.ts'
import type { KeyRange, ListedRow, PageSource } from '../content/source.ts'
import type { Site } from '../schema/site.ts'
import type { Database } from './database.ts'
import { type PageRow, SUMMARY, toRecord } from './rows.ts'
import { among, type Sql, sql } from './sql.ts'

/** The pages of a render, read from D1. */
export class DatabaseSource implements PageSource {
  readonly #db: Database
  readonly #site: Site

  constructor(db: Database, site: Site) {
    this.#db = db
    this.#site = site
  }

  async load(candidates: readonly string[], keys: readonly string[]): Promise<LoadedRecord[]> {
    // A field with a dot is an item's, and items are loaded only for the pages asked for.
    const rows = await this.#db.read(sql<PageRow & { hops: number }>`
      WITH RECURSIVE reached (id, hops) AS (
        SELECT id, 0 FROM (SELECT id FROM pages WHERE key IN ${among(candidates)} ORDER BY key DESC LIMIT 1)
        UNION SELECT id, 0 FROM pages WHERE key IN ${among(keys)}
        UNION SELECT target_id, hops + 1 FROM reached CROSS JOIN refs ON page_id = reached.id
          WHERE hops < 2 AND (hops = 0 OR instr(field, '.') = 0)
        UNION SELECT parent_id, max(hops, 1) FROM reached CROSS JOIN pages USING (id)
      )
      SELECT ${SUMMARY}, hops, iif(hops = 0, blocks, NULL) AS blocks
      FROM (SELECT id, min(hops) AS hops FROM reached GROUP BY id) CROSS JOIN pages USING (id)`)
    return rows.map(({ hops, ...row }) => ({ ...toRecord(row), linked: hops < 2 }))
  }

  async countListed(ranges: readonly KeyRange[]): Promise<number> {
    const [row] = await this.#db.read(
      sql<{ total: number }>`SELECT count(*) AS total ${this.#listedIn(ranges)}`,
    )
    return row?.total ?? 0
  }

  listed(ranges: readonly KeyRange[], skip: number, limit: number): Promise<ListedRow[]> {
    // CROSS JOIN fixes the loops, and so the order. An ORDER BY would sort all rows for each batch.
    return this.#db.read(sql<ListedRow>`
      SELECT pages.id, pages.key, title, sort, modified ${this.#listedIn(ranges)}
      LIMIT ${limit} OFFSET ${skip}`)
  }

  #listedIn(ranges: readonly KeyRange[]): Sql {
    return sql`
      FROM json_each(${ranges}) AS span
      CROSS JOIN pages ON pages.key >= span.value ->> 'from' AND pages.key < span.value ->> 'to'
      WHERE listed AND +template IN ${among(this.#site.servedTemplates)}
        AND pages.key <> ${this.#site.notFoundKey}`
  }
}
