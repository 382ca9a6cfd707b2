/** What a backup holds besides pages and media, read in steps and written back. */

import type { BackupKind, BackupRecord } from '../protocol/backup.ts'
import { formatMoment, parseMoment, type Stored } from '../schema/values.ts'
import { packed, Sql, sql } from '../sql.ts'
import { pathOf } from '../url/path.ts'
import { EVERYTHING } from './change.ts'
import { commit, type Writer } from './change-log.ts'
import type { Database } from './database.ts'
import { isAsAt } from './revisions.ts'
import { BATCH_BYTES } from './rows.ts'

const RECORDS_PER_STEP = 2_000
const SIGNED = { saved: 'saved', author: 'author', content: 'content' }
const MOMENTS = ['saved', 'at']

interface Table {
  /** By the names that a record has. */
  columns: Record<string, string>
  /** What orders the rows of one page. */
  second: string
  /** What a row needs besides its page. */
  fits: Sql
}

const TABLES: Record<BackupKind, Table> = {
  revisions: {
    columns: { rev: 'rev', status: 'status', ...SIGNED },
    second: 'rev',
    fits: sql`value ->> 'rev' <= pages.rev`,
  },
  drafts: {
    columns: { baseRev: 'base_rev', version: 'version', ...SIGNED },
    second: '0',
    fits: sql`pages.id NOT IN (SELECT page_id FROM drafts)`,
  },
  schedules: {
    columns: { at: 'at', problem: 'problem', status: 'status', version: 'version', ...SIGNED },
    second: '0',
    fits: sql`pages.id IN (SELECT page_id FROM drafts)`,
  },
  redirects: {
    columns: { path: 'key' },
    second: 'key',
    fits: sql`value ->> 'path' NOT IN (SELECT key FROM pages)`,
  },
}

/** Where a step ended: a page's id, and the place among that page's rows. */
export type Cursor = [page: number, second: number | string]

function toRecord({ second: _second, ...row }: Stored): BackupRecord {
  for (const name of MOMENTS) if (name in row) row[name] = formatMoment(row[name] as number)
  if ('content' in row) row.content = JSON.parse(row.content as string)
  if ('path' in row) row.path = pathOf(row.path as string)
  return row as BackupRecord
}

export async function readBackup(
  db: Database,
  kind: BackupKind,
  [page, after]: Cursor,
): Promise<{ records: BackupRecord[]; next: Cursor | undefined }> {
  const { columns, second } = TABLES[kind]
  const selected = new Sql(
    Object.entries(columns)
      .map(([name, column]) => `${column} AS ${name}`)
      .join(),
  )
  const order = new Sql(second === '0' ? 'page_id' : `page_id, ${second}`)
  const size = new Sql('content' in columns ? 'octet_length(content)' : '0')
  const rows = await db.read(sql<Stored & { page: number; second: number | string }>`
    SELECT page_id AS page, ${selected}, second FROM (
      SELECT *, ${new Sql(second)} AS second, sum(${size}) OVER (ORDER BY ${order}) AS bytes_so_far FROM ${new Sql(kind)}
      WHERE (page_id, ${new Sql(second)}) > (${page}, ${after}) AND page_id IN (SELECT id FROM pages)
      ORDER BY ${order} LIMIT ${RECORDS_PER_STEP}
    ) WHERE bytes_so_far <= ${BATCH_BYTES} ORDER BY ${order}`)
  const last = rows.at(-1)
  return { records: rows.map(toRecord), next: last && [last.page, last.second] }
}

/** Only for pages that the import has made: one that was there keeps its own history. Gives how many were taken. */
export async function writeBackup(
  writer: Writer,
  importId: number,
  kind: BackupKind,
  records: readonly BackupRecord[],
): Promise<number> {
  const { columns, fits } = TABLES[kind]
  const rows = records.map((record) => {
    const row: Stored = { ...record }
    for (const name of MOMENTS) if (name in row) row[name] = parseMoment(row[name] as string)
    return row
  })
  // A page that takes the place of a deleted one gets a later revision than it had, and its draft has to follow.
  const valueFor = (name: string): string =>
    name === 'baseRev'
      ? `iif(${isAsAt(sql`value ->> 'baseRev'`).text}, pages.rev, value ->> 'baseRev')`
      : `value ->> '${name}'`
  const values = new Sql(Object.keys(columns).map(valueFor).join())
  const inserts = packed(rows).map(
    (pack) => sql`
      INSERT OR REPLACE INTO ${new Sql(kind)} (page_id, ${new Sql(Object.values(columns).join())})
      SELECT pages.id, ${values} FROM json_each(${pack}) CROSS JOIN pages ON pages.id = value ->> 'page'
        CROSS JOIN imported ON import_id = ${importId} AND imported.key = pages.key
      WHERE previous IS NULL AND ${fits} RETURNING 1`,
  )
  if (inserts.length === 0) return 0
  const taken = (await writer.db.write(inserts)).flat().length
  // Their paths may be cached as 404s.
  if (kind === 'redirects') await commit(writer, EVERYTHING, [])
  return taken
}
