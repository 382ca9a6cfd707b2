import type { WriteContext } from '../store/database/change-log.ts'
import { publishDue } from '../store/editing/publish.ts'
import { indexQueue } from './index-queue.ts'
import { kvQueue } from './kv-queue.ts'
import { purgeQueue } from './purge-queue.ts'
import { type Queue, runQueue } from './queue.ts'
import { webhookQueue } from './webhook-queue.ts'

/** No round starts later than this, since `waitUntil` ends after 30 seconds. */
const RUN_MS = 20_000

/** Where the outbox's work goes. */
export interface Outlets {
  cdn: CacheContext | undefined
  kv: KVNamespace | undefined
  notifySecret: string | undefined
  sync: Queue | undefined
}

function report(error: unknown): false {
  console.error('The outbox was not drained:', error)
  return false
}

/**
 * Does the outbox's work. It never throws: whatever is left undone stays queued.
 * Slow work is publishing on schedule, reindexing and syncing. One invocation has queries for one of them.
 */
export async function drain(
  writer: WriteContext,
  { cdn, kv, notifySecret, sync }: Outlets,
  trigger: 'request' | 'cron',
  withSlowWork: boolean,
): Promise<void> {
  const { db, subscribers } = writer
  const deadline = Date.now() + RUN_MS
  const run = (queue: Queue): Promise<boolean> =>
    runQueue(db, queue, deadline, trigger === 'cron').catch(report)

  const isFree =
    withSlowWork && !(await publishDue(writer).catch(report)) && !(await run(indexQueue(writer)))
  const hasSynced = isFree && sync && (await run(sync))

  const purgeThenNotify = async (): Promise<void> => {
    // Cron may lack a CDN that requests have, so only a request can tell that there is none.
    if (cdn || trigger === 'request') await run(purgeQueue(cdn))
    // A step of the sync may have used up the subrequests.
    if (hasSynced) return
    await Promise.all(
      subscribers.map((address) => run(webhookQueue(address, notifySecret, subscribers.length))),
    )
  }
  await Promise.all([purgeThenNotify(), kv && run(kvQueue(db, kv))])
}
