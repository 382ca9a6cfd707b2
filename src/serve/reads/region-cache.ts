import { type Sql, sql } from '../../core/utils/sql.ts'
import { LATEST_KEY } from '../../db/poll-log.ts'
import type { LoadedGraph } from './load-graph.ts'

type Read = (seeds: Sql) => Promise<LoadedGraph<string>>

/**
 * The regions that an isolate has read, with all that they lead to. The page's own query reads them again
 * if anything has been written since, so they are never older than the page, and cost no round trip.
 */
export class RegionCache {
  /** By the regions' keys, which only the code names. */
  readonly #graphs = new Map<string, LoadedGraph<string>>()

  async load(name: string, page: Sql, regions: Sql, read: Read): Promise<LoadedGraph<string>[]> {
    const kept = this.#graphs.get(name)
    if (!kept) {
      // Apart, since it could not be told afterwards which of them led to a page.
      const [own, shared] = await Promise.all([read(page), read(regions)])
      if (shared.change) this.#graphs.set(name, shared)
      return [own, shared]
    }
    const own = await read(sql`${page} UNION
      SELECT regions.* FROM (SELECT 1 WHERE ${LATEST_KEY} IS NOT ${kept.change ?? null} LIMIT 1) CROSS JOIN (${regions}) AS regions`)
    if (own.change === kept.change) return [own, kept]
    this.#graphs.delete(name)
    return [own]
  }
}
