/** The states that a page's draft has had. All of the latest are kept, and fewer of the older. */

import { limits } from '../../core/config/limits.ts'
import type { Content, DraftState } from '../../core/protocol/pages.ts'
import { HttpError } from '../../core/utils/errors.ts'
import { inArray, Sql, sql } from '../../core/utils/sql.ts'
import { DAY_MS, formatTimestamp } from '../../core/utils/time.ts'
import type { Database } from '../../db/database.ts'
import { toContent } from './revisions.ts'

const LATEST = 50
const INTERVAL_MS = 10 * 60_000
/** Fixing a phrase loses fewer. */
const LOST_WORDS = 5

/** Enough to have a type's name whole. */
const MARGIN = 100

/** A save mostly changes little of a long draft, and has 10 ms of CPU. */
function withoutCommonEnds(before: string, after: string): string[] {
  const shorter = Math.min(before.length, after.length)
  let [lead, tail] = [0, 0]
  while (lead + MARGIN <= shorter && after.startsWith(before.slice(lead, lead + MARGIN), lead))
    lead += MARGIN
  while (
    lead + tail + MARGIN <= shorter &&
    after.endsWith(
      before.slice(before.length - tail - MARGIN, before.length - tail),
      after.length - tail,
    )
  )
    tail += MARGIN
  return [before, after].map((text) =>
    text.slice(Math.max(lead - MARGIN, 0), text.length - tail + MARGIN),
  )
}

/** Whether the step from one stored draft to the next takes away a block, a template or some words. */
export function losesContent(before: string, after: string): boolean {
  const changed = withoutCommonEnds(before, after)
  const lost = (pattern: RegExp): number => {
    const [old, fresh] = changed.map((json) => Map.groupBy(json.match(pattern) ?? [], String))
    return Array.from(old ?? [], ([part, { length }]) =>
      Math.max(length - (fresh?.get(part)?.length ?? 0), 0),
    ).reduce((sum, count) => sum + count, 0)
  }
  return (
    lost(/"(?:type|template)":"[^"]*"/g) > 0 ||
    lost(/[\p{sc=Han}\p{sc=Hira}\p{sc=Kana}]|[\p{L}\p{N}]+/gu) >= LOST_WORDS
  )
}

/** For the batch that replaces or discards a draft, if that has one of these versions. */
export const keepDraft = (
  id: number,
  versions: readonly (string | null)[],
  precedesLoss: boolean,
): Sql[] => [
  sql`
    INSERT INTO draft_history (page_id, saved, ended, author, precedes_loss, content)
    SELECT page_id, saved, ${Date.now()}, author, ${Number(precedesLoss)}, content
    FROM drafts WHERE page_id = ${id} AND version IN ${inArray(versions)}`,
  // Where room is short, the small steps go first, and then the oldest.
  sql`
    DELETE FROM draft_history WHERE id IN (
      SELECT id FROM (
        SELECT id, age, is_notable, row_number() OVER by_worth AS position, sum(bytes) OVER by_worth AS bytes_so_far
        FROM (
          SELECT id, octet_length(content) AS bytes, row_number() OVER (ORDER BY id DESC) AS age,
            precedes_loss OR saved / ${new Sql(String(INTERVAL_MS))} <> ended / ${new Sql(String(INTERVAL_MS))} AS is_notable
          FROM draft_history WHERE page_id = ${id})
        WINDOW by_worth AS (ORDER BY is_notable DESC, age))
      WHERE (age > ${LATEST} AND NOT is_notable) OR position > ${limits.draftStates} OR bytes_so_far > ${limits.draftStateBytes})`,
]

/** Ids rise with time, so this reads only what it deletes. */
export const pruneDraftHistory = (): Sql => sql`
  DELETE FROM draft_history WHERE id < coalesce(
    (SELECT id FROM draft_history WHERE ended > ${Date.now() - limits.draftStateDays * DAY_MS} ORDER BY id LIMIT 1),
    (SELECT max(id) + 1 FROM draft_history))`

/** The newest first. */
export async function listDraftStates(db: Database, id: number): Promise<DraftState[]> {
  const rows = await db.read(sql<{ state: number; saved: number; author: string; loss: number }>`
    SELECT id AS state, saved, author, precedes_loss AS loss FROM draft_history WHERE page_id = ${id} ORDER BY id DESC`)
  return rows.map(({ loss, ...row }) => ({
    ...row,
    saved: formatTimestamp(row.saved),
    precedesLoss: loss === 1,
  }))
}

export async function readDraftState(db: Database, id: number, state: number): Promise<Content> {
  const [row] = await db.read(
    sql<{
      content: string
    }>`SELECT content FROM draft_history WHERE id = ${state} AND page_id = ${id}`,
  )
  if (!row) throw new HttpError(404, `The page ${id} has no earlier draft ${state}, or no longer`)
  return toContent(db.site, row.content)
}
