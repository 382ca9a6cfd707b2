import { messageOf } from '../../core/utils/errors.ts'
import type { Database } from '../../db/database.ts'
import {
  type Claim,
  claim,
  finishJobs,
  type QueueResult,
  type QueueSize,
  release,
} from '../../db/queues.ts'

export interface Queue extends QueueSize {
  /** Rounds in one run. With `jobs`, they keep a run within a request's quotas. */
  rounds: number
  /** Whether a round needs most of an invocation's quotas, as a module's task does. */
  isSlow?: boolean
  /** Whether it gets only what the modules' other queues leave of an invocation. */
  isLowPriority?: boolean
  /** `saveProgress` records some jobs' results at once, so that they outlast a worker that dies later. */
  work(claim: Claim, saveProgress: (result: QueueResult) => Promise<void>): Promise<QueueResult>
  /** What the log calls a job. By default all of it. */
  describe?(job: string): string
}

const FIRST_BACKOFF_MS = 1_000
const LONGEST_BACKOFF_MS = 5 * 60_000

/**
 * Works through a queue until it is empty, taken, failing or out of time. Gives whether it had work.
 * `ignoreBackoff` is for cron, whose minute is backoff enough.
 */
export async function runQueue(
  db: Database,
  queue: Queue,
  deadline: number,
  ignoreBackoff: boolean,
): Promise<boolean> {
  let hasWorked = false
  const holder = crypto.randomUUID()
  const logFailed = ({ failed }: QueueResult): void => {
    for (const [{ job }, error] of failed ?? [])
      console.error(
        `The job "${queue.describe?.(job) ?? job}" of the queue "${queue.name}" is set aside: ${error}`,
      )
  }
  const saveProgress = async (result: QueueResult): Promise<void> => {
    logFailed(result)
    await db.write(finishJobs(queue.name, result))
  }
  for (let round = 0; round < queue.rounds && Date.now() < deadline; round++) {
    const claimed = await claim(db, queue, holder, ignoreBackoff)
    if (!claimed) break
    hasWorked = true
    const result = await queue
      .work(claimed, saveProgress)
      .catch((error): QueueResult => ({ done: [], error: messageOf(error) }))
    if (result.error !== undefined) {
      console.error(
        `The queue "${queue.name.split(' ')[0]}" ${result.disables ? 'is disabled' : 'failed and will be retried'}: ${result.error}`,
      )
      result.retryAt =
        result.pausedUntil ??
        Date.now() + Math.min(FIRST_BACKOFF_MS * 2 ** claimed.failures, LONGEST_BACKOFF_MS)
    }
    if (result.warning) console.warn(result.warning)
    logFailed(result)
    if (!(await release(db, queue.name, holder, result))) break
    if (result.retryAt === undefined) continue
    // A first failure is often a passing one, and the next request may be far off.
    if (result.error === undefined || claimed.failures > 0 || result.pausedUntil) break
    await scheduler.wait(FIRST_BACKOFF_MS)
  }
  return hasWorked
}
