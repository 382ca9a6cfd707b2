import type { WriteContext } from '../store/database/change-log.ts'
import { dueQueues } from '../store/database/queues.ts'
import { publishDue } from '../store/editing/publish.ts'
import { indexQueue } from './index-queue.ts'
import { kvQueue } from './kv-queue.ts'
import { purgeQueue } from './purge-queue.ts'
import { type Queue, runQueue } from './queue.ts'
import { webhookQueue } from './webhook-queue.ts'

/** No round starts later than this, since `waitUntil` ends after 30 seconds. */
const RUN_MS = 20_000

export interface DrainOptions {
  trigger: 'request' | 'cron'
  /** Publishing on schedule, reindexing, and modules' long tasks. One invocation has queries for one of them. */
  withSlowWork: boolean
  cdn: CacheContext | undefined
  kv: KVNamespace | undefined
  notifySecret: string | undefined
  /** The queues of modules, whose jobs start no later than `deadline`. */
  moduleQueues(deadline: number): readonly Queue[]
  /** How many writes the invocation has made so far. */
  countWrites(): number
}

/** Writes that come during a pass, such as a job's own, get another. */
const MOST_PASSES = 3

/** Another comes first each minute, so that one which keeps failing holds up no other. */
function rotated(queues: readonly Queue[]): Queue[] {
  const first = Math.floor(Date.now() / 60_000) % queues.length
  return [...queues.slice(first), ...queues.slice(0, first)]
}

function report(error: unknown): false {
  console.error('The outbox was not drained:', error)
  return false
}

/** Does the outbox's work. It never throws: whatever is left undone stays queued. */
export async function drain(writer: WriteContext, options: DrainOptions): Promise<void> {
  const { db, subscribers } = writer
  const { trigger, withSlowWork, cdn, kv, notifySecret } = options
  const deadline = Date.now() + RUN_MS
  const run = (queue: Queue): Promise<boolean> =>
    runQueue(db, queue, deadline, trigger === 'cron').catch(report)
  const { slow = [], quick = [] } = Object.groupBy(options.moduleQueues(deadline), ({ isSlow }) =>
    isSlow ? 'slow' : 'quick',
  )
  const dueAmongQuick = async (): Promise<Queue[]> => {
    const due =
      (quick.length > 0 && (await db.read(dueQueues(trigger === 'cron')).catch(report))) || []
    return quick.filter((queue) => due.some(({ name }) => name === queue.name))
  }

  const isFree =
    withSlowWork && !(await publishDue(writer).catch(report)) && !(await run(indexQueue(writer)))
  let due = await dueAmongQuick()
  // A step of a long task may use up the subrequests, and so may the webhooks.
  let hasSubrequests = true
  if (isFree && due.length === 0)
    for (const queue of rotated(slow)) hasSubrequests &&= !(await run(queue))

  const purgeThenNotify = async (): Promise<void> => {
    // Cron may lack a CDN that requests have, so only a request can tell that there is none.
    if (cdn || trigger === 'request') await run(purgeQueue(cdn))
    if (!hasSubrequests) return
    const haveSent = await Promise.all(
      subscribers.map((address) => run(webhookQueue(address, notifySecret, subscribers.length))),
    )
    hasSubrequests = !haveSent.includes(true)
  }
  for (let pass = 1; ; pass++) {
    const writes = options.countWrites()
    await Promise.all([purgeThenNotify(), kv && run(kvQueue(db, kv)), ...due.map(run)])
    if (pass === MOST_PASSES || options.countWrites() === writes) return
    due = await dueAmongQuick()
  }
}
