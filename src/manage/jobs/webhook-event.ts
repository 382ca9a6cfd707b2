/** A change as a signed request. */

import { sha } from '../../core/utils/hash.ts'
import { parseSecrets, sign } from '../../core/utils/standard-webhooks.ts'
import { toPageChange } from '../../db/page-changes.ts'
import type { Job } from '../../db/queues.ts'

/** A job whose change has left the log stands for all that were given up, which could be about anything. */
const MISSED = { tags: [], prefixes: [], everything: true, missedEvents: true }

function eventOf({ at, purge, paths, pages }: Job): object {
  const { total = 0, rows = [] } = JSON.parse(pages ?? '{}')
  const data = {
    paths: JSON.parse(paths ?? '[]'),
    ...(purge ? JSON.parse(purge) : MISSED),
    changes: rows.map(toPageChange),
    moreChanges: total - rows.length,
  }
  return { type: 'content.changed', timestamp: new Date(at ?? Date.now()).toISOString(), data }
}

/** The response's body is discarded. */
export async function postEvent(
  address: string,
  secrets: string | undefined,
  job: Job,
  signal: AbortSignal,
): Promise<Response> {
  const id = `msg_${await sha('SHA-1', job.key ?? `${address} ${job.seq}`)}`
  const timestamp = String(Math.floor(Date.now() / 1000))
  const body = new TextEncoder().encode(JSON.stringify(eventOf(job)))
  const keys = parseSecrets('NOTIFY_SECRET', secrets)
  const signatures = await Promise.all(keys.map((secret) => sign(secret, id, timestamp, body)))

  const response = await fetch(address, {
    method: 'POST',
    body,
    redirect: 'manual',
    signal,
    headers: {
      'Content-Type': 'application/json',
      'webhook-id': id,
      'webhook-timestamp': timestamp,
      'webhook-signature': signatures.join(' '),
    },
  })
  await response.body?.cancel()
  return response
}
