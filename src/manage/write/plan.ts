/**
 * A write to pages is a `Plan` that goes through five steps: `planPages`, validation, `completePlan`,
 * `authorizePlan` and `commitPlan`. Each feature puts together the ones that it needs, with its own between them.
 */

import type { Target } from '../../core/schema/field.ts'
import type { PageRecord } from '../../core/schema/record.ts'
import { parentKey } from '../../core/url/path.ts'
import { type Sql, sql } from '../../core/utils/sql.ts'
import type { WriteContext } from '../../db/change-log.ts'
import type { Database } from '../../db/database.ts'
import type { Expectation, Precondition } from '../../db/transaction.ts'
import type { PageStub } from '../../serve/reads/page-stubs.ts'
import { readTargets, STUB } from '../../serve/reads/page-stubs.ts'
import { readPages } from '../../serve/reads/read-pages.ts'
import { findTrashed, readTombstones } from '../reads/read-pages.ts'
import type { TranslationSets } from '../translations/members.ts'
import type { PageWrite, PlannedPage, PlannedWrite, Submission } from './planned-page.ts'

export interface Plan {
  readonly writer: WriteContext
  readonly pages: readonly PlannedPage[]
  /** The stored pages that these hang from or point at, by key and by id. */
  readonly known: Map<Target, PageStub>
  /** The ids among those that are in the trash. */
  readonly trashed: Set<unknown>
  /** What was read, and must still hold when the batch runs. */
  expectations: Expectation[]
  /** What is to be stored. Validation fills it. */
  writes: PlannedWrite[]
  /** The sets of translations that it bears on, if any. */
  sets?: TranslationSets
  /** What it does to pages of those sets that it does not name. These statements run last. */
  cascade: { writes: PageWrite[]; statements: Sql[] }
  /** Statements that run before the pages are written, and only if any is. */
  readonly before: Sql[]
  /** Statements that run after them, even if no page has changed. */
  readonly after: Sql[]
}

export function addKnown({ known }: Plan, stubs: readonly PageStub[]): void {
  for (const stub of stubs) known.set(stub.key, stub).set(stub.id, stub)
}

const readReferenced = (db: Database, key: string): Promise<PageStub[]> =>
  db.read(sql`
    SELECT ${STUB} FROM pages
    WHERE id IN (SELECT target_id FROM pages AS holder CROSS JOIN refs ON page_id = holder.id WHERE holder.key = ${key})`)

/** Reads what the site has at the pages' paths and around them, in one round trip. */
export async function planPages(
  writer: WriteContext,
  submissions: readonly Submission[],
  precondition?: Precondition,
): Promise<Plan> {
  const keys = submissions.map(({ input }) => input.path)
  const [plan, referenced] = await Promise.all([
    planOver(writer, submissions, readPages(writer.db, keys)),
    // An edit mostly keeps its references, whose check then takes no round trip. Many pages share that trip.
    keys.length === 1 ? readReferenced(writer.db, keys[0] as string) : [],
  ])
  addKnown(plan, referenced)
  for (const { previous, input } of plan.pages) precondition?.(previous, input.path)
  return plan
}

/** The same, for a caller that has begun to read the pages which these replace. They are matched by key. */
export async function planOver(
  writer: WriteContext,
  submissions: readonly Submission[],
  reading: Promise<readonly PageRecord[]>,
): Promise<Plan> {
  const { db } = writer
  const inputs = submissions.map(({ input }) => input)
  const ids = inputs.flatMap(({ id }) => id ?? [])
  const keys = inputs.map(({ path }) => path)
  const [existing, tombstones, stubs, trashed] = await Promise.all([
    reading,
    readTombstones(db, keys),
    readTargets(db, [
      ...keys,
      ...keys.flatMap((key) => parentKey(key) ?? []),
      ...ids,
      ...inputs.flatMap(({ translationOf }) => translationOf ?? []),
    ]),
    findTrashed(db, ids),
  ])
  const stored = new Map(existing.map((record) => [record.key, record]))
  const lastRevs = new Map(tombstones.map(({ key, rev }) => [key, rev]))
  const pages = submissions.map(({ input, position, author }): PlannedPage => {
    const previous = stored.get(input.path)
    return {
      input,
      position,
      author,
      previous,
      lastRev: previous?.rev ?? lastRevs.get(input.path) ?? 0,
      modified: previous ? undefined : input.modified,
      fields: {},
      references: [],
      media: [],
      notes: [],
    }
  })
  const plan: Plan = {
    writer,
    pages,
    known: new Map(),
    trashed,
    expectations: [],
    writes: [],
    cascade: { writes: [], statements: [] },
    before: [],
    after: [],
  }
  addKnown(plan, stubs)
  plan.expectations = pages.flatMap((page) => expectationsOf(page, plan.known))
  return plan
}

/** That a page is still exactly as it was read. */
export const asRead = (page: PageRecord): Expectation => [
  page.key,
  page.id,
  page.rev,
  page.sort,
  page.access,
  page.outdatedSince,
  page.concealed,
]

function expectationsOf({ input, previous }: PlannedPage, known: Plan['known']): Expectation[] {
  if (previous) return [asRead(previous)]
  const parent = known.get(parentKey(input.path) ?? '')
  const isFree: Expectation = [input.path, null]
  return parent && !parent.isReserved ? [isFree, [parent.key, parent.id]] : [isFree]
}
