/** Imports that span many requests: what each has written, so that it can go on and be undone. */

import { limits } from '../../core/config/limits.ts'
import type { Import } from '../../core/protocol/operations.ts'
import type { Protection } from '../../core/schema/protection.ts'
import { HttpError } from '../../core/utils/errors.ts'
import { inArray, type Sql, sql } from '../../core/utils/sql.ts'
import { DAY_MS, formatTimestamp } from '../../core/utils/time.ts'
import type { Database } from '../../db/database.ts'
import { PUBLISHED } from '../../serve/reads/rows.ts'
import { ALL_FIELDS } from '../drafts/revisions.ts'
import type { PageWrite } from '../write/planned-page.ts'

const KEPT_MS = limits.importDays * DAY_MS

/** That of a starter's samples. It is kept for good and is in no list, and the owner's own imports begin at 1. */
export const SAMPLES_IMPORT = 0

type Row = Omit<Import, 'started'> & { started: number }
const COLUMNS = sql`id, label, started, state, (SELECT count(*) FROM imported WHERE import_id = id) AS pages`
const toImport = (row: Row): Import => ({ ...row, started: formatTimestamp(row.started) })

export const noSuchImport = (id: number): HttpError =>
  new HttpError(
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
    sql`DELETE FROM imports WHERE id <> ${SAMPLES_IMPORT} AND started < ${Date.now() - KEPT_MS}`,
    sql`DELETE FROM promises WHERE made < ${Date.now() - KEPT_MS}`,
    sql`INSERT INTO imports (fingerprint, label, started, state)
      SELECT ${fingerprint}, ${label}, ${Date.now()}, 'open' WHERE NOT EXISTS (SELECT 1 FROM imports WHERE ${isOpen})`,
    sql<Row>`SELECT ${COLUMNS} FROM imports WHERE ${isOpen}`,
  ])
  return toImport(row as Row)
}

export const listImports = async (db: Database): Promise<Import[]> =>
  (
    await db.read(
      sql<Row>`SELECT ${COLUMNS} FROM imports WHERE id <> ${SAMPLES_IMPORT} ORDER BY id DESC LIMIT 100`,
    )
  ).map(toImport)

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
      }>`SELECT key FROM imported WHERE import_id = ${id} AND key IN ${inArray(keys)}`,
    ),
  ])
  if (!job) throw noSuchImport(id)
  if (job.state !== 'open') throw new HttpError(409, `The import ${id} is ${job.state}`)
  return new Set(rows.map(({ key }) => key))
}

/**
 * Before the pages are written, since it keeps what they are now, in the tree or in the trash. A restore
 * gives what has protected each, by id, so that an undo brings no text back without that.
 */
export function recordWrites(
  id: number,
  writes: readonly PageWrite[],
  protections?: ReadonlyMap<number, Protection>,
): Sql {
  const rows = writes.map(({ record }) => [
    record.key,
    record.id,
    record.rev,
    record.sort,
    record.access,
    protections?.get(record.id)?.rules,
    record.translationOf,
    record.concealed,
    protections?.get(record.id)?.concealing,
  ])
  const earlier = (table: Sql): Sql => sql`(
    SELECT json_object('path', value ->> 0, 'template', template, 'title', title, 'status', status, 'access', json(access), 'rules', value -> 5,
      'concealed', json(iif(concealed, 'true', 'false')), 'concealing', value -> 8,
      'sort', sort, 'created', created, 'modified', modified, 'published', ${PUBLISHED},
      'translationOf', translation_of, 'outdatedSince', outdated_since, 'fields', ${ALL_FIELDS})
    FROM ${table} AS pages WHERE id = value ->> 1)`
  return sql`
    INSERT OR IGNORE INTO imported (import_id, key, page_id, rev, sort, access, translation_of, concealed, was_trashed, previous)
    SELECT ${id}, value ->> 0, value ->> 1, value ->> 2, value ->> 3, value -> 4, value ->> 6, value ->> 7, value ->> 1 IN (SELECT id FROM trash),
      coalesce(${earlier(sql`pages`)}, ${earlier(sql`trash`)})
    FROM ${inArray(rows)}`
}
