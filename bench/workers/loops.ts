import { type BlockList, UrlSegments } from 'flexedge'
import { CacheDependencies } from '../../src/core/content/cache-dependencies.ts'
import { PageGraph } from '../../src/core/content/graph.ts'
import { RenderState, type RequestContext } from '../../src/core/content/render-state.ts'
import type { LoadedRecord } from '../../src/core/schema/record.ts'
import { Site, type SiteTemplate } from '../../src/core/schema/site.ts'
import { Database } from '../../src/db/database.ts'
import { DatabaseSource } from '../../src/serve/reads/database-source.ts'
import { definition } from './definition.ts'
import { repeat } from './repeat.ts'

const KEY = '/reference/'
const site = new Site(definition)
let records: LoadedRecord[] = []

/** From the stored items to markup: reading their fields and references, and noting cache tags, are part of it. */
function render(): string {
  const graph = new PageGraph(site, undefined)
  graph.add(records)
  const request = { graph, dependencies: new CacheDependencies() } as RequestContext
  const state = new RenderState(request, site.templates.get('page') as SiteTemplate, {
    key: KEY,
    segments: [],
    pageNumber: 1,
    url: KEY,
  })
  return String((state.page.fields.content as BlockList).render())
}

const NAMES = ['category', 'lighting', 'photos', 'year-2026', 'sort-price']
const segments = new UrlSegments(NAMES)
const EXPRESSIONS = [/^sort-(.*)$/, /^year-(\d{4})$/, /^tag-(.*)$/]
const PATTERNS = ['sort-(*)', String.raw`/^year-(\d{4})$/`, 'tag-(*)']

function byHand(expression: RegExp): string {
  for (const name of NAMES) {
    const match = expression.exec(name)
    if (match) return match[1] ?? ''
  }
  return ''
}

const LOOPS: Record<string, (round: number) => string> = {
  '/render': render,
  '/segments': (round) => segments.get(PATTERNS[round % 3] as string) as string,
  '/regexp': (round) => byHand(EXPRESSIONS[round % 3] as RegExp),
}

export default {
  async fetch(request: Request, env: { DB: D1Database }): Promise<Response> {
    if (records.length === 0)
      records = await new DatabaseSource(new Database(env.DB, { current: true }, site)).load(
        [KEY],
        [],
      )
    return repeat(request, LOOPS[new URL(request.url).pathname] as (round: number) => string)
  },
}
