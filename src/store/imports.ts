/** Imports that span many requests: what each has written, so that it can go on and be undone. */
import { contentOf, type PageRecord } from '../content/record.ts'
import { DAY_MS, limits } from '../limits.ts'
import type { Import } from '../protocol/operations.ts'
import { Refusal } from '../refusal.ts'
import type { PageInput } from '../schema/page-input.ts'
import { formatMoment } from '../schema/values.ts'
import { among, packed, type Sql, sql } from '../sql.ts'
import type { Database } from './database.ts'
import type { PageWrite } from './page-statements.ts'

const KEPT_MS = limits.importDays * DAY_MS

type Row = Omit<Import, 'started'> & { started: number }
const COLUMNS = sql`id, label, started, state, (SELECT count(*) FROM imported WHERE import_id = id) AS pages`
const toImport = (row: Row): Import => ({ ...row, started: formatMoment(row.started) })

const noSuchImport = (id: number): Refusal =>
  new Refusal(
    404,
    `There is no import ${id}. Imports are remembered for ${limits.importDays} days.`,
  )

/** Gives the open import with this fingerprint, or else begins one. */
export async function openImport(
  db: Database,
  fingerprint: string,
  label: string,
): Promise<Import> {
  const isOpen = sql`fingerprint = ${fingerprint} AND state = 'open'`
  const [, , , [row]] = await db.write([
    sql`DELETE FROM imports WHERE started < ${Date.now() - KEPT_MS}`,
    sql`DELETE FROM promises WHERE made < ${Date.now() - KEPT_MS}`,
    sql`INSERT INTO imports (fingerprint, label, started, state)
      SELECT ${fingerprint}, ${label}, ${Date.now()}, 'open' WHERE NOT EXISTS (SELECT 1 FROM imports WHERE ${isOpen})`,
    sql<Row>`SELECT ${COLUMNS} FROM imports WHERE ${isOpen}`,
  ])
  return toImport(row as Row)
}

export const listImports = async (db: Database): Promise<Import[]> =>
  (await db.read(sql<Row>`SELECT ${COLUMNS} FROM imports ORDER BY id DESC LIMIT 100`)).map(toImport)

export async function endImport(
  db: Database,
  id: number,
  state: 'finished' | 'undone',
): Promise<void> {
  const [found] = await db.write([
    sql`UPDATE imports SET state = iif(state = 'undone', state, ${state}) WHERE id = ${id} RETURNING id`,
  ])
  if (found.length === 0) throw noSuchImport(id)
}

/** Which of these keys an open import has written already. */
export async function alreadyImported(
  db: Database,
  id: number,
  keys: readonly string[],
): Promise<Set<string>> {
  const [[job], rows] = await Promise.all([
    db.read(sql<Pick<Import, 'state'>>`SELECT state FROM imports WHERE id = ${id}`),
    db.read(
      sql<{
        key: string
      }>`SELECT key FROM imported WHERE import_id = ${id} AND key IN ${among(keys)}`,
    ),
  ])
  if (!job) throw noSuchImport(id)
  if (job.state !== 'open') throw new Refusal(409, `The import ${id} is ${job.state}`)
  return new Set(rows.map(({ key }) => key))
}

function toInput(record: PageRecord): PageInput {
  const { key: path, status, sort, created, modified } = record
  return { path, status, sort, created, modified, ...contentOf(record) }
}

export const recordWrites = (id: number, writes: readonly PageWrite[]): Sql[] =>
  packed(
    writes.map(({ record, previous }) => [
      record.key,
      record.id,
      record.rev,
      record.sort,
      previous && toInput(previous),
    ]),
  ).map(
    (pack) => sql`
      INSERT OR IGNORE INTO imported SELECT ${id}, value ->> 0, value ->> 1, value ->> 2, value ->> 3, value ->> 4 FROM json_each(${pack})`,
  )

export interface Upcoming {
  path: string
  id?: number
}

/** Sets ids aside for pages that are yet to come. Until they do, references to them read as absent. */
export async function promisePages(db: Database, pages: readonly Upcoming[]): Promise<void> {
  if (pages.length === 0) return
  const counter = sql`(SELECT value FROM counters WHERE name = 'page_id')`
  await db.write([
    sql`
      INSERT OR IGNORE INTO promises
      SELECT coalesce(value ->> 'id', ${counter} + row_number() OVER ()), value ->> 'path', ${Date.now()} FROM json_each(${pages})
      WHERE value ->> 'path' NOT IN (SELECT key FROM pages) AND value ->> 'path' NOT IN (SELECT key FROM promises)
        AND coalesce(value ->> 'id', 0) NOT IN (SELECT id FROM pages)`,
    sql`UPDATE counters SET value = max(value, (SELECT coalesce(max(id), 0) FROM promises)) WHERE name = 'page_id'`,
  ])
}
