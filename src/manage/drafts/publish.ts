/** Turning drafts into pages, now or on schedule. */

import type { Content } from '../../core/protocol/pages.ts'
import { referencesIn, relinkFields, targetKey } from '../../core/schema/field.ts'
import type { Status } from '../../core/schema/page-input.ts'
import { withStamp } from '../../core/schema/page-version.ts'
import type { PageRecord } from '../../core/schema/record.ts'
import { inArray, type Sql, sql } from '../../core/utils/sql.ts'
import type { WriteContext } from '../../db/change-log.ts'
import type { Database } from '../../db/database.ts'
import { assertUnchanged, atRevisions, conflictIf, retryOnConflict } from '../../db/transaction.ts'
import { isVersionOf, originalOf } from '../../serve/reads/languages.ts'
import { readTargets } from '../../serve/reads/page-stubs.ts'
import { BATCH_BYTES } from '../../serve/reads/rows.ts'
import { storedContent } from '../pages/save-many.ts'
import { findTrashed } from '../reads/read-pages.ts'
import { describeIssue } from '../write/describe-issue.ts'
import type { PageWrite } from '../write/page-statements.ts'
import { saveOnce, saveWhatFits } from '../write/save-pages.ts'
import { beginDraft, draftConflict, endDrafts, readPageWithDraft } from './drafts.ts'
import { toContent } from './revisions.ts'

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
  /** A later moment. The draft is then checked, and kept as it is now until then. */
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

    const [write] = await saveOnce(
      writer,
      [{ input: { ...content, path: page.key, status }, steps: [] }],
      {
        precondition: atRevisions([page]),
        dryRun: at !== undefined,
        also: () => [sameDraft, ...endDrafts([[id, version]])],
      },
    )
    if (at === undefined) return (write as PageWrite).record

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
    const refused = await saveWhatFits(writer, candidates, (fitting) => ({
      precondition: atRevisions(due),
      also: () => scheduleStatements(fitting.map((each) => each.due)),
    }))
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
