/** A backup's pages and their history, read in steps. The history is written back here too. */

import type { BackupKind, BackupPage, BackupRecord } from '../../core/protocol/backup.ts'
import { toDocument } from '../../core/protocol/document.ts'
import type { Site } from '../../core/schema/site.ts'
import { keyOf, pathOf } from '../../core/url/path.ts'
import { inGroups } from '../../core/utils/groups.ts'
import type { Stored } from '../../core/utils/json.ts'
import { CALL_CHARACTERS, charactersIn, joined, packed, Sql, sql } from '../../core/utils/sql.ts'
import { formatTimestamp, parseTimestamp } from '../../core/utils/time.ts'
import { EVERYTHING } from '../../db/change.ts'
import { commit, type WriteContext } from '../../db/change-log.ts'
import type { Database } from '../../db/database.ts'
import { BATCH_BYTES, SUMMARY } from '../../serve/reads/rows.ts'
import { EXPORT_GAPS, GAPS, toWholeRecord, type WholeRow } from '../../serve/reads/whole-rows.ts'
import { isAsAt } from '../drafts/revisions.ts'
import { takesRedirect } from '../redirects/old-paths.ts'
import { reserveTargets } from '../write/ids.ts'
import { uidOf } from './page-identity.ts'
import { readStep } from './steps.ts'

export const RECORDS_PER_STEP = 2_000
/** Escaped once more, a longer text could pass D1's 2 MB. */
const LONGEST_PACKED = 250_000
const SIGNED = { saved: 'saved', author: 'author', content: 'content' }
const TIMESTAMPS = ['saved', 'at']

interface Table {
  /** By the names that a record has. */
  columns: Record<string, string>
  /** What orders the rows of one page, where it has several. */
  second?: string
  /** What a row needs besides its page. */
  fits(site: Site): Sql
}

const TABLES: Record<BackupKind, Table> = {
  revisions: {
    columns: { rev: 'rev', status: 'status', ...SIGNED },
    second: 'rev',
    fits: () => sql`value ->> 'rev' <= coalesce(pages.rev, trash.rev)`,
  },
  drafts: {
    columns: { baseRev: 'base_rev', version: 'version', ...SIGNED },
    fits: () => sql`value ->> 'page' NOT IN (SELECT page_id FROM drafts)`,
  },
  schedules: {
    columns: { at: 'at', problem: 'problem', status: 'status', version: 'version', ...SIGNED },
    fits: () =>
      sql`value ->> 'page' IN (SELECT page_id FROM drafts) AND value ->> 'page' NOT IN (SELECT page_id FROM schedules)`,
  },
  redirects: {
    columns: { path: 'key' },
    second: 'key',
    fits: (site) =>
      sql`pages.id AND ${takesRedirect(site, sql`record.value ->> 'path'`, sql`record.value ->> 'page'`)}`,
  },
}

/** Where a step ended: a page's id, and the position among that page's rows. */
export type Cursor = [page: number, second: number | string]

function toRecord(row: Stored): BackupRecord {
  for (const name of TIMESTAMPS) if (name in row) row[name] = formatTimestamp(row[name] as number)
  if ('content' in row) row.content = JSON.parse(row.content as string)
  if ('path' in row) row.path = pathOf(row.path as string)
  return row as BackupRecord
}

/** Parents first. With the trash, they keep their references to it. */
export async function readBackupPages(
  db: Database,
  where: Sql,
  withTrash: boolean,
): Promise<BackupPage[]> {
  const rows = await db.read(sql<WholeRow & { uid: string | null }>`
    SELECT ${SUMMARY}, ${withTrash ? GAPS : EXPORT_GAPS}, ${uidOf(sql`pages`)} AS uid, blocks FROM pages WHERE ${where} ORDER BY +key`)
  return rows.map((row) => ({
    ...toDocument(toWholeRecord(db.site, row)),
    uid: row.uid ?? undefined,
  }))
}

const orderOf = (kind: BackupKind): Sql =>
  new Sql(['page_id', TABLES[kind].second ?? []].flat().join())

const isKept = (withTrash: boolean): Sql =>
  sql`(${Number(withTrash)} OR NOT EXISTS (SELECT 1 FROM trash WHERE id = page_id))`

export async function readHistory(
  db: Database,
  kind: BackupKind,
  where: Sql,
  withTrash: boolean,
): Promise<BackupRecord[]> {
  const selected = Object.entries(TABLES[kind].columns).map(
    ([name, column]) => `${column} AS ${name}`,
  )
  const rows = await db.read(sql<Stored>`
    SELECT page_id AS page, ${new Sql(selected.join())} FROM ${new Sql(kind)}
    WHERE ${where} AND ${isKept(withTrash)} ORDER BY ${orderOf(kind)}`)
  return rows.map(toRecord)
}

export function readHistoryAfter(
  db: Database,
  kind: BackupKind,
  [page, after]: Cursor,
  withTrash: boolean,
): Promise<{ records: BackupRecord[]; next: Cursor | undefined }> {
  const { columns, second } = TABLES[kind]
  const order = orderOf(kind)
  const size = new Sql('content' in columns ? 'octet_length(content)' : '0')
  const isAhead = second ? sql`(${order}) > (${page}, ${after})` : sql`page_id > ${page}`
  // The limit comes before the sum, which would otherwise read all that follows in every step.
  const isInStep = sql`(${order}) IN (
    SELECT ${order} FROM (
      SELECT ${order}, sum(size) OVER (ORDER BY ${order}) AS bytes_so_far FROM (
        SELECT ${order}, ${size} AS size FROM ${new Sql(kind)}
        WHERE ${isAhead} AND ${isKept(withTrash)} ORDER BY ${order} LIMIT ${RECORDS_PER_STEP}))
    WHERE bytes_so_far <= ${BATCH_BYTES})`
  const secondOf = (record: BackupRecord): Cursor[1] =>
    'path' in record ? keyOf(record.path) : 'rev' in record ? record.rev : 0
  return readStep(
    db,
    readHistory(db, kind, isInStep, true),
    (record): Cursor => [record.page, secondOf(record)],
    sql`SELECT page_id, ${new Sql(second ?? '0')} AS second FROM ${new Sql(kind)} WHERE ${isKept(withTrash)}
      ORDER BY page_id DESC${new Sql(second ? `, ${second} DESC` : '')} LIMIT 1`,
  )
}

/** Content travels as text, since SQLite refuses JSON that nests as deep as a draft may. */
function toRow(record: BackupRecord): Stored {
  const row: Stored = { ...record }
  for (const name of TIMESTAMPS) if (name in row) row[name] = parseTimestamp(row[name] as string)
  if ('content' in row) row.content = JSON.stringify(row.content)
  return row
}

/** Only for the trash, and pages that the import has made: one that was there keeps its own history. Gives how many were taken. */
export async function writeBackup(
  writer: WriteContext,
  importId: number,
  kind: BackupKind,
  records: readonly BackupRecord[],
): Promise<number> {
  const { db } = writer
  const { columns, fits } = TABLES[kind]
  const insert = (pack: string, content = sql`value ->> 'content'`): Sql => {
    const values = Object.keys(columns).map((name) => {
      const value = name === 'content' ? content : new Sql(`value ->> '${name}'`)
      // A page that takes the place of a deleted one gets a later revision than it had, and its draft has to follow.
      return name === 'baseRev' ? sql`iif(${isAsAt(value)}, pages.rev, ${value})` : value
    })
    return sql`
      INSERT OR REPLACE INTO ${new Sql(kind)} (page_id, ${new Sql(Object.values(columns).join())})
      SELECT value ->> 'page', ${joined(values)} FROM json_each(${pack}) AS record
        LEFT JOIN pages ON pages.id = value ->> 'page' LEFT JOIN trash ON trash.id = value ->> 'page'
        LEFT JOIN imported ON import_id = ${importId} AND imported.key = pages.key
      WHERE (trash.id OR (import_id AND previous IS NULL)) AND ${fits(db.site)} RETURNING 1`
  }
  const { long = [], short = [] } = Object.groupBy(records.map(toRow), ({ content = '' }) =>
    (content as string).length > LONGEST_PACKED ? 'long' : 'short',
  )
  const inserts = [
    ...packed(short).map((pack) => insert(pack)),
    ...long.map(({ content, ...row }) => insert(JSON.stringify([row]), sql`${content as string}`)),
  ]
  if (inserts.length === 0) return 0
  const contents = records.flatMap((record) => ('content' in record ? record.content : []))
  const reserve = reserveTargets(db.site, contents)
  let taken = 0
  const calls = Math.ceil(charactersIn(inserts) / (CALL_CHARACTERS / 2))
  for (const some of inGroups(inserts, Math.ceil(inserts.length / calls)))
    taken += (await db.write([reserve, ...some])).flat().length
  // Their paths may be cached as 404s.
  if (kind === 'redirects') await commit(writer, EVERYTHING, [])
  return taken
}
