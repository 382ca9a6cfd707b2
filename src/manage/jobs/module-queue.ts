/** The two kinds of queue that a module can have. */

import { messageOf } from '../../core/utils/errors.ts'
import { type DataJob, parseJob } from '../../db/outbox.ts'
import type { Job, QueueResult } from '../../db/queues.ts'
import { PauseQueue } from '../../module/pause-queue.ts'
import type { Queue } from './queue.ts'
import type { Quota } from './quota.ts'

interface Worker {
  name: string
  /** Throws where no job can run, which then counts against none. */
  prepare(): Promise<unknown>
}

const ABANDONED =
  'The worker ended while this job ran. It may take too long, or make too many queries.'
/** How the platform refuses a call past an invocation's limit. */
const OVER_LIMIT = /Too many (subrequests|API requests)/i

/** Nothing ends a pause early, and its length comes from another service. */
const LONGEST_PAUSE_MS = 60 * 60_000

const pauseOf = ({ ms }: PauseQueue): number =>
  ms > 0 ? Math.ceil(Math.min(ms, LONGEST_PAUSE_MS)) : 1_000

/**
 * Runs jobs one by one, for as long as the quota allows. Each result is saved before the next begins, so
 * a worker that dies repeats none but its last, and that is the first in the queue.
 */
export function jobQueue(
  { name, prepare }: Worker,
  quota: Quota,
  handle: (job: DataJob) => unknown,
): Queue {
  async function attempt(job: Job): Promise<QueueResult> {
    const isFirst = quota.isUnused
    try {
      await quota.runJob(() => handle(parseJob(job.job)))
      return { done: [job] }
    } catch (error) {
      const message = messageOf(error)
      if (error instanceof PauseQueue)
        return { done: [], error: message, pausedUntil: Date.now() + pauseOf(error) }
      quota.isExhausted ||= OVER_LIMIT.test(message)
      // Other jobs have used up what it needs, so it keeps its place for the next invocation.
      if (quota.isExhausted && !isFirst) return { done: [] }
      return { done: [], failed: new Map([[job, message]]) }
    }
  }
  return {
    name,
    jobs: quota.limits.jobsPerRound,
    rounds: 3,
    // The rest is the module's data, which may be personal.
    describe: (job) => parseJob(job).id,
    async work({ jobs, wasAbandoned }, saveProgress) {
      await prepare()
      if (wasAbandoned) return { done: [], failed: new Map([[jobs[0] as Job, ABANDONED]]) }
      let last: QueueResult | undefined
      for (const job of jobs) {
        if (!quota.allowsJob()) return { done: [], ...last, retryAt: Date.now() }
        if (last) await saveProgress(last)
        last = await attempt(job)
        if (last.pausedUntil) return last
      }
      return { done: [], ...last, retryAt: quota.allowsJob() ? undefined : Date.now() }
    },
  }
}

/** Runs one step of a long task in each pass, until a step says that all is done. */
export const taskQueue = (
  { name, prepare }: Worker,
  step: (jobs: readonly Job[]) => Promise<boolean>,
): Queue => ({
  name,
  jobs: 20,
  rounds: 1,
  isSlow: true,
  async work({ jobs }) {
    await prepare()
    return { done: (await step(jobs)) ? jobs : [] }
  },
})
