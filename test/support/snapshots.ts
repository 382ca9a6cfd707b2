import { abortAllDurableObjects, reset } from 'cloudflare:test'
import { env } from 'cloudflare:workers'
import { MIGRATIONS } from '../../src/db/migrations/index.ts'
import { migrate } from '../../src/db/migrations/migrate.ts'

let marker
const saved = new Set()

async function call(action, name) {
  const body = JSON.stringify({ marker, action, name })
  const response = await env.SNAPSHOTS.fetch('http://snapshots/', { method: 'POST', body })
  if (!response.ok) throw new Error(await response.text())
}

async function connect() {
  marker = crypto.randomUUID()
  await env.DOCUMENTS.put('marker', marker)
  await call('find')
}

/**
 * Replaces all of D1, KV and R2 with what `build` makes of empty storage.
 * That runs once for each name, and copying its files takes a few milliseconds.
 */
export async function loadSnapshot(name, build) {
  if (!marker) await connect()
  if (!saved.has(name)) {
    await reset()
    await build()
    // Closes the databases, so that their files are complete.
    await abortAllDurableObjects()
    await call('save', name)
    saved.add(name)
  }
  await reset()
  await call('load', name)
}

/** Whether a site has had a request since the test began. */
export const storage = { isUsed: false }

/** What each test starts with: the core's tables, and nothing else. `reset()` removes those too. */
export async function clearStorage() {
  await loadSnapshot('migrated', () => migrate(env.DB, MIGRATIONS))
  storage.isUsed = false
}
