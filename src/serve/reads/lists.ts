/** Selectors in D1. Their counts and their pages' ids are worked out once for each change that bears on them. */

import { limits } from '../../core/config/limits.ts'
import type { Projection } from '../../core/content/projection.ts'
import { selectCount } from '../../core/selector/count-sql.ts'
import { selectIds, selectNextTimestamp } from '../../core/selector/plan-sql.ts'
import type { Query } from '../../core/selector/query.ts'
import { queryTags } from '../../core/selector/query-tags.ts'
import { inArray, limitOf, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import type { Purpose } from '../../db/purpose.ts'
import type { Lifetime, Results } from '../cache/results.ts'
import { type LoadedGraph, type LoadedPage, loadGraph } from './load-graph.ts'

/** Whoever is past a list's first page is likely to go on, so ids are read ahead: four times as far, within these. */
const MIN_IDS = 300
const MAX_IDS = 100_000

/** The ids of a list in their order, from some position on. */
interface Positions {
  from: number
  ids: number[]
  /** Whether the list ends with them. */
  isLast: boolean
}

/** A limit that moves with the clock is named by its distance from the present. */
export const keyOf = (kind: string, { present }: Query, ...parts: unknown[]): string =>
  kind +
  JSON.stringify(
    parts,
    present.limits.length > 0
      ? (_, value) =>
          present.limits.some(({ at }) => at === value) ? [value - present.now] : value
      : undefined,
  )

const countKey = (query: Query): string => keyOf('count', query, query.where, query.forVisitors)
const idsKey = (query: Query): string =>
  keyOf('ids', query, query.where, query.order, query.forVisitors)

export class Lists {
  readonly #db: Database
  readonly #results: Results
  readonly #expiries = new Map<Query['present'], Promise<number>>()

  constructor(db: Database, results: Results) {
    this.#db = db
    this.#results = results
  }

  /** The time from which the passing of time can change a query's answer. */
  expiryOf({ present }: Query): Promise<number> {
    const read = async ({ name, at }: (typeof present.limits)[number]): Promise<number> => {
      const [row] = await this.#db.read(selectNextTimestamp(name, at, this.#db.site))
      return present.now + (row?.next ?? Number.POSITIVE_INFINITY) - at
    }
    const expiry =
      this.#expiries.get(present) ??
      Promise.all(present.limits.map(read)).then((ends) => Math.min(present.until, ...ends))
    this.#expiries.set(present, expiry)
    return expiry
  }

  #lifetimeOf(query: Query): Lifetime {
    return { tags: queryTags(query), until: this.expiryOf(query) }
  }

  async count(query: Query): Promise<number> {
    const read = async (): Promise<number> => {
      const [row] = await this.#db.read(selectCount(query, this.#db.site), { kind: 'count', query })
      return row?.total ?? 0
    }
    return this.#results.get<number>(countKey(query)) ?? this.keepCount(query, read)
  }

  keepCount(query: Query, count: () => Promise<number>): Promise<number> {
    return this.#results.keep(countKey(query), count, this.#lifetimeOf(query))
  }

  /** The ids within a query's `start` and `limit`, and those pages with their ancestors and references. */
  async find(
    query: Query,
    projection?: Projection,
  ): Promise<{ ids: number[]; pages: LoadedPage<unknown>[] }> {
    const { start, limit = limits.selectorResults } = query
    const end = start + limit
    const key = idsKey(query)
    const purpose = { kind: 'list', query } as const
    const windowOf = ({ from, ids }: Positions): number[] => ids.slice(start - from, end - from)

    const total = this.#results.get<number>(countKey(query))
    if (total !== undefined && start >= total) return { ids: [], pages: [] }
    const known = this.#results.get<Positions>(key)
    if (known && known.from <= start && (known.isLast || known.from + known.ids.length >= end)) {
      const ids = windowOf(known)
      if (ids.length === 0) return { ids, pages: [] }
      const graph = await this.#graphAround(ids, projection, purpose)
      // After a write in between, these pages may no longer match.
      if (this.#results.isAsOf(graph.change)) return { ids, pages: graph.pages() }
    }

    const from = end > MAX_IDS ? start : 0
    const length = start === from ? limit : Math.min(Math.max(end * 4, MIN_IDS), MAX_IDS)
    const ordered = selectIds(
      { ...query, start: from, limit: query.limit && length },
      this.#db.site,
      length,
    )
    // The list rides with its pages, in a row that has none.
    const seeds = sql`SELECT * FROM (
      WITH list (ids) AS MATERIALIZED (SELECT json_group_array(id) FROM (${ordered}))
      SELECT * FROM (SELECT value, 1, NULL FROM list, json_each(ids) ${limitOf(limit, start - from)})
      UNION ALL SELECT NULL, 1, ids FROM list)`
    let pages: LoadedPage<string>[] = []
    const read = async (): Promise<Positions> => {
      const graph = await loadGraph<string>(this.#db, seeds, 3, projection, undefined, purpose)
      const ids: number[] = JSON.parse(graph.note as string)
      pages = graph.pages()
      return { from, ids, isLast: ids.length < length }
    }
    const lifetime = this.#lifetimeOf(query)
    const positions = await this.#results.keep(key, read, lifetime, ({ ids }) => ids.length * 8)
    return { ids: windowOf(positions), pages }
  }

  /** These pages without their blocks, with their ancestors and references. */
  async around(ids: readonly number[]): Promise<LoadedPage<unknown>[]> {
    return (await this.#graphAround(ids)).pages()
  }

  #graphAround(
    ids: readonly number[],
    projection?: Projection,
    purpose?: Purpose,
  ): Promise<LoadedGraph<unknown>> {
    const seeds = sql`SELECT value, 1, NULL FROM ${inArray(ids)}`
    return loadGraph(this.#db, seeds, 3, projection, undefined, purpose)
  }
}
