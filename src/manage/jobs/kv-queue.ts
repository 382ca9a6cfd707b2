import type { Database } from '../../db/database.ts'
import type { Job } from '../../db/queues.ts'
import type { Queue } from './queue.ts'
import { refreshCopies } from './write-copies.ts'

const keyOf = ({ job }: Job): string => job.slice(job.indexOf('/'))
const withdraws = ({ job }: Job): boolean => job.startsWith('drop ')

/** A quota or a rate limit, which no one page has caused. */
const LIMITED = /limit exceeded|\b429\b|too many/i

/**
 * Three rounds of 300 stay within the 1,000 KV operations of one invocation. While KV refuses
 * writes, as it does for the rest of a day past its quota, a few jobs find out when that is over.
 */
export const kvQueue = (db: Database, kv: KVNamespace): Queue => ({
  name: 'copy',
  jobs: 300,
  probe: 3,
  rounds: 3,
  async work({ jobs }) {
    const urgent = new Set(jobs.filter(withdraws).map(keyOf))
    const outcomes = await refreshCopies(db, kv, jobs.map(keyOf), urgent)
    const isWorking = outcomes.values().some(({ error }) => error === undefined)
    const done: Job[] = []
    const next: Job[] = []
    const failed = new Map<Job, string>()
    let queueError: string | undefined
    for (const job of jobs) {
      const outcome = outcomes.get(keyOf(job))
      if (!outcome) continue
      const { error, isHarmless } = outcome
      if (error === undefined) {
        done.push(job)
      } else if (isHarmless && withdraws(job)) {
        done.push(job)
        next.push({ ...job, job: `keep ${keyOf(job)}` })
      } else if (isWorking && !LIMITED.test(error)) {
        failed.set(job, error)
      } else {
        queueError = error
      }
    }
    return { done, next, failed, error: queueError }
  },
})
