import type { Site } from '../schema/site.ts'
import type { Writer } from '../store/change-log.ts'
import type { Database } from '../store/database.ts'
import { copyLane } from './copy-lane.ts'
import { indexLane } from './index-lane.ts'
import { type Lane, runLane } from './lane.ts'
import { notifyLane } from './notify-lane.ts'
import { purgeLane } from './purge-lane.ts'

/** No round starts later than this, since `waitUntil` ends after 30 seconds. */
const RUN_MS = 20_000

/** Where the outbox's work goes. */
export interface Outlets {
  site: Site
  cdn: CacheContext | undefined
  kv: KVNamespace | undefined
  subscribers: readonly string[]
  notifySecret: string | undefined
  /** Hears of what reindexing changes. Absent where that work is not wanted, as after a save. */
  indexing?: Writer['committed']
}

/** Does the outbox's work. It never throws: whatever is left undone stays queued. */
export async function drain(
  db: Database,
  outlets: Outlets,
  trigger: 'request' | 'cron',
): Promise<void> {
  const { site, cdn, kv, subscribers, notifySecret } = outlets
  const deadline = Date.now() + RUN_MS
  const run = (lane: Lane): Promise<void> =>
    runLane(db, lane, deadline, trigger === 'cron').catch((error) =>
      console.error('The outbox was not drained:', error),
    )

  const purgeThenNotify = async (): Promise<void> => {
    if (outlets.indexing)
      await run(indexLane({ db, subscribers, committed: outlets.indexing }, site))
    // Cron may lack a CDN that requests have, so only a request can tell that there is none.
    if (cdn || trigger === 'request') await run(purgeLane(cdn))
    await Promise.all(
      subscribers.map((address) => run(notifyLane(address, notifySecret, subscribers.length))),
    )
  }
  await Promise.all([purgeThenNotify(), kv && run(copyLane(db, kv))])
}
