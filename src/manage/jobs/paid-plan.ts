/**
 * A Worker is not told its plan, so it tries what the free plan refuses. Only a refusal is remembered.
 * Each invocation that goes past the free limits has passed them itself, so a downgrade costs no job.
 */
import { type Bindings, isOrigin } from '../../core/config/bindings.ts'
import { sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import { FREE, type Quota } from './quota.ts'

const FREE_SUBREQUESTS = 50
/** How long a refusal is remembered, and so how soon an upgrade is noticed. */
const RECHECK_MS = 10 * 60_000

/**
 * The Cache API counts against the same limit as `fetch`, and troubles nobody's server. Queries alone
 * would prove nothing: Cloudflare also documents 1,000 calls to its own services for the free plan.
 */
async function passesFreeSubrequests({ SITE_URL }: Bindings): Promise<boolean> {
  const cache = await caches.open('flexedge')
  const url = new URL('/api/plan', isOrigin(SITE_URL) ? SITE_URL : 'https://flexedge.invalid').href
  await cache.put(url, new Response('', { headers: { 'Cache-Control': 'max-age=60' } }))
  for (let calls = 1; calls <= FREE_SUBREQUESTS; calls++) {
    const kept = await cache.match(url)
    // A cache that keeps nothing may count nothing either.
    if (!kept) return false
    await kept.body?.cancel()
  }
  return true
}

async function probe(db: Database, env: Bindings, quota: Quota): Promise<boolean> {
  const now = Date.now()
  // Noted first, since nothing can be written after a refusal.
  const [noted] = await db.write([
    sql`INSERT INTO counters VALUES ('free_plan_until', ${now + RECHECK_MS})
      ON CONFLICT DO UPDATE SET value = excluded.value WHERE value <= ${now} RETURNING 1`,
  ])
  if (noted.length === 0 || !(await passesFreeSubrequests(env))) return false
  while (quota.countQueries() < FREE.queries) await db.read(sql`SELECT 1`)
  await db.write([sql`DELETE FROM counters WHERE name = 'free_plan_until'`])
  return true
}

/** On the free plan this uses up the invocation, so all other work must have ended. */
export async function isOnPaidPlan(db: Database, env: Bindings, quota: Quota): Promise<boolean> {
  const plan = env.WORKERS_PLAN
  if (plan === 'paid' || plan === 'free') return plan === 'paid'
  if (plan) console.warn(`WORKERS_PLAN is "${plan}", and is ignored: expected "free" or "paid"`)
  return probe(db, env, quota).catch(() => false)
}
