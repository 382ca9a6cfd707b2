import type { Writer } from '../store/change-log.ts'
import { publishDue } from '../store/publish.ts'
import { copyLane } from './copy-lane.ts'
import { indexLane } from './index-lane.ts'
import { type Lane, runLane } from './lane.ts'
import { notifyLane } from './notify-lane.ts'
import { purgeLane } from './purge-lane.ts'

/** No round starts later than this, since `waitUntil` ends after 30 seconds. */
const RUN_MS = 20_000

/** Where the outbox's work goes. */
export interface Outlets {
  cdn: CacheContext | undefined
  kv: KVNamespace | undefined
  notifySecret: string | undefined
  sync: Lane | undefined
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
  writer: Writer,
  { cdn, kv, notifySecret, sync }: Outlets,
  trigger: 'request' | 'cron',
  withSlowWork: boolean,
): Promise<void> {
  const { db, subscribers } = writer
  const deadline = Date.now() + RUN_MS
  const run = (lane: Lane): Promise<boolean> =>
    runLane(db, lane, deadline, trigger === 'cron').catch(report)

  const isFree =
    withSlowWork && !(await publishDue(writer).catch(report)) && !(await run(indexLane(writer)))
  const hasSynced = isFree && sync && (await run(sync))

  const purgeThenNotify = async (): Promise<void> => {
    // Cron may lack a CDN that requests have, so only a request can tell that there is none.
    if (cdn || trigger === 'request') await run(purgeLane(cdn))
    // A step of the sync may have used up the subrequests.
    if (hasSynced) return
    await Promise.all(
      subscribers.map((address) => run(notifyLane(address, notifySecret, subscribers.length))),
    )
  }
  await Promise.all([purgeThenNotify(), kv && run(copyLane(db, kv))])
}
