const HEURISTIC_SECONDS = { 200: 7200, 301: 1200, 404: 180, 405: 60 }

function lifetime({ status, headers }) {
  const policy = headers.get('CDN-Cache-Control') ?? headers.get('Cache-Control')
  if (policy === null) return HEURISTIC_SECONDS[status] ?? 0
  if (/private|no-store|no-cache/.test(policy) || headers.has('Set-Cookie')) return 0
  return Number(/max-age=(\d+)/.exec(policy)?.[1] ?? 0)
}

function tagsOf({ headers }) {
  const header = headers.get('Cache-Tag') ?? ''
  const tags = header.length > 16_384 ? [] : header.toLowerCase().split(',')
  return tags.slice(0, 1000).filter((tag) => /^[!-~]{1,1024}$/.test(tag))
}

/**
 * Workers Cache as Cloudflare documents it, since no local runtime has one. Where the documents are
 * silent it assumes the worst: a body is stored when it ends, whatever was purged meanwhile.
 */
export function modelCdn({ transit } = {}) {
  const entries = new Map()
  let tokens = 25
  let refilledAt = Date.now()

  const cdn = {
    entries,
    calls: [],
    throttled: 0,
    /** May return a result, or throw, in place of a purge. */
    fault: undefined,

    /** The key has no host, and no header. */
    async fetch(path, origin) {
      const kept = entries.get(path)
      if (kept?.expiresAt > Date.now()) return { ...kept, hit: true }
      const response = await origin(path)
      const entry = { status: response.status, body: await response.text(), tags: tagsOf(response) }
      await transit?.()
      const seconds = lifetime(response)
      if (seconds > 0)
        entries.set(path, { ...entry, seconds, expiresAt: Date.now() + seconds * 1000 })
      return { ...entry, hit: false }
    },

    async purge(options) {
      cdn.calls.push({ ...options, at: Date.now() })
      const { tags = [], pathPrefixes = [], purgeEverything } = options
      const items = tags.length + pathPrefixes.length
      const refuse = (message) => ({ success: false, errors: [{ code: 0, message }] })
      if (purgeEverything ? items > 0 : items < 1 || items > 100) return refuse('invalid')
      tokens = Math.min(25, tokens + (Date.now() - refilledAt) / 12_000)
      refilledAt = Date.now()
      if (tokens < 1) return refuse(`throttled ${++cdn.throttled}`)
      tokens--
      const fault = cdn.fault?.()
      if (fault) return fault
      for (const [path, entry] of entries) {
        const isTagged = tags.some((tag) => entry.tags.includes(tag.toLowerCase()))
        if (purgeEverything || isTagged || pathPrefixes.some((prefix) => path.startsWith(prefix)))
          entries.delete(path)
      }
      return { success: true, errors: [] }
    },
  }
  return cdn
}

/** Puts a model CDN in front of a site. `visit` goes through it. */
export function behindCdn(site) {
  const cdn = modelCdn()
  site.execution.cache = cdn
  return { cdn, visit: (path) => cdn.fetch(path, site.fetch) }
}
