/** One request of an import: pages from files or from another system, all or none. */

import { refuseAny } from '../../core/utils/errors.ts'
import type { Sql } from '../../core/utils/sql.ts'
import type { WriteContext } from '../../db/change-log.ts'
import { authorizePlan } from '../write/authorize.ts'
import { findMissingPages, findMissingPaths, reserveReferencedIds } from '../write/check-links.ts'
import { checkRules } from '../write/check-rules.ts'
import { checkTargets } from '../write/check-targets.ts'
import { assessPlan, commitPlan } from '../write/commit.ts'
import { completePlan } from '../write/complete.ts'
import { keepHistory, skipUnchanged } from '../write/history.ts'
import type { Plan } from '../write/plan.ts'
import { addKnown, planPages } from '../write/plan.ts'
import type { PageWrite, Submission } from '../write/planned-page.ts'
import { checkSubmissions, resolvePages } from '../write/validate.ts'
import type { ImportNotes } from './import-notes.ts'
import { republished, valueNotes } from './import-notes.ts'
import { recordWrites } from './imports.ts'
import type { Upcoming } from './upcoming.ts'
import { readAssumed } from './upcoming.ts'

export interface ImportRequest {
  submissions: readonly Submission[]
  /** The recorded import that it is a part of. */
  importId: number | undefined
  dryRun: boolean
  /** For a dry run: the pages that other requests would have written. */
  assumed: readonly Upcoming[]
}

export interface ImportOptions {
  lenient: boolean
  /** Statements for the same batch. */
  before?: readonly Sql[]
  after?: readonly Sql[]
}

export interface Imported {
  writes: readonly PageWrite[]
  notes: ImportNotes
}

/** Its images and files are not looked for, since an import may come before they do. */
export async function validateImport(plan: Plan): Promise<void> {
  await checkSubmissions(plan, { importing: true })
  refuseAny(await findMissingPages(plan))
  await resolvePages(plan, { importing: true })
  await checkTargets(plan)
  await checkRules(plan)
}

/** What does not fit the site's code is kept as it is. */
export async function validateImportLeniently(plan: Plan): Promise<void> {
  await checkSubmissions(plan, { importing: true, lenient: true })
  refuseAny(await findMissingPaths(plan))
  await resolvePages(plan, { importing: true, lenient: true })
  reserveReferencedIds(plan)
}

/** A file has no way to say that a translation has caught up with its original, other than by changing. */
export function markCaughtUp({ writes }: Plan): void {
  for (const { page, record, isSameContent } of writes)
    if (!isSameContent && page.input.outdatedSince === undefined) record.outdatedSince = 0
}

export async function importPages(
  writer: WriteContext,
  { submissions, importId, dryRun, assumed }: ImportRequest,
  { lenient, before = [], after = [] }: ImportOptions,
): Promise<Imported> {
  const [plan, stubs] = await Promise.all([
    planPages(writer, submissions),
    readAssumed(writer.db, assumed),
  ])
  addKnown(plan, stubs)
  keepHistory(plan)
  await (lenient ? validateImportLeniently : validateImport)(plan)
  if (!dryRun) await completePlan(plan)
  markCaughtUp(plan)
  skipUnchanged(plan)
  authorizePlan(plan)
  plan.before.push(...before)
  plan.after.push(...after)
  if (importId !== undefined) plan.before.push(recordWrites(importId, plan.writes))
  await (dryRun ? assessPlan : commitPlan)(plan)
  const { writes } = plan
  return { writes, notes: [...valueNotes(writes, writer), ...republished(writes)] }
}
