/** Turning a draft into the page, now or at a later time. */

import type { Content } from '../../core/protocol/pages.ts'
import { referencesIn, relinkFields, targetKey } from '../../core/schema/field.ts'
import type { Status } from '../../core/schema/page-input.ts'
import { withStamp } from '../../core/schema/page-version.ts'
import type { PageRecord } from '../../core/schema/record.ts'
import { sql } from '../../core/utils/sql.ts'
import type { WriteContext } from '../../db/change-log.ts'
import type { Database } from '../../db/database.ts'
import { assertUnchanged, atRevisions, conflictIf, retryOnConflict } from '../../db/transaction.ts'
import { readTargets } from '../../serve/reads/page-stubs.ts'
import { findTrashed } from '../reads/read-pages.ts'
import { authorizePlan } from '../write/authorize.ts'
import { assessPlan, commitPlan } from '../write/commit.ts'
import { completePlan } from '../write/complete.ts'
import { planPages } from '../write/plan.ts'
import type { PageWrite } from '../write/planned-page.ts'
import { validatePages } from '../write/validate.ts'
import { beginDraft, draftConflict, endDrafts, readPageWithDraft } from './drafts.ts'
import { storedContent } from './revisions.ts'

/** As in a page, a reference to a deleted page reads as absent. A path that leads somewhere becomes an id. */
export async function withLivingTargets(db: Database, content: Content): Promise<Content> {
  const declared = db.site.fieldsOf(content.template)
  const targets = referencesIn(declared, content.fields).map(({ target }) => targetKey(target))
  const [stubs, trashed] = await Promise.all([readTargets(db, targets), findTrashed(db, targets)])
  const ids = new Map(stubs.flatMap(({ id, key }) => [id, key].map((each) => [each, id] as const)))
  const fields = relinkFields(declared, content.fields, {
    page: ({ target }) =>
      ids.get(targetKey(target)) ??
      (typeof target === 'number' && !trashed.has(target) ? null : target),
  })
  return { ...content, fields }
}

export interface Publishing {
  /** The draft that is meant. Null publishes the page as it is. */
  version: string | null
  status?: Status
  /** A later time. The draft is then checked, and kept as it is now until then. */
  at?: number
}

export function publish(
  writer: WriteContext,
  id: number,
  { version, at, ...given }: Publishing,
): Promise<PageRecord> {
  const { db, author } = writer
  return retryOnConflict(async () => {
    const { page, draft } = await readPageWithDraft(db, id)
    if ((draft?.version ?? null) !== version || (draft && draft.baseRev !== page.rev))
      throw draftConflict()
    const content = await withLivingTargets(db, draft?.content ?? storedContent(page))
    const { status = page.status === 'hidden' ? 'hidden' : 'published' } = given
    const sameDraft = conflictIf(
      sql`SELECT 1 WHERE (SELECT version FROM drafts WHERE page_id = ${id}) IS NOT ${version}`,
    )

    const input = { ...content, path: page.key, status }
    const plan = await planPages(writer, [{ input, position: [] }], atRevisions([page]))
    await validatePages(plan)
    await completePlan(plan)
    authorizePlan(plan)
    if (at === undefined) {
      plan.after.push(sameDraft, ...endDrafts([[id, version]]))
      await commitPlan(plan)
      return (plan.writes[0] as PageWrite).record
    }

    await assessPlan(plan)
    const scheduled = version ?? crypto.randomUUID()
    await db.write([
      sameDraft,
      assertUnchanged([[page.key, id, page.rev]]),
      beginDraft(db.site, page, scheduled, author, content),
      sql`INSERT OR REPLACE INTO schedules
        VALUES (${id}, ${at}, NULL, ${status}, ${scheduled}, ${Date.now()}, ${author}, ${JSON.stringify(withStamp(db.site, content))})`,
    ])
    return page
  })
}

export async function cancelSchedule(db: Database, id: number): Promise<void> {
  await db.write([sql`DELETE FROM schedules WHERE page_id = ${id}`])
}
