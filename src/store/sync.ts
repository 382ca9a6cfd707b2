/** The GitHub sync's state: the link, how far a run has come, and what each page was made from. */

import type { SyncLink, SyncStatus } from '../protocol/operations.ts'
import { among, packed, type Sql, sql } from '../utils/sql.ts'
import { formatMoment } from '../utils/time.ts'
import { NO_CHANGE } from './database/change.ts'
import { commit, type WriteContext } from './database/change-log.ts'
import type { Database } from './database/database.ts'
import { isAsAt } from './editing/revisions.ts'

/** `retry` also takes up files that failed before, and `overwrite` replaces pages that were edited. */
export type SyncRequest = 'push' | 'retry' | 'overwrite'

export interface Synced {
  key: string
  file: string
  /** JSON, which says what it was made from. Empty where it is to be made again. */
  sources: string
  pageId: number | null
  rev: number | null
  problem: string | null
}

export async function readSyncValue<Value>(
  db: Database,
  name: 'link' | 'progress',
): Promise<Value | undefined> {
  const [row] = await db.read(sql<{ value: string }>`SELECT value FROM sync WHERE name = ${name}`)
  return row && JSON.parse(row.value)
}

export const setSyncValue = (name: 'link' | 'progress' | 'finished', value: unknown): Sql =>
  sql`INSERT OR REPLACE INTO sync VALUES (${name}, ${JSON.stringify(value)})`

/** Gives false for a delivery that was seen before. */
export const requestSync = (
  writer: WriteContext,
  request: SyncRequest,
  first: Sql[] = [],
  key?: string,
): Promise<boolean> =>
  commit(
    writer,
    NO_CHANGE,
    [
      ...first,
      sql`INSERT OR REPLACE INTO outbox VALUES ('sync', ${request}, (SELECT max(seq) FROM changes))`,
      sql`UPDATE lanes SET retry_at = 0, failures = 0 WHERE name = 'sync'`,
    ],
    key,
  )

const FORGET = [
  sql`DELETE FROM sync`,
  sql`DELETE FROM synced`,
  sql`DELETE FROM outbox WHERE lane = 'sync'`,
]

/** The pages of another folder stay, as pages that the sync did not make. */
export async function linkRepository(writer: WriteContext, link: SyncLink): Promise<void> {
  const old = await readSyncValue<SyncLink>(writer.db, 'link')
  const isSame = (['repository', 'folder', 'path'] as const).every(
    (name) => old?.[name] === link[name],
  )
  await requestSync(writer, 'retry', [...(isSame ? [] : FORGET), setSyncValue('link', link)])
}

export async function unlinkRepository(db: Database): Promise<void> {
  await db.write(FORGET)
}

export const readSynced = (db: Database): Promise<Synced[]> =>
  db.read(sql`SELECT key, file, sources, page_id AS pageId, rev, problem FROM synced`)

export const recordSynced = (rows: readonly Synced[]): Sql[] =>
  packed(rows).map(
    (pack) => sql`
      INSERT OR REPLACE INTO synced SELECT value ->> 'key', value ->> 'file', value ->> 'sources',
        value ->> 'pageId', value ->> 'rev', value ->> 'problem' FROM json_each(${pack})`,
  )

export async function retryProblems(db: Database): Promise<void> {
  await db.write([sql`UPDATE synced SET sources = '' WHERE problem IS NOT NULL`])
}

/** A file that clashes with another has no page, so its row has its path in place of a key. */
export async function replaceClashes(
  db: Database,
  clashes: ReadonlyMap<string, string>,
): Promise<void> {
  const rows = Array.from(clashes, ([file, message]) => ({
    key: file,
    file,
    sources: '[]',
    pageId: null,
    rev: null,
    problem: `It ${message}`,
  }))
  await db.write([sql`DELETE FROM synced WHERE key = file AND key <> '/'`, ...recordSynced(rows)])
}

export const forgetSynced = (keys: readonly string[]): Sql =>
  sql`DELETE FROM synced WHERE key IN ${among(keys)}`

export interface Standing {
  key: string
  id: number
  rev: number
  /** Whether the sync wrote it, and nobody has edited it since. */
  isOurs: number | null
}

export const readStandings = (db: Database, keys: readonly string[]): Promise<Standing[]> =>
  db.read(sql`
    SELECT key, id, pages.rev,
      synced.page_id = id AND ${isAsAt(sql`synced.rev`)} AND id NOT IN (SELECT page_id FROM drafts) AS isOurs
    FROM pages LEFT JOIN synced USING (key) WHERE key IN ${among(keys)}`)

export async function readSyncStatus(db: Database): Promise<SyncStatus> {
  const [link = null, [state], problems] = await Promise.all([
    readSyncValue<SyncLink>(db, 'link'),
    db.read(sql<{ running: number; error: string | null; finished: string | null; pages: number }>`
      SELECT EXISTS (SELECT 1 FROM outbox WHERE lane = 'sync') AS running, iif(failures > 0, error, NULL) AS error,
        (SELECT value FROM sync WHERE name = 'finished') AS finished, (SELECT count(page_id) FROM synced) AS pages
      FROM lanes WHERE name = 'sync'`),
    db.read(
      sql<
        SyncStatus['problems'][number]
      >`SELECT file, problem AS message FROM synced WHERE problem IS NOT NULL`,
    ),
  ])
  const { running, error, finished, pages } = state as NonNullable<typeof state>
  return {
    link,
    running: running === 1,
    error: running ? error : null,
    finished: finished && formatMoment(Number(finished)),
    pages,
    problems,
  }
}
