import { abortAllDurableObjects, reset } from 'cloudflare:test'
import { env } from 'cloudflare:workers'
import { MIGRATIONS } from '../../src/db/migrations/index.ts'
import { migrate } from '../../src/db/migrations/migrate.ts'

/** Snapshots are made this long ago, so that they are in the past of the test that makes them too. */
const AGE_MS = 60_000
const realNow = Date.now

/** A test that has set the clock to another time cannot use a snapshot. */
export const isClockRight = () => Math.abs(Date.now() - realNow()) < AGE_MS / 2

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
    const { now } = Date
    Date.now = () => realNow() - AGE_MS
    await build().finally(() => {
      Date.now = now
    })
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
