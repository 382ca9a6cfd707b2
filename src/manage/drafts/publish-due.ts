/** Publishing the drafts whose scheduled time has come. */

import type { PageRecord } from '../../core/schema/record.ts'
import { inArray, type Sql, sql } from '../../core/utils/sql.ts'
import type { WriteContext } from '../../db/change-log.ts'
import type { Database } from '../../db/database.ts'
import { atRevisions, conflictIf, retryOnConflict } from '../../db/transaction.ts'
import { isVersionOf, originalOf } from '../../serve/reads/languages.ts'
import { BATCH_BYTES } from '../../serve/reads/rows.ts'
import { authorizePlan } from '../write/authorize.ts'
import { commitPlan } from '../write/commit.ts'
import { completePlan } from '../write/complete.ts'
import { describeIssue } from '../write/describe-issue.ts'
import { planPages } from '../write/plan.ts'
import { validatePages } from '../write/validate.ts'
import { writeWhatFits } from '../write/what-fits.ts'
import { endDrafts } from './drafts.ts'
import { withLivingTargets } from './publish.ts'
import { toContent } from './revisions.ts'

interface Due extends Pick<PageRecord, 'id' | 'key' | 'rev' | 'status'> {
  at: number
  version: string
  author: string
  content: string
}

const MAX_DUE = 500

/** A change to a shared field writes these too. */
const TRANSLATED_BYTES: Sql = sql`(SELECT total(bytes) FROM pages AS version
  WHERE version.id <> due.id AND ${isVersionOf(sql`version`, originalOf(sql`due`))})`

const readDue = (db: Database): Promise<Due[]> =>
  db.read(sql<Due>`
    SELECT id, key, rev, at, schedules.status, version, author, content
    FROM (
      SELECT page_id, sum(octet_length(content) + ${TRANSLATED_BYTES})
        OVER (ORDER BY at, page_id ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS bytes_before
      FROM (SELECT page_id AS id, * FROM schedules) AS due WHERE problem IS NULL AND at <= ${Date.now()} ORDER BY at, page_id LIMIT ${MAX_DUE}
    ) CROSS JOIN schedules USING (page_id) CROSS JOIN pages ON id = page_id
    WHERE coalesce(bytes_before, 0) <= ${BATCH_BYTES / 2}`)

function scheduleStatements(due: readonly Due[]): Sql[] {
  const ids = inArray(due.map(({ id }) => id))
  const expected = due.map(({ id, version, at }) => [id, version, at])
  return [
    conflictIf(sql`SELECT 1 FROM json_each(${expected}) LEFT JOIN schedules ON page_id = value ->> 0
      WHERE (version, at) IS NOT (value ->> 1, value ->> 2)`),
    sql`DELETE FROM schedules WHERE page_id IN ${ids}`,
    ...endDrafts(due.map(({ id, version }) => [id, version])),
    // What was typed after the scheduling goes on as a draft of the new revision.
    sql`UPDATE drafts SET base_rev = (SELECT rev FROM pages WHERE id = page_id) WHERE page_id IN ${ids}`,
  ]
}

/** Publishes what is due in one batch, so that it appears together. A page that cannot go out holds up no other. */
export const publishDue = (writer: WriteContext): Promise<boolean> =>
  retryOnConflict(async () => {
    const { db } = writer
    const due = await readDue(db)
    const candidates = await Promise.all(
      due.map(async (each) => {
        const content = await withLivingTargets(db, toContent(db.site, each.content))
        return {
          due: each,
          author: each.author,
          input: { ...content, path: each.key, status: each.status },
        }
      }),
    )
    const { refused } = await writeWhatFits(candidates, async (fitting) => {
      const plan = await planPages(writer, fitting, atRevisions(due))
      await validatePages(plan)
      await completePlan(plan)
      authorizePlan(plan)
      plan.after.push(...scheduleStatements(fitting.map((each) => each.due)))
      await commitPlan(plan)
      return plan
    })
    const problems = Array.from(refused, ([{ due, input }, message]) => [
      due.id,
      due.version,
      describeIssue(db.site, input, message),
    ])
    if (problems.length > 0) {
      await db.write([
        sql`UPDATE schedules SET problem = value ->> 2 FROM json_each(${problems})
          WHERE page_id = value ->> 0 AND version = value ->> 1`,
      ])
    }
    return due.length > 0
  })
