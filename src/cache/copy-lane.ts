import { refreshCopies } from '../store/copies.ts'
import type { Database } from '../store/database.ts'
import type { Job } from '../store/outbox.ts'
import type { Lane } from './lane.ts'

const keyOf = ({ job }: Job): string => job.slice(job.indexOf('/'))

/** Three rounds of 300 stay within the 1,000 KV operations of one invocation. */
export const copyLane = (db: Database, kv: KVNamespace): Lane => ({
  name: 'copy',
  jobs: 300,
  rounds: 3,
  async work({ jobs }) {
    const outcomes = await refreshCopies(db, kv, jobs.map(keyOf))
    return {
      done: jobs.filter(
        (job) => outcomes.has(keyOf(job)) && outcomes.get(keyOf(job)) === undefined,
      ),
      error: outcomes.values().find((error) => error !== undefined),
    }
  },
})
