/** One request of a restore. A backup's pages are known by their ids, and come back as they were. */

import { type Fields, referencedIds, relinkFields } from '../../core/schema/field.ts'
import type { PageRecord } from '../../core/schema/record.ts'
import { storedFields } from '../../core/schema/record.ts'
import { Validation } from '../../core/schema/validation.ts'
import { refuseAny } from '../../core/utils/errors.ts'
import type { Stored } from '../../core/utils/json.ts'
import { own, sameJson } from '../../core/utils/json.ts'
import type { Sql } from '../../core/utils/sql.ts'
import type { Change } from '../../db/change.ts'
import { changeOf } from '../../db/change.ts'
import type { WriteContext } from '../../db/change-log.ts'
import { changeRows } from '../../db/page-changes.ts'
import { readByIds } from '../../serve/reads/read-pages.ts'
import { republished } from '../imports/import-notes.ts'
import type { Imported, ImportRequest } from '../imports/import-pages.ts'
import { recordWrites } from '../imports/imports.ts'
import { assumedStub, readAssumed } from '../imports/upcoming.ts'
import { findTrashed } from '../reads/read-pages.ts'
import { authorizePlan, transitionsOf } from '../write/authorize.ts'
import { reserveReferencedIds } from '../write/check-links.ts'
import { idConflict } from '../write/check-tree.ts'
import { assessPlan, changeOfPlan, commitPlan } from '../write/commit.ts'
import { acceptAsStored, isUnchanged, keepHistory } from '../write/history.ts'
import type { Plan } from '../write/plan.ts'
import { addKnown, planOver } from '../write/plan.ts'
import type { PlannedPage, Submission } from '../write/planned-page.ts'
import { buildStoredRecords } from '../write/records.ts'
import { keepProtections, keptBy } from './lifted-restrictions.ts'
import type { BackupOrigin } from './page-identity.ts'
import { restoreUids } from './page-identity.ts'
import type { Relocation } from './relocation.ts'
import { planRelocation, recordMoves, relocate, relocatedTransitions } from './relocation.ts'
import { restoreNotes } from './restore-notes.ts'

/** What a backup leaves out was not there, whatever the page has now. */
const withDefaults = ({ input, ...submission }: Submission): Submission => ({
  ...submission,
  input: { concealed: false, translationOf: null, outdatedSince: null, ...input },
})

/** Each page replaces the one with its id, as if that were at its path already. */
async function planRestore(
  writer: WriteContext,
  { submissions, assumed }: ImportRequest,
  relocation: Relocation | undefined,
): Promise<Plan> {
  const paths = new Map(submissions.map(({ input }) => [input.id as number, input.path]))
  const atItsPath = (record: PageRecord): PageRecord =>
    relocation?.found.has(record.id) ? { ...record, key: paths.get(record.id) as string } : record
  const stored = readByIds(writer.db, [...paths.keys()]).then((records) => records.map(atItsPath))
  const [plan, stubs] = await Promise.all([
    planOver(writer, submissions.map(withDefaults), stored),
    readAssumed(writer.db, assumed),
  ])
  // Those with an id would be at their paths, whichever page is there now.
  addKnown(plan, [...stubs, ...assumed.filter(({ id }) => id).map(assumedStub)])
  if (!relocation) return plan
  plan.expectations = relocation.expectations
  for (const page of plan.pages)
    page.lastRev = Math.max(page.lastRev, relocation.found.get(page.input.id as number)?.rev ?? 0)
  return plan
}

/** A page that the site has elsewhere is taken from there. Any other needs its id to be free. */
function checkBackupIds(plan: Plan, relocation: Relocation | undefined): void {
  const body = new Validation()
  for (const page of plan.pages) {
    const conflict = !relocation?.found.has(page.input.id as number) && idConflict(plan, page)
    if (conflict) body.at(...page.position, 'id').report(conflict)
  }
  refuseAny(body.issues, 409)
}

/** A backup without the trash has no references to it. A field that lacks nothing else keeps them. */
async function keepTrashedTargets({ writer: { db }, pages }: Plan): Promise<void> {
  const declared = ({ input }: PlannedPage): Fields => db.site.fieldsOf(input.template)
  const held = ({ previous }: PlannedPage): Stored => (previous ? storedFields(previous) : {})
  const trashed = await findTrashed(
    db,
    pages.flatMap((page) => referencedIds(declared(page), held(page))),
  )
  if (trashed.size === 0) return
  for (const page of pages) {
    const stored = held(page)
    const exported = relinkFields(declared(page), stored, {
      page: ({ target }) => (trashed.has(target) ? null : target),
    })
    const fields = Object.entries(page.fields).map(([name, value]) => [
      name,
      sameJson(value, own(exported, name)) ? stored[name] : value,
    ])
    page.fields = Object.fromEntries(fields)
  }
}

/** A page that only moves is written too, so that the move is a revision. */
function skipUnchangedInPlace(plan: Plan, relocation: Relocation | undefined): void {
  const moved = new Set(relocation?.moves.map(({ id }) => id))
  plan.writes = plan.writes.filter((write) => moved.has(write.record.id) || !isUnchanged(write))
}

function changeOfRestore(plan: Plan, relocation: Relocation | undefined): Change {
  if (!relocation) return changeOfPlan(plan)
  const pages = (): Sql | undefined => changeRows(relocatedTransitions(plan.writes, relocation))
  return { ...changeOf(transitionsOf(plan.writes), true), pages }
}

export async function restorePages(
  writer: WriteContext,
  request: ImportRequest,
  origin: BackupOrigin,
): Promise<Imported> {
  const { db } = writer
  const { submissions, importId, dryRun, assumed } = request
  // A site that is made from a backup gets its modules' tables from there, and not from their hooks.
  const listeners = origin.isOwn ? writer.listeners : []

  const relocation = await planRelocation(db, submissions, assumed, origin)
  const plan = await planRestore({ ...writer, listeners }, request, relocation)
  keepHistory(plan)
  acceptAsStored(plan)
  checkBackupIds(plan, relocation)
  await keepTrashedTargets(plan)
  buildStoredRecords(plan)
  reserveReferencedIds(plan)
  const lifted = await keepProtections(plan, relocation)
  skipUnchangedInPlace(plan, relocation)
  const { writes } = plan
  authorizePlan(plan, [...relocatedTransitions(writes, relocation), ...(await keptBy(db, lifted))])

  const imported = {
    writes,
    notes: [...restoreNotes(writes, relocation, lifted), ...republished(writes)],
  }
  if (dryRun) {
    await assessPlan(plan)
    return imported
  }
  if (relocation) await relocate(plan, relocation)
  if (importId !== undefined)
    plan.before.push(
      recordWrites(importId, writes, lifted.before),
      ...recordMoves(importId, relocation),
    )
  plan.before.push(restoreUids(submissions.map(({ input }) => input)))
  await commitPlan(plan, changeOfRestore(plan, relocation))
  return imported
}
