/** What a backup has besides pages and their history: the site's own record, and on request the rest. */

import type { ExtraKind, ExtraRecord, SiteRecord } from '../../protocol/backup.ts'
import { linkOf } from '../../protocol/document.ts'
import { splitFields, storedFields } from '../../schema/record.ts'
import type { Site } from '../../schema/site.ts'
import { withAccessTables } from '../../selector/access-sql.ts'
import { pathOf } from '../../url/path.ts'
import { byteLength } from '../../utils/bytes.ts'
import type { Stored } from '../../utils/json.ts'
import { among, type Sql, sql } from '../../utils/sql.ts'
import { formatMoment, parseMoment } from '../../utils/time.ts'
import type { Database } from '../database/database.ts'
import { reserveIds } from '../editing/page-statements.ts'
import { KEPT } from '../editing/trash.ts'
import type { MediaRow } from '../media/media.ts'
import { wasEverGuarded } from '../media/uses.ts'
import { BATCH_BYTES, type PageRow, SUMMARY, TRASHED_PAGES, toRecord } from '../pages/rows.ts'
import { RECORDS_PER_STEP } from './backup.ts'

export async function readSiteRecord(db: Database): Promise<SiteRecord> {
  const [[counters], privateTypes] = await Promise.all([
    db.read(sql<Omit<SiteRecord, 'privateTypes'>>`
      SELECT (SELECT value FROM counters WHERE name = 'site') AS site,
        (SELECT value FROM counters WHERE name = 'accounts') AS accounts, (SELECT value FROM counters WHERE name = 'page_id') AS lastId,
        (SELECT coalesce(max(seq), 0) FROM sqlite_sequence WHERE name = 'users') AS lastUserId`),
    db.read(sql<SiteRecord['privateTypes'][number]>`SELECT kind, name FROM private_types`),
  ])
  return { ...(counters as SiteRecord), privateTypes }
}

/** No new row of a table with `AUTOINCREMENT` will get an id up to this one. */
export const raiseSequence = (table: string, lastId: number): Sql[] => [
  sql`INSERT INTO sqlite_sequence SELECT ${table}, 0 WHERE ${table} NOT IN (SELECT name FROM sqlite_sequence)`,
  sql`UPDATE sqlite_sequence SET seq = max(seq, CAST(${lastId} AS INTEGER)) WHERE name = ${table}`,
]

/** A type that the code still has is as private as the code says. */
export async function writeSiteRecord(
  db: Database,
  { lastId, lastUserId = 0, privateTypes, ...numbers }: SiteRecord,
): Promise<void> {
  const { site } = db
  const gone = privateTypes.filter(({ kind, name }) =>
    kind === 'item'
      ? !site.itemTypes.some((type) => type.name === name)
      : !site.templates.has(name),
  )
  await db.write([
    reserveIds([lastId]),
    ...raiseSequence('users', lastUserId),
    sql`UPDATE counters SET value = coalesce(${numbers.site ?? null}, value) WHERE name = 'site' AND NOT EXISTS (SELECT 1 FROM pages)`,
    sql`UPDATE counters SET value = coalesce(${numbers.accounts ?? null}, value) WHERE name = 'accounts'`,
    sql`INSERT OR IGNORE INTO private_types SELECT value ->> 'kind', value ->> 'name' FROM ${among(gone)}`,
  ])
  for (const { kind, name } of gone) site.everPrivate[kind].add(name)
}

/** The oldest first, so that a restored library is in the same order. */
export const readMediaAfter = (
  db: Database,
  after: number,
): Promise<(MediaRow & { position: number; restricted: number })[]> =>
  db.read(
    withAccessTables(
      db.site,
      sql`SELECT rowid AS position, id, name, alt, focus, bytes, created, ${wasEverGuarded()} AS restricted
    FROM media WHERE rowid > ${after} ORDER BY rowid LIMIT ${RECORDS_PER_STEP}`,
    ),
  )

interface Extra<Record> {
  /** The rows after a `position`, in its order. */
  select(after: string): Sql
  toRecord(row: never): Record
  /** Statements that give a row for each record that they take. */
  insert(records: readonly Record[], site: Site): Sql[]
}

type TrashRow = PageRow & {
  root: number
  trashed: number
  author: string
  redirects: string
  inherited: string
}

const trash: Extra<ExtraRecord<'trash'>> = {
  select: (after) => sql`
    SELECT id AS position, ${SUMMARY}, blocks, root_id AS root, trashed, author, redirects, inherited FROM (
      SELECT id, sum(bytes) OVER (ORDER BY id) AS bytes_so_far
      FROM (SELECT id, bytes FROM trash WHERE id > ${Number(after)} ORDER BY id LIMIT ${RECORDS_PER_STEP})
    ) CROSS JOIN ${TRASHED_PAGES} USING (id)
    WHERE bytes_so_far <= ${BATCH_BYTES} ORDER BY id`,
  toRecord(row: TrashRow) {
    const record = toRecord(row)
    const { id, root, parentId: parent, author, template, title, status, sort, rev } = row
    return {
      ...{ id, root, parent, author, template, title, status, sort, rev },
      path: pathOf(row.key),
      redirects: JSON.parse(row.redirects),
      access: [...record.access],
      inherited: JSON.parse(row.inherited),
      trashed: formatMoment(row.trashed),
      created: formatMoment(row.created),
      modified: formatMoment(row.modified),
      published: row.published === null ? null : formatMoment(row.published),
      ...linkOf(record),
      fields: storedFields(record),
    }
  },
  insert(records, site) {
    const rows = records.map((record) => ({
      ...record,
      ...splitFields(site.fieldsOf(record.template), record.fields),
      trashed: parseMoment(record.trashed),
      created: parseMoment(record.created),
      modified: parseMoment(record.modified),
      published: record.published && parseMoment(record.published),
      bytes: byteLength(JSON.stringify(record)),
    }))
    // Where its branch has been restored since, a page is a branch of its own.
    const hasLeft = sql`value ->> 'root' IN (SELECT id FROM pages)
      OR EXISTS (SELECT 1 FROM trash WHERE id = value ->> 'root' AND trashed <> value ->> 'trashed')`
    return [
      reserveIds(records.map(({ id }) => id)),
      sql`
        INSERT OR IGNORE INTO trash (id, root_id, trashed, author, redirects, inherited, parent_id, key, ${KEPT})
        SELECT value ->> 'id', value ->> iif(${hasLeft}, 'id', 'root'), value ->> 'trashed', value ->> 'author',
          value -> 'redirects', value -> 'inherited', value ->> 'parent', value ->> 'path', value ->> 'template', value ->> 'title',
          value ->> 'status', value -> 'access', value ->> 'sort', value ->> 'rev', value ->> 'created',
          value ->> 'modified', value ->> 'published',
          value ->> 'translationOf', coalesce(value ->> 'outdatedSince', 0), value ->> 'bytes', value -> 'fields', value -> 'blocks'
        FROM ${among(rows)} WHERE value ->> 'id' NOT IN (SELECT id FROM pages) RETURNING 1`,
    ]
  },
}

const users: Extra<ExtraRecord<'users'>> = {
  select: (after) => sql`
    SELECT id AS position, id, email, name, roles, password FROM users WHERE id > ${Number(after)} ORDER BY id LIMIT ${RECORDS_PER_STEP}`,
  toRecord: (row: Omit<ExtraRecord<'users'>, 'roles'> & { roles: string }) => ({
    ...row,
    roles: JSON.parse(row.roles),
  }),
  // First under their own ids, and then those whose id is taken.
  insert: (records) =>
    [sql`value ->> 'id'`, sql`NULL`].map(
      (id) => sql`
        INSERT OR IGNORE INTO users (id, email, name, roles, password)
        SELECT ${id}, value ->> 'email', value ->> 'name', value -> 'roles', value ->> 'password' FROM ${among(records)}
        WHERE value ->> 'email' NOT IN (SELECT email FROM users) RETURNING 1`,
    ),
}

const tokens: Extra<ExtraRecord<'tokens'>> = {
  select: (after) => sql`
    SELECT id AS position, hash, name, scope, created FROM credentials
    WHERE id > ${Number(after)} AND kind = 'token' ORDER BY id LIMIT ${RECORDS_PER_STEP}`,
  toRecord: (row: Omit<ExtraRecord<'tokens'>, 'created'> & { created: number }) => ({
    ...row,
    created: formatMoment(row.created),
  }),
  insert: (records) => [
    sql`
      INSERT OR IGNORE INTO credentials (hash, kind, name, scope, created)
      SELECT value ->> 'hash', 'token', value ->> 'name', value ->> 'scope', value ->> 'created'
      FROM ${among(records.map((record) => ({ ...record, created: parseMoment(record.created) })))} RETURNING 1`,
  ],
}

const EXTRAS: Record<ExtraKind, Extra<ExtraRecord>> = { trash, users, tokens }

export async function readExtras(
  db: Database,
  kind: ExtraKind,
  after: string,
): Promise<{ records: ExtraRecord[]; next: string | null }> {
  const rows = (await db.read(EXTRAS[kind].select(after))) as Stored[]
  const records = rows.map(({ position: _position, ...row }) => EXTRAS[kind].toRecord(row as never))
  return { records, next: rows.length > 0 ? String(rows.at(-1)?.position) : null }
}

/** What the site has already stays as it is. Gives how many were taken. */
export const writeExtras = async (
  db: Database,
  kind: ExtraKind,
  records: readonly ExtraRecord[],
): Promise<number> => (await db.write(EXTRAS[kind].insert(records, db.site))).flat().length
