import type { Bindings } from 'flexedge'
import type { Worker } from '../../src/serve/worker.ts'

/** Answers with what a request cost in D1, and lets the heap be sampled as a body streams. */
export const metered = (worker: Worker): object => ({
  async fetch(
    request: Request,
    env: Bindings & { SAMPLE: Fetcher },
    ctx: ExecutionContext,
  ): Promise<Response> {
    const cost = { calls: 0, rowsRead: 0, rowsWritten: 0, bytes: 0 }
    const DB = {
      prepare: (query: string) => env.DB.prepare(query),
      async batch(statements: D1PreparedStatement[]) {
        const results = await env.DB.batch(statements)
        cost.calls++
        for (const { meta, results: rows } of results) {
          cost.bytes += JSON.stringify(rows.map((row) => Object.values(row as object))).length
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
})
