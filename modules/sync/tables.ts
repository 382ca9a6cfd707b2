/** The sync's state: the link and its repository, how far a run has come, and what each page was made from. */

import type { FileTree } from 'flexedge/import'
import { inArray, type ModuleContext, type Sql, sql } from 'flexedge/module'

type Database = ModuleContext['db']

/** A database of format 1 has them already. */
export const MIGRATIONS = [
  [
    'CREATE TABLE IF NOT EXISTS sync (name TEXT PRIMARY KEY, value TEXT NOT NULL) STRICT',
    `CREATE TABLE IF NOT EXISTS synced (
      key TEXT PRIMARY KEY,
      file TEXT NOT NULL,
      sources TEXT NOT NULL,
      page_id INTEGER,
      rev INTEGER,
      problem TEXT
    ) STRICT, WITHOUT ROWID`,
  ],
  [
    'ALTER TABLE synced ADD COLUMN notes TEXT',
    // `text` is kept until the run ends, so that a file is downloaded once.
    'CREATE TABLE sync_files (file TEXT PRIMARY KEY, version TEXT NOT NULL, facts TEXT NOT NULL, text TEXT) STRICT',
  ],
]

export interface Synced {
  key: string
  file: string
  /** JSON, which says what it was made from. Empty where it is to be made again. */
  sources: string
  pageId: number | null
  rev: number | null
  problem: string | null
  /** What its page lacks of it, a line for each. */
  notes?: string | null
}

type Name = 'link' | 'repository' | 'progress' | 'finished'

export async function readValue<Value>(db: Database, name: Name): Promise<Value | undefined> {
  const [row] = await db.read(sql<{ value: string }>`SELECT value FROM sync WHERE name = ${name}`)
  return row && JSON.parse(row.value)
}

export const setValue = (name: Name, value: unknown): Sql =>
  sql`INSERT OR REPLACE INTO sync VALUES (${name}, ${JSON.stringify(value)})`

/** Changes nothing if another repository has been linked meanwhile. */
export const renameLink = (from: string, to: string): Sql => sql`
  UPDATE sync SET value = json_set(value, '$.repository', ${to}) WHERE name = 'link' AND value ->> 'repository' = ${from}`

export const forgetAll = (): Sql[] => [
  sql`DELETE FROM sync`,
  sql`DELETE FROM synced`,
  sql`DELETE FROM sync_files`,
]

export const readSynced = (db: Database): Promise<Synced[]> =>
  db.read(sql`SELECT key, file, sources, page_id AS pageId, rev, problem FROM synced`)

export const recordSynced = (rows: readonly Synced[]): Sql => sql`
  INSERT OR REPLACE INTO synced
  SELECT value ->> 'key', value ->> 'file', value ->> 'sources', value ->> 'pageId', value ->> 'rev', value ->> 'problem', value ->> 'notes'
  FROM ${inArray(rows)}`

export const retryProblems = (): Sql =>
  sql`UPDATE synced SET sources = '' WHERE problem IS NOT NULL`

/** A file that clashes with another, or is left out, has no page, so its row has its path in place of a key. */
export function replacePageless({ clashes, notes }: FileTree): Sql[] {
  const row = (file: string): Synced => ({
    key: file,
    file,
    sources: '[]',
    pageId: null,
    rev: null,
    problem: null,
  })
  const rows = [
    ...notes.map(({ place, message }) => ({ ...row(place), notes: message })),
    ...Array.from(clashes, ([file, message]) => ({ ...row(file), problem: `It ${message}` })),
  ]
  return [sql`DELETE FROM synced WHERE key = file AND key <> '/'`, recordSynced(rows)]
}

export const forgetSynced = (keys: readonly string[]): Sql =>
  sql`DELETE FROM synced WHERE key IN ${inArray(keys)}`

export const problems = (): Sql<{ id: string; file: string; message: string }> =>
  sql`SELECT key AS id, file, problem AS message FROM synced WHERE problem IS NOT NULL`

export const notes = (): ReturnType<typeof problems> =>
  sql`SELECT key AS id, file, notes AS message FROM synced WHERE problem IS NULL AND notes IS NOT NULL`

export const countPages = async (db: Database): Promise<number> =>
  (await db.read(sql<{ pages: number }>`SELECT count(page_id) AS pages FROM synced`))[0]?.pages ?? 0

/** The file of each page that it has made, by the page's key. */
export async function readOrigins(db: Database): Promise<Map<string, string>> {
  const rows = await db.read(
    sql<Pick<Synced, 'key' | 'file'>>`SELECT key, file FROM synced WHERE page_id IS NOT NULL`,
  )
  return new Map(rows.map(({ key, file }) => [key, file]))
}
