import type { PageInput } from '../../core/schema/page-input.ts'
import type { PageRecord } from '../../core/schema/record.ts'
import type { Sql } from '../../core/utils/sql.ts'
import type { WriteContext } from '../../db/change-log.ts'
import type { Precondition } from '../../db/transaction.ts'
import { retryOnConflict } from '../../db/transaction.ts'
import { authorizePlan } from '../write/authorize.ts'
import { commitPlan } from '../write/commit.ts'
import { completePlan } from '../write/complete.ts'
import type { Plan } from '../write/plan.ts'
import { planPages } from '../write/plan.ts'
import type { PageWrite } from '../write/planned-page.ts'
import { validatePages } from '../write/validate.ts'

/** Statements for the batch that writes a page, as a module gives them. */
export type ExtraStatements = (page: PageRecord) => Sql[]

/** Writes a plan for one page once that is validated, and gives the page. */
export async function commitPage(plan: Plan, extra?: ExtraStatements): Promise<PageRecord> {
  await completePlan(plan)
  authorizePlan(plan)
  const { record } = plan.writes[0] as PageWrite
  plan.after.push(...(extra?.(record) ?? []))
  await commitPlan(plan)
  return record
}

/** Creates or replaces the page at a path. */
export const savePage = (
  writer: WriteContext,
  input: PageInput,
  precondition: Precondition,
  extra?: ExtraStatements,
): Promise<{ record: PageRecord; isNew: boolean }> =>
  retryOnConflict(async () => {
    const plan = await planPages(writer, [{ input, position: [] }], precondition)
    await validatePages(plan)
    return { record: await commitPage(plan, extra), isNew: !plan.pages[0]?.previous }
  })
