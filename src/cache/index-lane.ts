import type { Writer } from '../store/change-log.ts'
import { reindex } from '../store/reindex.ts'
import type { Lane } from './lane.ts'

export const indexLane = (writer: Writer): Lane => ({
  name: 'index',
  jobs: 500,
  rounds: 3,
  async work({ jobs }) {
    const done = new Set(
      await reindex(
        writer,
        jobs.map(({ job }) => Number(job)),
      ),
    )
    return { done: jobs.filter(({ job }) => done.has(Number(job))) }
  },
})
