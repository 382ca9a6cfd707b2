import { convertV4MiniflareOptions, Miniflare } from 'miniflare'
import { miniflareModules } from '../../scripts/bundle.ts'

process.env.CLOUDFLARE_CF_FETCH_ENABLED = 'false'

export const TOKEN = 'test-token'

export { bundle, split } from '../../scripts/bundle.ts'

export const workerOptions = (script, more = {}) => ({
  ...(typeof script === 'string' ? { modules: true, script } : miniflareModules(script)),
  compatibilityDate: '2026-12-01',
  d1Databases: ['DB'],
  kvNamespaces: ['DOCUMENTS'],
  r2Buckets: ['MEDIA'],
  ...more,
  bindings: { ADMIN_TOKEN: TOKEN, ...more.bindings },
})

export function clientOf(origin) {
  return {
    origin,
    text: async (path) => (await fetch(origin + path)).text(),
    api: (method, path, body) =>
      fetch(`${origin}/api${path}`, {
        method,
        headers: { Authorization: `Bearer ${TOKEN}` },
        body: body?.constructor === Object ? JSON.stringify(body) : body,
      }),
  }
}

/** Runs what `bundle` or `split` gives on workerd, with storage of its own: in `folder`, if it is to last. */
export async function startWorker(script, { folder, ...more } = {}) {
  const runtime = new Miniflare({
    ...convertV4MiniflareOptions(workerOptions(script, more)),
    resourcePersistencePath: folder,
  })
  return { ...clientOf((await runtime.ready).origin), runtime, stop: () => runtime.dispose() }
}
