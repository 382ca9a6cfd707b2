import type { Database } from '../../db/database.ts'
import type { Job } from '../../db/queues.ts'
import { forgetCopies } from '../../serve/reads/kv-source.ts'
import { MOVES_JOB, refreshMoves } from './moved-targets.ts'
import type { Queue } from './queue.ts'
import type { Quota } from './quota.ts'
import { refreshCopies } from './write-copies.ts'

const JOBS = 300

const keyOf = ({ job }: Job): string => (job === MOVES_JOB ? job : job.slice(job.indexOf('/')))
const withdraws = ({ job }: Job): boolean => job.startsWith('drop ')

/** A quota or a rate limit, which no one page has caused. */
const LIMITED = /limit exceeded|\b429\b|too many/i

/**
 * Its rounds stay within the KV operations of one invocation. While KV refuses writes, as it
 * does for the rest of a day past its quota, a few jobs find out when that is over.
 */
export const kvQueue = (db: Database, kv: KVNamespace, quota: Quota): Queue => ({
  name: 'copy',
  jobs: JOBS,
  probe: 3,
  rounds: Math.floor(quota.kvOperationsLeft / JOBS),
  async work({ jobs }) {
    const urgent = new Set(jobs.filter(withdraws).map(keyOf))
    const keys = jobs.map(keyOf).filter((key) => key !== MOVES_JOB)
    quota.kvOperationsLeft -= jobs.length
    const [outcomes, moves] = await Promise.all([
      refreshCopies(db, kv, keys, urgent),
      keys.length < jobs.length && refreshMoves(db, kv),
    ])
    if (moves) outcomes.set(MOVES_JOB, moves)
    forgetCopies(kv)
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
