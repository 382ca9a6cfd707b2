/** A page's one draft. It is not validated until it is published, and nothing is derived from it. */

import { limits, megabytes } from '../../core/config/limits.ts'
import type { Content, Draft } from '../../core/protocol/pages.ts'
import { withStamp } from '../../core/schema/page-version.ts'
import type { PageRecord } from '../../core/schema/record.ts'
import type { Site } from '../../core/schema/site.ts'
import { byteLength } from '../../core/utils/bytes.ts'
import { HttpError } from '../../core/utils/errors.ts'
import { nestsDeeperThan } from '../../core/utils/json.ts'
import { inArray, type Sql, sql } from '../../core/utils/sql.ts'
import { formatTimestamp } from '../../core/utils/time.ts'
import type { WriteContext } from '../../db/change-log.ts'
import type { Database } from '../../db/database.ts'
import { noSuchPage, readByIds } from '../../serve/reads/read-pages.ts'
import { indexDraft } from '../indexing/staff-search.ts'
import { keepDraft, losesContent } from './draft-history.ts'
import { toContent } from './revisions.ts'

type DraftRow = Omit<Draft, 'saved' | 'content' | 'schedule'> & {
  saved: number
  content: string
  at: number | null
  scheduledVersion: string
  problem: string | null
}

export async function readPageWithDraft(
  db: Database,
  id: number,
): Promise<{ page: PageRecord; draft: Draft | null }> {
  const [[page], [row]] = await Promise.all([
    readByIds(db, [id]),
    db.read(sql<DraftRow>`
      SELECT drafts.version, base_rev AS baseRev, drafts.saved, drafts.author, drafts.content,
        at, schedules.version AS scheduledVersion, problem
      FROM drafts LEFT JOIN schedules USING (page_id) WHERE page_id = ${id}`),
  ])
  if (!page) throw noSuchPage(id)
  if (!row) return { page, draft: null }
  const { at, scheduledVersion: version, problem, saved, content, ...draft } = row
  const schedule = at === null ? null : { at: formatTimestamp(at), version, problem }
  return {
    page,
    draft: {
      ...draft,
      saved: formatTimestamp(saved),
      content: toContent(db.site, content),
      schedule,
    },
  }
}

export const draftConflict = (): HttpError =>
  new HttpError(409, 'Someone else has changed this page or its draft meanwhile')

export interface DraftInput {
  /** Chosen by the client, so that it knows its own save again when the answer was lost. */
  version: string
  /** The versions that it may overwrite. Null stands for no draft. */
  replaces: (string | null)[]
  baseRev: number
  content: Content
}

export async function saveDraft(
  { db, author }: WriteContext,
  id: number,
  input: DraftInput,
): Promise<void> {
  const { version, replaces, baseRev, content } = input
  if (nestsDeeperThan(content.fields, limits.draftNesting))
    throw new HttpError(422, `A draft's values are nested at most ${limits.draftNesting} deep`)
  const json = JSON.stringify(withStamp(db.site, content))
  if (byteLength(json) > limits.documentBytes)
    throw new HttpError(413, `A draft is at most ${megabytes(limits.documentBytes)}`)
  const [old] = await db.read(
    sql<{ content: string }>`SELECT content FROM drafts WHERE page_id = ${id}`,
  )
  const results = await db.write([
    ...(old && old.content !== json
      ? keepDraft(id, replaces, losesContent(old.content, json))
      : []),
    sql`
      INSERT INTO drafts (page_id, base_rev, version, saved, author, content)
      SELECT id, min(rev, max(coalesce(base_rev, 0), ${baseRev})), ${version}, ${Date.now()}, ${author}, ${json}
      FROM pages LEFT JOIN drafts ON page_id = id
      WHERE id = ${id} AND iif(version IS NULL,
        rev = ${baseRev} AND ${Number(replaces.includes(null))}, version IN ${inArray(replaces)})
      ON CONFLICT DO UPDATE SET base_rev = excluded.base_rev, version = excluded.version,
        saved = excluded.saved, author = excluded.author, content = excluded.content`,
    indexDraft(db.site, id, version, content),
    sql`
      SELECT version FROM pages LEFT JOIN drafts ON page_id = id WHERE id = ${id}`,
  ])
  const [stored] = results.at(-1) as { version: string | null }[]
  if (!stored) throw noSuchPage(id)
  if (stored.version !== version) throw draftConflict()
}

/** Does nothing where the page has a draft. */
export const beginDraft = (
  site: Site,
  { id, rev }: PageRecord,
  version: string,
  author: string,
  content: Content,
): Sql =>
  sql`INSERT OR IGNORE INTO drafts VALUES (${id}, ${rev}, ${version}, ${Date.now()}, ${author}, ${JSON.stringify(withStamp(site, content))})`

/** Ends these versions of drafts, with their schedules and preview links. */
export function endDrafts(drafts: readonly [id: number, version: string | null][]): Sql[] {
  const ids = inArray(drafts.map(([id]) => id))
  return [
    sql`DELETE FROM drafts WHERE (page_id, version) IN (SELECT value ->> 0, value ->> 1 FROM json_each(${drafts}))`,
    sql`DELETE FROM credentials WHERE page_id IN ${ids} AND page_id NOT IN (SELECT page_id FROM drafts)`,
  ]
}

/** With a version, only that one is discarded. */
export async function discardDraft(
  db: Database,
  id: number,
  version: string | undefined,
): Promise<void> {
  const { draft } = await readPageWithDraft(db, id)
  const doomed = version ?? draft?.version ?? null
  const results = await db.write([
    ...keepDraft(id, [doomed], true),
    ...endDrafts([[id, doomed]]),
    sql`SELECT 1 FROM drafts WHERE page_id = ${id}`,
  ])
  if (draft && results.at(-1)?.length) throw draftConflict()
}

/** For the batch of a write that changed no content: drafts that were up to date stay so. */
export const carryDrafts = (ids: readonly number[]): Sql => sql`
  UPDATE drafts SET base_rev = base_rev + 1
  WHERE page_id IN ${inArray(ids)} AND base_rev + 1 = (SELECT rev FROM pages WHERE id = page_id)`

/** For the batch of a write that changed content or status, which a schedule made earlier must not undo. */
export const stopSchedules = (ids: readonly number[]): Sql => sql`
  UPDATE schedules SET problem = 'The page was changed after it was scheduled' WHERE page_id IN ${inArray(ids)}`
