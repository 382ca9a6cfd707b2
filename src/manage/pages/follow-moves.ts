/**
 * Stored selectors name pages by their paths, so a move rewrites them: in pages, drafts, schedules and
 * the trash. That is no edit, and makes no revision. One that it does not reach, as in an old
 * revision, still finds its page by the redirect, until another page takes the old path.
 */

import type { Content } from '../../core/protocol/pages.ts'
import { relinkFields, type Target } from '../../core/schema/field.ts'
import { currentRecord } from '../../core/schema/page-version.ts'
import { contentOf, splitFields } from '../../core/schema/record.ts'
import { lineage } from '../../core/url/path.ts'
import { sameJson } from '../../core/utils/json.ts'
import { inArray, type Sql, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import { AWAITING_INDEX, enqueueCopies, enqueueIndexing } from '../../db/outbox.ts'
import {
  BATCH_BYTES,
  inBranches,
  type PageRow,
  SUMMARY,
  TRASHED_PAGES,
  toRecord,
} from '../../serve/reads/rows.ts'
import { toContent } from '../drafts/revisions.ts'
import { rewriteDrafts } from '../drafts/rewrite-drafts.ts'

export interface KeyChange {
  from: string
  to: string
}

type Row = PageRow & { isTrashed: number }

/** Only narrows down what is read. A path may be typed without its last slash, and in capitals. */
const mentions = (text: Sql, moves: readonly KeyChange[]): Sql => sql`EXISTS (
  SELECT 1 FROM ${inArray(moves.map(({ from }) => from.slice(0, -1)))} WHERE instr(lower(${text}), value))`

/** As many as fit in the batch. */
function readHolders(db: Database, moves: readonly KeyChange[], afterId: number): Promise<Row[]> {
  const hasMention = mentions(sql`fields || blocks`, moves)
  const read = (table: Sql, where: Sql, isTrashed: number): Promise<Row[]> =>
    db.read(sql<Row>`
      SELECT ${SUMMARY}, blocks, ${isTrashed} AS isTrashed
      FROM (SELECT id, sum(bytes) OVER (ORDER BY id) AS bytes_so_far FROM ${table} WHERE ${where} AND +id > ${afterId})
      CROSS JOIN ${table} USING (id) WHERE bytes_so_far <= ${BATCH_BYTES / 4}`)
  const holders = sql`id IN (
    SELECT page_id FROM ${inBranches(
      moves.map(({ from }) => from),
      sql`links`,
    )} WHERE in_selector
    UNION ALL SELECT id FROM (${AWAITING_INDEX}) CROSS JOIN pages ON id = CAST(job AS INTEGER) WHERE ${hasMention})`
  return Promise.all([read(sql`pages`, holders, 0), read(TRASHED_PAGES, hasMention, 1)]).then(
    (rows) => rows.flat(),
  )
}

/** Statements for the batch of some moves. Of pages, it rewrites only those with an id above `afterId`. */
export async function followMoves(
  db: Database,
  moves: readonly KeyChange[],
  afterId = 0,
): Promise<Sql[]> {
  const { site } = db
  if (!site.hasSelectorFields || moves.length === 0) return []
  const destinations = new Map(moves.map(({ from, to }) => [from, to]))
  const selected = (target: Target): Target => {
    const from =
      typeof target === 'string' && lineage(target).findLast((key) => destinations.has(key))
    return from ? destinations.get(from) + target.slice(from.length) : target
  }
  const follow = (content: Content): Content => ({
    ...content,
    fields: relinkFields(site.fieldsOf(content.template), content.fields, { selected }),
  })
  const isAffected = (content: Content): boolean =>
    !sameJson(
      follow(content).fields,
      relinkFields(site.fieldsOf(content.template), content.fields, {}),
    )

  const [rows, drafts] = await Promise.all([
    readHolders(db, moves, afterId),
    db.read(sql<{ id: number; content: string }>`
      SELECT id, content FROM (
        SELECT page_id AS id, content, sum(octet_length(content)) OVER (ORDER BY page_id) AS bytes_so_far
        FROM (SELECT page_id, content FROM drafts UNION ALL SELECT page_id, content FROM schedules)
        WHERE ${mentions(sql`content`, moves)})
      WHERE bytes_so_far <= ${BATCH_BYTES / 4}`),
  ])
  const { guards, statements } = await rewriteDrafts(
    db,
    drafts.flatMap(({ id, content }) => (isAffected(toContent(site, content)) ? id : [])),
    follow,
  )
  const pages = rows.flatMap((row) => {
    const content = contentOf(currentRecord(site, toRecord(row)))
    if (!isAffected(content)) return []
    const { id, rev, isTrashed } = row
    return {
      id,
      rev,
      isTrashed,
      ...splitFields(site.fieldsOf(row.template), follow(content).fields),
    }
  })
  const rewrite = (table: Sql, own: readonly object[]): Sql => sql`
    UPDATE ${table} SET fields = value -> 'fields', blocks = value -> 'blocks' FROM ${inArray(own)}
    WHERE id = value ->> 'id' AND rev = value ->> 'rev'`
  const { live = [], trashed = [] } = Object.groupBy(pages, ({ isTrashed }) =>
    isTrashed ? 'trashed' : 'live',
  )
  const isRewritten = sql`id IN ${inArray(live.map(({ id }) => id))}`
  return [
    ...guards,
    ...[...statements.values()].flat(),
    ...(trashed.length > 0 ? [rewrite(sql`trash`, trashed)] : []),
    ...(live.length > 0
      ? [rewrite(sql`pages`, live), enqueueIndexing(isRewritten), enqueueCopies(isRewritten)]
      : []),
  ]
}
