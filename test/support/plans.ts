import { vi } from 'vitest'
import { settle } from './background.ts'

/** Cloudflare's documentation gives the free plan 50 queries on one page, and 1,000 on another. */
export const PLANS = {
  free: { queries: 50, subrequests: 50 },
  'free with 1,000 queries': { queries: 1_000, subrequests: 50 },
  paid: { queries: 1_000, subrequests: 10_000 },
}

/** Holds a site's cron to a plan's limits. `fetch` and the Cache API share the subrequests. */
export function onPlan(site, limits) {
  const kept = new Set()
  const plan = {
    limits,
    /** The addresses that `fetch` has reached. Nothing is really sent. */
    fetched: [],
    hasCache: true,
    /** Of the last run. */
    subrequests: 0,
    async cron() {
      plan.subrequests = 0
      site.d1.maxQueries = plan.limits.queries
      return site.calls(() => site.cron().then(settle))
    },
  }
  function count() {
    if (++plan.subrequests > plan.limits.subrequests)
      throw new Error('Too many subrequests by single Worker invocation.')
  }
  vi.spyOn(globalThis, 'fetch').mockImplementation(async (url) => {
    count()
    plan.fetched.push(String(url))
    return new Response()
  })
  const inert = { async put() {}, async match() {} }
  const cache = {
    put: async (url) => count() ?? void kept.add(url),
    match: async (url) => count() ?? (kept.has(url) ? new Response('') : undefined),
  }
  vi.spyOn(caches, 'open').mockImplementation(async () => (plan.hasCache ? cache : inert))
  return plan
}
