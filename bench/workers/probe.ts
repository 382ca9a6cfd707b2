// The same site behind a meter: it reports what a request cost in D1, and lets the heap be sampled as a body streams.
import { type Bindings, createWorker } from 'flexedge'
import { definition } from './definition.ts'

// The sitemap's copy for the memory cache would hide what streaming itself holds.
const templates = definition.templates.map((each) =>
  each.name === 'sitemap' ? { ...each, cache: false as const } : each,
)
const worker = createWorker({ ...definition, templates })

export default {
  async fetch(
    request: Request,
    env: Bindings & { SAMPLE: Fetcher },
    ctx: ExecutionContext,
  ): Promise<Response> {
    const cost = { calls: 0, rowsRead: 0, rowsWritten: 0 }
    const DB = {
      prepare: (query: string) => env.DB.prepare(query),
      async batch(statements: D1PreparedStatement[]) {
        const results = await env.DB.batch(statements)
        cost.calls++
        for (const { meta } of results) {
          cost.rowsRead += meta.rows_read
          cost.rowsWritten += meta.rows_written
        }
        return results
      },
    } as D1Database
    const background: Promise<unknown>[] = []
    const response = await worker.fetch(
      request,
      { ...env, DB },
      { ...ctx, waitUntil: (work) => background.push(work) },
    )
    for await (const _chunk of response.body ?? [])
      if (request.headers.has('Sample')) await env.SAMPLE.fetch('http://sample/')
    await Promise.all(background)
    return Response.json(cost, { status: response.status })
  },
}
