import type { Probe } from '../../core/protocol/operations.ts'
import { callCdn } from './purge-queue.ts'

export const probeTag = (probe: Probe): string => `fx:probe:${probe}`

/** Past the outbox, which would let a request and cron do each other's work. */
export async function purgeProbe(cdn: CacheContext | undefined, probe: Probe): Promise<void> {
  if (!cdn) throw new Error('The handler has no ctx.cache')
  await callCdn(cdn, { tags: [probeTag(probe)] })
}
