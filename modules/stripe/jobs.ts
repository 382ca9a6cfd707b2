import type { ModulePart } from 'flexedge/module'
import type { Settings } from './accounts.ts'
import { backfillStep } from './backfill.ts'
import { maintenance } from './maintenance.ts'

export const jobs = (settings: Settings): ModulePart<'queues' | 'cron'> => ({
  queues: { backfill: { step: (_jobs, ctx) => backfillStep(ctx, settings) } },
  cron: (ctx) => maintenance(ctx, settings),
})
