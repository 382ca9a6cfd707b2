import { changesAccess } from '../../core/schema/protection.ts'
import type { Change } from '../../db/change.ts'
import { changeOf, NO_CHANGE } from '../../db/change.ts'
import { commit } from '../../db/change-log.ts'
import { assertUnchanged } from '../../db/transaction.ts'
import type { AuthorizedPlan } from './authorize.ts'
import { transitionsOf } from './authorize.ts'
import { pageStatements } from './page-statements.ts'
import type { Plan } from './plan.ts'

/** Works out what the write would open or cut off, if its writer asks. A dry run ends with this. */
export async function assessPlan({ writer, transitions }: AuthorizedPlan): Promise<void> {
  await writer.assess?.(transitions)
}

/** What has to leave the caches, and what listeners are told. */
export const changeOfPlan = ({ writer, writes, cascade }: Plan): Change =>
  changeOf(
    transitionsOf([...writes, ...cascade.writes]),
    writes.some(({ previous, record }) => changesAccess(writer.db.site, previous, record)),
  )

/** Writes the pages and all that derives from them in one batch, which fails if another write came between. */
export async function commitPlan(
  plan: AuthorizedPlan,
  change: Change = changeOfPlan(plan),
): Promise<void> {
  const { writer, cascade } = plan
  await assessPlan(plan)
  const guard = assertUnchanged(plan.expectations)
  const writes = [...plan.writes, ...cascade.writes]
  if (writes.length === 0) {
    if (plan.after.length > 0) await commit(writer, NO_CHANGE, [guard, ...plan.after])
    return
  }
  const before = [guard, ...plan.before]
  const after = [...plan.after, ...cascade.statements]
  const { statements, leavesSlowWork } = await pageStatements(writer.db.site, writes, [
    ...before,
    ...after,
  ])
  await commit(writer, { ...change, leavesSlowWork }, [...before, ...statements, ...after])
}
