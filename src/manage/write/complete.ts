import { planCascade } from '../translations/cascade.ts'
import { markOutdated, reconcileSets } from '../translations/translation-sets.ts'
import { addUids, takeIds } from './ids.ts'
import type { Plan } from './plan.ts'
import { buildRecords, withoutIds } from './records.ts'

/** Gives the new pages their ids. Until now those were negative, so that invalid pages use none up. */
async function assignIds(plan: Plan): Promise<void> {
  const count = withoutIds(plan).length
  if (count === 0) return
  const highestGiven = Math.max(...plan.pages.map(({ input }) => input.id ?? 0))
  buildRecords(plan, await takeIds(plan.writer.db, count, highestGiven))
  reconcileSets(plan)
}

/** Adds what follows from valid pages: ids for the new ones, and the changes to their translations. */
export async function completePlan(plan: Plan): Promise<void> {
  await assignIds(plan)
  const newIds = plan.writes.flatMap(({ previous, record }) => (previous ? [] : record.id))
  if (newIds.length > 0) plan.before.push(addUids(newIds))
  markOutdated(plan)
  await planCascade(plan)
}
