/** Writes what it can of some stored pages, and names the others with their reasons. */

import type { Refusal } from '../../core/protocol/bulk.ts'
import type { Content } from '../../core/protocol/pages.ts'
import type { PageInput, Status } from '../../core/schema/page-input.ts'
import type { PageRecord } from '../../core/schema/record.ts'
import { pathOf } from '../../core/url/path.ts'
import { sql } from '../../core/utils/sql.ts'
import type { WriteContext } from '../../db/change-log.ts'
import type { Database } from '../../db/database.ts'
import { atRevisions } from '../../db/transaction.ts'
import { readByIds } from '../../serve/reads/read-pages.ts'
import { BATCH_BYTES } from '../../serve/reads/rows.ts'
import { rewriteDrafts } from '../drafts/rewrite-drafts.ts'
import { authorizePlan } from '../write/authorize.ts'
import { commitPlan } from '../write/commit.ts'
import { completePlan } from '../write/complete.ts'
import { describeIssue } from '../write/describe-issue.ts'
import type { Plan } from '../write/plan.ts'
import { planPages } from '../write/plan.ts'
import type { PageWrite } from '../write/planned-page.ts'
import { validatePages } from '../write/validate.ts'
import { writeWhatFits } from '../write/what-fits.ts'

export interface Edit extends Pick<PageInput, 'access' | 'concealed'> {
  page: PageRecord
  content: Content
  status: Status
}

export interface Outcome {
  edits: readonly Edit[]
  writes: readonly PageWrite[]
  refused: Refusal[]
}

export const refusal = ({ id, title, key }: PageRecord, problem: string): Refusal => ({
  id,
  title: title || pathOf(key),
  problem,
})

/** The first of these pages that fit in memory together with their drafts. One that is gone is left out. */
export async function readSome(
  db: Database,
  ids: readonly number[],
): Promise<{ pages: PageRecord[]; missing: number[] }> {
  const rows = await db.read(sql<{ id: number; bytes: number | null }>`
    SELECT value AS id, bytes + 2 * coalesce(octet_length(content), 0) AS bytes
    FROM json_each(${[...new Set(ids)]}) AS wanted LEFT JOIN pages ON pages.id = value LEFT JOIN drafts ON page_id = value
    ORDER BY wanted.key`)
  let budget = BATCH_BYTES / 4
  const fitting = rows.filter(({ bytes }) => {
    const fits = budget > 0
    budget -= bytes ?? 0
    return fits
  })
  return {
    pages: await readByIds(
      db,
      fitting.map(({ id }) => id),
    ),
    missing: fitting.flatMap(({ id, bytes }) => (bytes === null ? id : [])),
  }
}

/** The steps for edits that must pass validation. */
export async function saveEdits(plan: Plan): Promise<void> {
  await validatePages(plan)
  await completePlan(plan)
  authorizePlan(plan)
  await commitPlan(plan)
}

/** The ids of a plan's pages, all of which are stored. */
export const storedIds = ({ pages }: Plan): number[] =>
  pages.flatMap(({ previous }) => previous?.id ?? [])

/** `save` runs the steps that follow planning, and is called again without the pages that it refuses. */
export async function saveMany(
  writer: WriteContext,
  edits: readonly Edit[],
  save: (plan: Plan) => Promise<void>,
): Promise<Outcome> {
  const candidates = edits.map((edit) => ({
    ...edit,
    input: {
      ...edit.content,
      path: edit.page.key,
      status: edit.status,
      access: edit.access,
      concealed: edit.concealed,
    },
  }))
  const { plan, refused } = await writeWhatFits(candidates, async (fitting) => {
    const plan = await planPages(writer, fitting, atRevisions(fitting.map(({ page }) => page)))
    await save(plan)
    return plan
  })
  return {
    edits,
    writes: plan?.writes ?? [],
    refused: Array.from(refused, ([{ page, content }, problem]) =>
      refusal(page, describeIssue(writer.db.site, content, problem)),
    ),
  }
}

/** The same, for a change that the pages' drafts and schedules get too. */
export async function saveWithDrafts(
  writer: WriteContext,
  edits: readonly Edit[],
  editDraft: (draft: Content, id: number) => Content,
): Promise<Outcome> {
  const rewrites = await rewriteDrafts(
    writer.db,
    edits.map(({ page }) => page.id),
    editDraft,
  )
  return saveMany(writer, edits, async (plan) => {
    await validatePages(plan)
    await completePlan(plan)
    authorizePlan(plan)
    for (const write of plan.writes) write.carriesDrafts = true
    plan.before.push(...rewrites.guards)
    plan.after.push(...storedIds(plan).flatMap((id) => rewrites.statements.get(id) ?? []))
    await commitPlan(plan)
  })
}
