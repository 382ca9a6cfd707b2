/** The same worker, which says at /rows-written how many rows D1 has written for it. */
export function metered(worker) {
  let rows = 0
  return {
    fetch(request, env, ctx) {
      if (request.url.endsWith('/rows-written')) return Response.json(rows)
      const DB = {
        prepare: (query) => env.DB.prepare(query),
        async batch(statements) {
          const results = await env.DB.batch(statements)
          for (const { meta } of results) rows += meta.rows_written
          return results
        },
      }
      return worker.fetch(request, { ...env, DB }, ctx)
    },
  }
}
