import { messageOf } from '../../core/utils/errors.ts'
import { inGroups } from '../../core/utils/groups.ts'
import { DAY_MS } from '../../core/utils/time.ts'
import { mergePurges, type Purge } from '../../db/change.ts'
import type { Claim, QueueResult } from '../../db/queues.ts'
import { timing } from '../../serve/cache/timing.ts'
import type { Queue } from './queue.ts'

const TARGETS_PER_CALL = 100
/** The CDN allows 5 calls a minute and a burst of 25. Some of that is left to the account's other workers. */
const CALL_INTERVAL_MS = 12_000
const BURST = 20
const JOBS = 200

function toCalls({ tags, prefixes, everything }: Purge): CachePurgeOptions[] {
  if (everything) return [{ purgeEverything: true }]
  return inGroups([...tags, ...prefixes], TARGETS_PER_CALL).map((targets, index) => {
    const tagCount = Math.max(tags.length - index * TARGETS_PER_CALL, 0)
    return {
      ...(tagCount > 0 && { tags: targets.slice(0, tagCount) }),
      ...(targets.length > tagCount && { pathPrefixes: targets.slice(tagCount) }),
    }
  })
}

export async function callCdn(cdn: CacheContext, call: CachePurgeOptions): Promise<void> {
  const { success, errors = [] } = await cdn.purge(call)
  if (!success)
    throw new Error(`The CDN refused a purge: ${errors.map(({ message }) => message).join('; ')}`)
}

async function purge(cdn: CacheContext, { jobs, head, ...state }: Claim): Promise<QueueResult> {
  // A job whose change has left the log, and jobs past those claimed, could be about anything.
  const purges = jobs.map((job) =>
    job.purge && jobs.length < JOBS ? JSON.parse(job.purge) : { everything: true },
  )
  const calls = toCalls(mergePurges(purges))

  const restedAt =
    Math.max(state.restedAt, Date.now() + timing.purgeDelay) + calls.length * CALL_INTERVAL_MS
  const allowedAt = restedAt - BURST * CALL_INTERVAL_MS
  if (allowedAt > Date.now() + timing.purgeDelay)
    return { done: [], retryAt: allowedAt - timing.purgeDelay }

  // Counted from the claim, which surely came after the writes, so no two clocks are compared.
  await scheduler.wait(timing.purgeDelay)
  try {
    for (const call of calls) await callCdn(cdn, call)
    return { done: head, restedAt }
  } catch (error) {
    return { done: [], restedAt, error: messageOf(error) }
  }
}

/**
 * Only a worker with a CDN sets `restedAt`. So a local database has nothing to purge, and a local run
 * on a deployed one leaves the jobs to that worker. If it stays away for a day, its CDN is gone.
 */
function withoutCdn({ jobs: [oldest], head, restedAt }: Claim): QueueResult {
  const now = Date.now()
  const isAwaited = restedAt > 0 && now - Math.max(restedAt, oldest?.at ?? 0) < DAY_MS
  return isAwaited ? { done: [], retryAt: now } : { done: head, restedAt: 0 }
}

export const purgeQueue = (cdn: CacheContext | undefined): Queue => ({
  name: 'purge',
  jobs: JOBS,
  rounds: 6,
  work: async (claim) => (cdn ? purge(cdn, claim) : withoutCdn(claim)),
})
