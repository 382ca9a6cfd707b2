import { type Sql, sql } from '../../core/utils/sql.ts'
import { LATEST_KEY } from '../../db/poll-log.ts'
import type { LoadedGraph, LoadedPage } from './load-graph.ts'

type Read = (seeds: Sql) => Promise<LoadedGraph<string>>

/**
 * The regions that an isolate has read, with all that they lead to. The page's own query reads them again
 * if anything has been written since, so they are never older than the page, and cost no round trip.
 */
export class RegionCache {
  /** By the regions' keys, which only the code names. */
  readonly #graphs = new Map<string, LoadedGraph<string>>()

  async load(name: string, page: Sql, regions: Sql, read: Read): Promise<LoadedPage<string>[]> {
    const kept = this.#graphs.get(name)
    if (!kept) {
      // Apart, since it could not be told afterwards which of them led to a page.
      const [own, shared] = await Promise.all([read(page), read(regions)])
      if (shared.change) this.#graphs.set(name, shared)
      return merged(own.pages(), shared.pages())
    }
    const own = await read(sql`${page} UNION
      SELECT regions.* FROM (SELECT 1 WHERE ${LATEST_KEY} IS NOT ${kept.change ?? null} LIMIT 1) CROSS JOIN (${regions}) AS regions`)
    if (own.change === kept.change) return merged(own.pages(), kept.pages())
    this.#graphs.delete(name)
    return own.pages()
  }
}

/** Each page once, from the read in which it was nearer, and so came with more. */
function merged<Tag>(own: LoadedPage<Tag>[], shared: LoadedPage<Tag>[]): LoadedPage<Tag>[] {
  const byId = new Map<number, LoadedPage<Tag>>()
  for (const page of [...own, ...shared]) {
    const known = byId.get(page.record.id)
    if (!known || page.hops < known.hops) byId.set(page.record.id, page)
  }
  return [...byId.values()]
}
