import { endsWithin } from '../../core/utils/time.ts'
import type { WriteContext } from '../../db/change-log.ts'
import { dueQueues } from '../../db/poll-log.ts'
import { publishDue } from '../drafts/publish-due.ts'
import { indexQueue } from './index-queue.ts'
import { kvQueue } from './kv-queue.ts'
import { purgeQueue } from './purge-queue.ts'
import { type Queue, runQueue } from './queue.ts'
import type { Quota } from './quota.ts'
import { webhookQueue } from './webhook-queue.ts'

export { queuesOf } from './queues-of-module.ts'
export { Quota } from './quota.ts'

/** No round starts later than this, since `waitUntil` ends after 30 seconds. */
const RUN_MS = 20_000
/** Purges go on for longer, so that they follow the last job. */
const FLUSH_MS = 26_000
/** How long a job's write waits for its purge while further jobs run. */
const FLUSH_INTERVAL_MS = 2_000

export interface DrainOptions {
  trigger: 'request' | 'cron'
  /** Publishing on schedule, reindexing, and modules' tasks. One pass has queries for one of them. */
  withSlowWork: boolean
  cdn: CacheContext | undefined
  kv: KVNamespace | undefined
  notifySecret: string | undefined
  moduleQueues: readonly Queue[]
  quota: Quota
  /** How many of the invocation's writes have left work so far. */
  countWrites(): number
}

function report(error: unknown): false {
  console.error('The outbox was not drained:', error)
  return false
}

/** Either the ordinary jobs or one task. They take turns by the minute and the pass, so that none holds up the others. */
function takeTurn(due: readonly Queue[], pass: number): Queue[] {
  const turns = [...Map.groupBy(due, ({ name, isSlow }) => (isSlow ? name : ''))].sort(
    ([a], [b]) => (a < b ? -1 : 1),
  )
  return turns[(Math.floor(Date.now() / 60_000) + pass) % turns.length]?.[1] ?? []
}

/** Does the outbox's work. It never throws: whatever is left undone stays queued. */
export async function drain(writer: WriteContext, options: DrainOptions): Promise<void> {
  const { db, subscribers } = writer
  const { trigger, withSlowWork, cdn, kv, notifySecret, moduleQueues, quota, countWrites } = options
  const isCron = trigger === 'cron'
  const startedAt = Date.now()
  const ignoresBackoff = isCron && quota.pass === 0
  async function run(queue: Queue, ms = RUN_MS): Promise<boolean> {
    const hasWorked = await runQueue(db, queue, startedAt + ms, ignoresBackoff).catch(report)
    quota.hasWorked ||= hasWorked
    return hasWorked
  }
  const flushMs = isCron ? Number.POSITIVE_INFINITY : FLUSH_MS
  const webhooks = subscribers.map((address) =>
    webhookQueue(address, {
      secrets: notifySecret,
      subscribers: subscribers.length,
      trigger,
      startedAt: quota.startedAt,
    }),
  )

  async function dueModuleQueues(withTasks: boolean): Promise<Queue[]> {
    const wanted = moduleQueues.filter(({ isSlow }) =>
      isSlow ? withTasks && quota.allowsTask() : quota.allowsJob(),
    )
    const due =
      (wanted.length > 0 && (await db.read(dueQueues(ignoresBackoff)).catch(report))) || []
    // A slow subscriber depends on cron, so a task must leave it a turn.
    const rivals = isCron ? [...wanted, ...webhooks] : wanted
    const turn = takeTurn(
      due.flatMap(({ name }) => rivals.filter((queue) => queue.name === name)),
      quota.pass,
    )
    return turn.filter((queue) => wanted.includes(queue))
  }

  /** Jobs may queue further jobs. */
  async function runModules(due: readonly Queue[]): Promise<void> {
    const writes = countWrites()
    const rank = ({ isLowPriority = false }: Queue): number => Number(isLowPriority)
    for (const queue of due.toSorted((a, b) => rank(a) - rank(b))) {
      // The jobs that those before have queued come first too.
      if (queue.isLowPriority && countWrites() > writes) break
      if (queue.isSlow || quota.allowsJob()) await run(queue)
    }
    if (due.length > 0 && countWrites() > writes) await runModules(await dueModuleQueues(false))
  }

  async function notify(): Promise<void> {
    if (quota.hasWebhooksSent || quota.hasTaskRun || quota.isExhausted) return
    const hadWork = await Promise.all(webhooks.map((queue) => run(queue, flushMs)))
    quota.hasWebhooksSent = hadWork.includes(true)
  }

  let flushed: number | undefined
  let notifying = Promise.resolve()
  async function flush(): Promise<void> {
    flushed = countWrites()
    const purgeThenNotify = async (): Promise<void> => {
      // Cron may lack a CDN that requests have, so only a request can tell that there is none.
      if (cdn || !isCron) await run(purgeQueue(cdn), flushMs)
      // The next purge does not wait for a slow subscriber.
      notifying = notifying.then(notify)
    }
    await Promise.all([purgeThenNotify(), kv && run(kvQueue(db, kv, quota), flushMs)])
  }

  const isFree =
    withSlowWork &&
    quota.allowsSlowWork() &&
    !(await publishDue(writer).catch(report)) &&
    !(await run(indexQueue(writer)))
  const due = await dueModuleQueues(isFree)
  quota.hasTaskRun ||= due.some(({ isSlow }) => isSlow)
  const work = runModules(due)
  for (let isDone = false; !isDone || flushed !== countWrites(); ) {
    if (flushed !== countWrites()) await flush()
    isDone = await endsWithin(Promise.allSettled([work, notifying]), FLUSH_INTERVAL_MS)
  }
}
