/** The records that have changed while an export ran, read again. */

import type {
  BackupKind,
  ExportChanges,
  ExportScope,
  ExtraKind,
} from '../../core/protocol/backup.ts'
import type { Stored } from '../../core/utils/json.ts'
import { inArray, limitOf, type Sql, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import { readRedirects } from '../redirects/list-redirects.ts'
import { RECORDS_PER_STEP, readBackupPages, readHistory } from './backup.ts'
import { readExtrasWhere, readMediaWhere, readSiteRecord } from './backup-extras.ts'
import { isLogged, logOf, type Watched } from './export-log.ts'
import { readModuleTables, readRowsWhere } from './module-backup.ts'
import { toCell } from './steps.ts'

/** A module's blobs arrive as lists of numbers, which are many times their size. */
const STEP_BYTES = 2_000_000
/** Room for the changes between reading the log and the batch, so that a busy site gets to its end. */
const HEADROOM = 500

interface Source extends Watched {
  /** Of its records in a backup. */
  kind: string
  /** It must start its read at once, so that all share one batch. */
  read(where: Sql, entries: Sql): Promise<object[]>
}

function coreSources(db: Database, withAll: boolean): Source[] {
  const history = (kind: BackupKind, ...key: string[]): Source => ({
    kind,
    table: kind,
    key,
    read: (where) => readHistory(db, kind, where, withAll),
  })
  const extra = (kind: ExtraKind, watched: Watched = { table: kind, key: ['id'] }): Source => ({
    kind,
    ...watched,
    read: (where) => readExtrasWhere(db, kind, where),
  })
  return [
    { kind: 'media', table: 'media', key: ['id'], read: (where) => readMediaWhere(db, where) },
    {
      kind: 'pages',
      table: 'pages',
      key: ['id'],
      read: (where) => readBackupPages(db, where, withAll),
    },
    history('revisions', 'page_id', 'rev'),
    history('drafts', 'page_id'),
    history('schedules', 'page_id'),
    history('redirects', 'key'),
    {
      kind: 'rules',
      table: 'redirect_rules',
      key: ['id'],
      // A rule's record has the present path of its page.
      read: (where, entries) =>
        readRedirects(
          db,
          sql`rule.id IN (SELECT id FROM redirect_rules WHERE ${where})
          OR page_id IN (SELECT k0 FROM ${entries} AND source = 'pages')`,
        ),
    },
    ...(withAll
      ? [
          extra('trash'),
          extra('users'),
          extra('tokens', {
            table: 'credentials',
            key: ['hash'],
            only: (row) => `${row}.kind = 'token'`,
          }),
        ]
      : []),
  ]
}

/** All that an export reads. */
export async function sourcesFor(db: Database, { all, modules }: ExportScope): Promise<Source[]> {
  const tables = await readModuleTables(db, modules)
  return [
    ...coreSources(db, all),
    ...tables.map((each) => ({
      kind: 'rows',
      table: each.table,
      key: each.key,
      read: (where: Sql) => readRowsWhere(db, each, where),
    })),
  ]
}

/** Of the entries after `since`: the last that a step takes. */
async function stepEnd(db: Database, log: Sql, since: number): Promise<number> {
  const [row] = await db.read(sql<{ until: number; isLast: number }>`
    SELECT coalesce(max(seq), ${since}) AS until, max(seq) IS (SELECT max(seq) FROM ${log} WHERE seq > ${since}) AS isLast FROM (
      SELECT seq, sum(bytes) OVER (ORDER BY seq) - bytes AS bytes_before
      FROM (SELECT seq, bytes FROM ${log} WHERE seq > ${since} ORDER BY seq ${limitOf(RECORDS_PER_STEP)}))
    WHERE bytes_before < ${STEP_BYTES}`)
  return (row?.until ?? since) + (row?.isLast ? HEADROOM : 0)
}

/** All of it is read in one batch, and so one consistent snapshot. */
export async function readExportChanges(
  db: Database,
  id: string,
  scope: ExportScope,
  since: number,
): Promise<ExportChanges> {
  const log = logOf(id)
  const [sources, until] = await Promise.all([sourcesFor(db, scope), stepEnd(db, log, since)])
  const entries = sql`${log} WHERE seq > ${since} AND seq <= ${until}`
  const [site, [{ head = 0 } = {}], sequences, logged, ...records] = await Promise.all([
    readSiteRecord(db),
    db.read(sql<{ head: number }>`SELECT coalesce(max(seq), 0) AS head FROM ${log}`),
    db.read(sql<{ name: string; seq: number }>`
      SELECT name, seq FROM sqlite_sequence WHERE lower(name) IN ${inArray(sources.flatMap(({ kind, table }) => (kind === 'rows' ? table : [])))}`),
    db.read(sql<Stored>`SELECT * FROM ${entries}`),
    ...sources.map((source) => source.read(isLogged(source, entries), entries)),
  ])
  const byTable = Map.groupBy(logged, ({ source }) => source)
  return {
    site,
    lastIds: Object.fromEntries(sequences.map(({ name, seq }) => [name, seq])),
    changes: sources.flatMap(({ kind, table, key }, index) => {
      const keys = (byTable.get(table) ?? []).map((entry) =>
        key.map((_, at) => toCell(entry[`k${at}`])),
      )
      const found = records[index] ?? []
      return keys.length + found.length > 0 ? { kind, table, keys, records: found } : []
    }),
    until: Math.min(head, until),
    isCurrent: head <= until,
  }
}
