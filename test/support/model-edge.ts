import { convertV4MiniflareOptions, Miniflare } from 'miniflare'
import { miniflareModules } from '../../scripts/bundle.ts'
import { modelCdn } from './model-cdn.ts'

process.env.CLOUDFLARE_CF_FETCH_ENABLED = 'false'

/** Gives the worker the `ctx.cache` that no local runtime has, and a way to run its cron. */
const wrapperOf = (main) => `
  import worker from './${main}'
  const withCache = (env, ctx, from) => ({
    waitUntil: (work) => ctx.waitUntil(work),
    cache: from && {
      purge: async (options) =>
        (await env.MODEL_CDN.fetch('http://cdn/', { method: 'POST', body: JSON.stringify({ from, options }) })).json(),
    },
  })
  export default {
    async fetch(request, env, ctx) {
      const context = withCache(env, ctx, request.headers.get('Model-Cache'))
      if (!request.headers.has('Model-Cron')) return worker.fetch(request, env, context)
      await worker.scheduled({}, env, context)
      return new Response()
    },
  }`

function optionsFor({ script, bindings, compatibilityDate, compatibilityFlags }, folder, purge) {
  const uploaded =
    typeof script === 'string'
      ? { chunks: [{ name: 'worker.js', text: script }], files: [] }
      : script
  const wrapper = { name: 'wrapper.js', text: wrapperOf(uploaded.chunks[0].name) }
  const ofType = (type, key) =>
    Object.fromEntries(
      bindings.filter((each) => each.type.endsWith(type)).map((each) => [each.name, each[key]]),
    )
  const options = convertV4MiniflareOptions({
    compatibilityDate: compatibilityDate ?? '2026-12-01',
    compatibilityFlags,
    ...miniflareModules({ ...uploaded, chunks: [wrapper, ...uploaded.chunks] }),
    bindings: ofType('_text', 'text'),
    d1Databases: ofType('d1', 'id'),
    kvNamespaces: ofType('kv_namespace', 'namespace_id'),
    r2Buckets: ofType('r2_bucket', 'bucket_name'),
    images: bindings.some(({ type }) => type === 'images') ? { binding: 'IMAGES' } : undefined,
    serviceBindings: {
      MODEL_CDN: async (request) => Response.json(await purge(await request.json())),
    },
  })
  return { ...options, resourcePersistencePath: folder }
}

/** Runs an uploaded worker on workerd, behind the model CDN. It follows changes to `worker`. */
export function modelEdge(worker, folder) {
  let running
  let version
  let script

  async function runtime() {
    const current = JSON.stringify(worker.bindings)
    if (version !== current || script !== worker.script) {
      script = worker.script
      version = current
      // Each version starts with an empty cache.
      edge.cdn.entries.clear()
      running = edge.stop().then(() => new Miniflare(optionsFor(worker, folder, edge.purge)))
    }
    return running
  }

  async function send(url, from, { headers, ...init } = {}) {
    const hasCache = worker.cache && edge.handlersWithCache.includes(from)
    return (await runtime()).dispatchFetch(url, {
      ...init,
      headers: { ...headers, ...(hasCache && { 'Model-Cache': from }) },
      redirect: 'manual',
    })
  }

  const edge = {
    cdn: modelCdn(),
    handlersWithCache: ['request', 'cron'],
    /** The handlers whose purges are accepted, and then do nothing. */
    deafTo: [],
    purge: ({ from, options }) =>
      edge.deafTo.includes(from) ? { success: true, errors: [] } : edge.cdn.purge(options),
    runtime,
    cron: async () =>
      (await send('https://cron/', 'cron', { headers: { 'Model-Cron': '1' } })).text(),
    async fetch(url, init = {}) {
      if (!worker.cache || init.headers?.authorization) return send(url, 'request', init)
      await runtime()
      const { pathname, search } = new URL(url)
      const { status, body } = await edge.cdn.fetch(pathname + search, () =>
        send(url, 'request', init),
      )
      return new Response(body, { status })
    },
    stop: async () => (await running)?.dispose(),
  }
  return edge
}
