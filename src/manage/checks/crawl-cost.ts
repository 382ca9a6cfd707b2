/** What a crawler's visit to each page of a template costs in D1 rows, measured on a few of them. */

import { CacheDependencies } from '../../core/content/cache-dependencies.ts'
import { pieces } from '../../core/html/html.ts'
import type { TemplateCost } from '../../core/protocol/operations.ts'
import { urlOf } from '../../core/url/path.ts'
import { viewUrl } from '../../core/url/resolve.ts'
import { StoreError } from '../../core/utils/errors.ts'
import { limitOf, sql } from '../../core/utils/sql.ts'
import { type Database, rowsIn } from '../../db/database.ts'
import { Memory } from '../../serve/cache/memory.ts'
import { siteOrigin } from '../../serve/http/hono.ts'
import { requestContext } from '../../serve/page/request-context.ts'
import { DatabaseSource } from '../../serve/reads/database-source.ts'
import { answer } from '../../serve/render/answer.ts'
import type { ApiContext } from '../route.ts'

const MAX_SAMPLES = 5
/** Of an invocation's 50. The rest is for a page that takes more than those before it. */
const MAX_ROUND_TRIPS = 40

interface Cost {
  urls: number
  rows: number
}

interface Render {
  rows: number
  roundTrips: number
  pageCount: number
  /** The files that it names, if it is a sitemap's index. */
  parts: number
}

/** Spread evenly from the oldest to the newest, each from the middle of its stretch. */
async function pickSamples(
  db: Database,
  template: string,
): Promise<{ pages: number; keys: string[] }> {
  const fromPublished = sql`FROM pages WHERE template = ${template} AND status <> 'unpublished'`
  const [counted] = await db.read(sql<{ pages: number }>`SELECT count(*) AS pages ${fromPublished}`)
  const pages = counted?.pages ?? 0
  const length = Math.min(pages, MAX_SAMPLES)
  const rows = await Promise.all(
    Array.from({ length }, (_, index) => {
      const skip = Math.floor(((index + 0.5) * pages) / length)
      return db.read(
        sql<{ key: string }>`SELECT key ${fromPublished} ORDER BY id ${limitOf(1, skip)}`,
      )
    }),
  )
  return { pages, keys: rows.flat().map(({ key }) => key) }
}

/** Renders URLs one after another, with the isolate's regions as for a visitor, but keeps no page. */
function sampler({
  c,
  db,
  invocation,
}: ApiContext): (path: string, search?: string) => Promise<Render> {
  let rows = 0
  db.observers.push((results) => {
    results.then((each) => (rows += rowsIn(each))).catch(() => {})
  })
  // Its own memory, so that what a crawl pays once is paid here too.
  const caches = { regions: invocation.runtime.regions, memory: new Memory() }
  return async (path, search = '') => {
    const before = { rows, roundTrips: db.roundTrips }
    let pageCount = 1
    let parts = 0
    const { body, contentType } = await answer(db.site, path, {
      ...requestContext(c, invocation, siteOrigin(c), search),
      // The check of the code has reported these.
      warn: () => {},
      advise: undefined,
      onPaginate(count) {
        pageCount = Math.max(pageCount, count)
      },
      source: new DatabaseSource(db, undefined, caches),
      dependencies: new CacheDependencies(),
    })
    for await (const piece of pieces(body))
      if (contentType?.includes('xml')) parts += piece.split('<sitemap>').length - 1
    return {
      rows: rows - before.rows,
      roundTrips: db.roundTrips - before.roundTrips,
      pageCount,
      parts,
    }
  }
}

/** One page with all its page numbers, or all its parts. The middle one stands for the others. */
async function measurePage(
  db: Database,
  render: ReturnType<typeof sampler>,
  key: string,
  isPaginated: boolean,
): Promise<Cost> {
  const first = await render(urlOf(key))
  if (first.parts > 0) {
    const part = await render(urlOf(key), `?part=${Math.ceil(first.parts / 2)}`)
    return { urls: 1 + first.parts, rows: first.rows + first.parts * part.rows }
  }
  const urls = isPaginated ? first.pageCount : 1
  if (urls === 1) return { urls, rows: first.rows }
  const middle = viewUrl(key, [], Math.ceil(urls / 2 + 1))
  const after = async (last: Render): Promise<Render> =>
    db.roundTrips + last.roundTrips > MAX_ROUND_TRIPS ? last : render(middle)
  // Twice, so that what only the first of the later pages pays is counted once.
  const later = await after(first)
  const again = urls > 2 ? await after(later) : later
  return { urls, rows: first.rows + later.rows + (urls - 2) * again.rows }
}

export async function measureTemplate(ctx: ApiContext, template: string): Promise<TemplateCost> {
  const { db } = ctx
  const { pages, keys } = await pickSamples(db, template)
  const isPaginated = db.site.templates.get(template)?.definition.paginated === true
  const render = sampler(ctx)
  const costs: Cost[] = []
  let mostTrips = 0
  for (const key of keys) {
    const before = db.roundTrips
    if (before + mostTrips > MAX_ROUND_TRIPS) break
    try {
      costs.push(await measurePage(db, render, key, isPaginated))
    } catch (error) {
      // A page that fails is no sample, and is for the check of the code to report.
      if (error instanceof StoreError) console.error(error)
    }
    mostTrips = Math.max(mostTrips, db.roundTrips - before)
  }

  // The first has also paid for what the isolate keeps, so it stands only for itself.
  const [first, ...others] = costs
  const typical = others.length > 0 ? others : costs
  const total = (name: keyof Cost): number => {
    if (!first) return 0
    const mean = typical.reduce((sum, cost) => sum + cost[name], 0) / typical.length
    return Math.round(first[name] + (pages - 1) * mean)
  }
  return { template, pages, samples: costs.length, urls: total('urls'), rows: total('rows') }
}
