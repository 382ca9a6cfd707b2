import type { WriteContext } from '../../db/change-log.ts'
import type { Job } from '../../db/queues.ts'
import { reindex } from '../indexing/reindex.ts'
import type { Queue } from './queue.ts'

const idOf = ({ job }: Job): number => Number(job)

export const indexQueue = (writer: WriteContext): Queue => ({
  name: 'index',
  jobs: 500,
  rounds: 4,
  async work({ jobs }) {
    const { outcomes, wasSplit } = await reindex(writer, jobs.map(idOf))
    const failed = jobs.flatMap((job) => {
      const error = outcomes.get(idOf(job))
      return typeof error === 'string' ? [[job, error] as const] : []
    })
    return {
      done: jobs.filter((job) => outcomes.get(idOf(job)) === null),
      failed: new Map(failed),
      // Splitting has used up this run's queries.
      retryAt: wasSplit ? Date.now() : undefined,
    }
  },
})
