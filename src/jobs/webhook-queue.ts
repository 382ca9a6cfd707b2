import { timing } from '../cache/timing.ts'
import { webhookQueueName } from '../store/database/outbox.ts'
import { toPageChange } from '../store/database/page-changes.ts'
import type { Job } from '../store/database/queues.ts'
import { messageOf } from '../utils/errors.ts'
import { sha } from '../utils/hash.ts'
import { parseSecrets, sign } from '../utils/standard-webhooks.ts'
import type { Queue } from './queue.ts'

const TIMEOUT_MS = 5_000

async function deliver(
  address: string,
  secrets: string | undefined,
  { key, at, purge, paths, pages }: Job,
): Promise<void> {
  // It has failed for as long as the log keeps a change.
  if (!key || !at || !purge || !paths) return
  const id = `msg_${await sha('SHA-1', key)}`
  const timestamp = String(Math.floor(Date.now() / 1000))
  const { total = 0, rows = [] } = JSON.parse(pages ?? '{}')
  const data = {
    paths: JSON.parse(paths),
    ...JSON.parse(purge),
    changes: rows.map(toPageChange),
    moreChanges: total - rows.length,
  }
  const event = { type: 'content.changed', timestamp: new Date(at).toISOString(), data }
  const body = new TextEncoder().encode(JSON.stringify(event))
  const keys = parseSecrets('NOTIFY_SECRET', secrets)
  const signatures = await Promise.all(keys.map((secret) => sign(secret, id, timestamp, body)))

  const response = await fetch(address, {
    method: 'POST',
    body,
    redirect: 'manual',
    signal: AbortSignal.timeout(TIMEOUT_MS),
    headers: {
      'Content-Type': 'application/json',
      'webhook-id': id,
      'webhook-timestamp': timestamp,
      'webhook-signature': signatures.join(' '),
    },
  })
  await response.body?.cancel()
  // 410 is how a receiver says that it wants no retry.
  if (!response.ok && response.status !== 410)
    throw new Error(`${new URL(address).host} answered ${response.status}`)
}

/** Delivers in order, and stops at the first failure. All subscribers together make 40 requests at most. */
export const webhookQueue = (
  address: string,
  secrets: string | undefined,
  subscribers: number,
): Queue => ({
  name: webhookQueueName(address),
  jobs: Math.max(Math.floor(20 / subscribers), 1),
  rounds: 2,
  async work({ jobs }) {
    // By then no isolate serves the old page to a subscriber that comes for the new one.
    await scheduler.wait(timing.trust)
    const done: Job[] = []
    try {
      for (const job of jobs) {
        await deliver(address, secrets, job)
        done.push(job)
      }
      return { done }
    } catch (error) {
      return { done, error: messageOf(error) }
    }
  },
})
