/** What a backup has besides pages and their history: the site's own record, and on request the rest. */

import type {
  BackupMedium,
  ExtraKind,
  ExtraRecord,
  SiteRecord,
} from '../../core/protocol/backup.ts'
import { linkOf } from '../../core/protocol/document.ts'
import { splitFields, storedFields } from '../../core/schema/record.ts'
import type { Site } from '../../core/schema/site.ts'
import { withAccessTables } from '../../core/selector/access-sql.ts'
import { pathOf } from '../../core/url/path.ts'
import { byteLength } from '../../core/utils/bytes.ts'
import type { Stored } from '../../core/utils/json.ts'
import { inArray, limitOf, type Sql, sql } from '../../core/utils/sql.ts'
import { formatTimestamp, parseTimestamp } from '../../core/utils/time.ts'
import type { Database } from '../../db/database.ts'
import { MIGRATIONS } from '../../db/migrations/index.ts'
import { wasEverGuarded } from '../../serve/media/uses.ts'
import {
  BATCH_BYTES,
  type PageRow,
  SUMMARY,
  TRASHED_PAGES,
  toRecord,
} from '../../serve/reads/rows.ts'
import type { MediaRow } from '../media/library.ts'
import { KEPT } from '../pages/trash.ts'
import { reserveIds } from '../write/ids.ts'
import { RECORDS_PER_STEP } from './backup.ts'
import { checkIdentities, restoreUids, uidOf } from './page-identity.ts'
import { readStep } from './steps.ts'

export async function readSiteRecord(db: Database): Promise<SiteRecord> {
  const [[counters], privateTypes] = await Promise.all([
    db.read(sql<Omit<SiteRecord, 'privateTypes'>>`
      SELECT (SELECT value FROM counters WHERE name = 'site') AS site,
        (SELECT value FROM counters WHERE name = 'accounts') AS accounts, (SELECT value FROM counters WHERE name = 'page_id') AS lastId,
        (SELECT coalesce(max(seq), 0) FROM sqlite_sequence WHERE name = 'users') AS lastUserId`),
    db.read(sql<SiteRecord['privateTypes'][number]>`SELECT kind, name FROM private_types`),
  ])
  return { format: MIGRATIONS.length, ...(counters as SiteRecord), privateTypes }
}

/** No new row of a table with `AUTOINCREMENT` will get an id up to this one. */
export const raiseSequence = (table: string, lastId: number): Sql[] => [
  sql`INSERT INTO sqlite_sequence SELECT ${table}, 0 WHERE ${table} NOT IN (SELECT name FROM sqlite_sequence)`,
  sql`UPDATE sqlite_sequence SET seq = max(seq, CAST(${lastId} AS INTEGER)) WHERE name = ${table}`,
]

/** A type that the code still has is protected or restricted only if the code says so. */
export async function writeSiteRecord(
  db: Database,
  { lastId, lastUserId = 0, privateTypes, ...numbers }: SiteRecord,
): Promise<void> {
  const { site } = db
  const gone = privateTypes.filter(({ kind, name }) =>
    kind === 'item'
      ? !site.blockTypes.some((type) => type.name === name)
      : !site.templates.has(name),
  )
  await db.write([
    reserveIds([lastId]),
    ...raiseSequence('users', lastUserId),
    sql`UPDATE counters SET value = coalesce(${numbers.site ?? null}, value) WHERE name = 'site' AND NOT EXISTS (SELECT 1 FROM pages)`,
    sql`DELETE FROM page_uids WHERE NOT EXISTS (SELECT 1 FROM pages) AND id NOT IN (SELECT id FROM trash)`,
    sql`UPDATE counters SET value = coalesce(${numbers.accounts ?? null}, value) WHERE name = 'accounts'`,
    sql`INSERT OR IGNORE INTO private_types SELECT value ->> 'kind', value ->> 'name' FROM ${inArray(gone)}`,
  ])
  for (const { kind, name } of gone) site.everGuarded[kind].add(name)
}

/** The oldest first, so that a restored library is in the same order. */
export async function readMediaWhere(
  db: Database,
  where: Sql,
  limit = -1,
): Promise<(BackupMedium & { position: number })[]> {
  const rows = await db.read(
    withAccessTables(
      db.site,
      sql<MediaRow & { position: number; restricted: number }>`
        SELECT rowid AS position, id, name, alt, focus, created, ${wasEverGuarded()} AS restricted
        FROM media WHERE ${where} ORDER BY rowid ${limitOf(limit)}`,
    ),
  )
  return rows.map(({ position, id, name, alt, focus, created, restricted }) => ({
    ...{ position, id, name, alt },
    focus: focus ? JSON.parse(focus) : undefined,
    created: formatTimestamp(created),
    restricted: restricted ? true : undefined,
  }))
}

interface Extra<Record> {
  /** Its rows, each with its `position`, up to the WHERE. */
  select: Sql
  /** The condition for some of the rows after a position. */
  step(after: number): Sql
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
  concealing: string
  uid: string | null
}

const trash: Extra<ExtraRecord<'trash'>> = {
  select: sql`
    SELECT id AS position, ${SUMMARY}, blocks, root_id AS root, trashed, author, redirects, inherited,
      concealing, ${uidOf(sql`pages`)} AS uid FROM ${TRASHED_PAGES}`,
  step: (after) => sql`id IN (
    SELECT id FROM (
      SELECT id, sum(bytes) OVER (ORDER BY id) AS bytes_so_far
      FROM (SELECT id, bytes FROM trash WHERE id > ${after} ORDER BY id LIMIT ${RECORDS_PER_STEP}))
    WHERE bytes_so_far <= ${BATCH_BYTES})`,
  toRecord(row: TrashRow) {
    const record = toRecord(row)
    const { id, root, parentId: parent, author, template, title, status, sort, rev } = row
    return {
      ...{ id, root, parent, author, template, title, status, sort, rev },
      uid: row.uid ?? undefined,
      path: pathOf(row.key),
      redirects: JSON.parse(row.redirects),
      access: [...record.access],
      inherited: JSON.parse(row.inherited),
      ...(record.concealed && { concealed: true }),
      ...(row.concealing !== '[]' && { concealing: JSON.parse(row.concealing) }),
      trashed: formatTimestamp(row.trashed),
      created: formatTimestamp(row.created),
      modified: formatTimestamp(row.modified),
      published: row.published === null ? null : formatTimestamp(row.published),
      ...linkOf(record),
      fields: storedFields(record),
    }
  },
  insert(records, site) {
    const rows = records.map((record) => ({
      ...record,
      ...splitFields(site.fieldsOf(record.template), record.fields),
      trashed: parseTimestamp(record.trashed),
      created: parseTimestamp(record.created),
      modified: parseTimestamp(record.modified),
      published: record.published && parseTimestamp(record.published),
      bytes: byteLength(JSON.stringify(record)),
    }))
    // Where its branch has been restored since, a page is a branch of its own.
    const hasLeft = sql`value ->> 'root' IN (SELECT id FROM pages)
      OR EXISTS (SELECT 1 FROM trash WHERE id = value ->> 'root' AND trashed <> value ->> 'trashed')`
    return [
      reserveIds(records.map(({ id }) => id)),
      restoreUids(records),
      sql`
        INSERT OR IGNORE INTO trash (id, root_id, trashed, author, redirects, inherited, concealing, parent_id, key, ${KEPT})
        SELECT value ->> 'id', value ->> iif(${hasLeft}, 'id', 'root'), value ->> 'trashed', value ->> 'author',
          value -> 'redirects', value -> 'inherited', coalesce(value -> 'concealing', '[]'), value ->> 'parent', value ->> 'path', value ->> 'template', value ->> 'title',
          value ->> 'status', value -> 'access', value ->> 'concealed' IS TRUE, value ->> 'sort', value ->> 'rev', value ->> 'created',
          value ->> 'modified', value ->> 'published',
          value ->> 'translationOf', coalesce(value ->> 'outdatedSince', 0), value ->> 'bytes', value -> 'fields', value -> 'blocks'
        FROM ${inArray(rows)} WHERE value ->> 'id' NOT IN (SELECT id FROM pages) RETURNING 1`,
    ]
  },
}

const users: Extra<ExtraRecord<'users'>> = {
  select: sql`SELECT id AS position, id, email, name, roles, password FROM users`,
  step: (after) => sql`id > ${after}`,
  toRecord: (row: Omit<ExtraRecord<'users'>, 'roles'> & { roles: string }) => ({
    ...row,
    roles: JSON.parse(row.roles),
  }),
  // First under their own ids, and then those whose id is taken.
  insert: (records) =>
    [sql`value ->> 'id'`, sql`NULL`].map(
      (id) => sql`
        INSERT OR IGNORE INTO users (id, email, name, roles, password)
        SELECT ${id}, value ->> 'email', value ->> 'name', value -> 'roles', value ->> 'password' FROM ${inArray(records)}
        WHERE value ->> 'email' NOT IN (SELECT email FROM users) RETURNING 1`,
    ),
}

const tokens: Extra<ExtraRecord<'tokens'>> = {
  select: sql`
    SELECT id AS position, hash, name, scope, created, (SELECT email FROM users WHERE users.id = issuer_id) AS issuer
    FROM (SELECT * FROM credentials WHERE kind = 'token')`,
  step: (after) => sql`id > ${after}`,
  toRecord: (row: Omit<ExtraRecord<'tokens'>, 'created'> & { created: number }) => ({
    ...row,
    issuer: row.issuer ?? undefined,
    created: formatTimestamp(row.created),
  }),
  insert: (records) => [
    sql`
      INSERT OR IGNORE INTO credentials (hash, kind, name, scope, created, issuer_id)
      SELECT value ->> 'hash', 'token', value ->> 'name', value ->> 'scope', value ->> 'created',
        (SELECT id FROM users WHERE email = value ->> 'issuer')
      FROM ${inArray(records.map((record) => ({ ...record, created: parseTimestamp(record.created) })))} RETURNING 1`,
  ],
}

const EXTRAS: Record<ExtraKind, Extra<ExtraRecord>> = { trash, users, tokens }

async function readRows(
  db: Database,
  kind: ExtraKind,
  where: Sql,
  limit: number,
): Promise<[position: unknown, record: ExtraRecord][]> {
  const rows = await db.read(
    sql<Stored>`${EXTRAS[kind].select} WHERE ${where} ORDER BY id ${limitOf(limit)}`,
  )
  return rows.map(({ position, ...row }) => [position, EXTRAS[kind].toRecord(row as never)])
}

export const readExtrasWhere = async (
  db: Database,
  kind: ExtraKind,
  where: Sql,
): Promise<ExtraRecord[]> => (await readRows(db, kind, where, -1)).map(([, record]) => record)

export async function readExtras(
  db: Database,
  kind: ExtraKind,
  after: string,
): Promise<{ records: ExtraRecord[]; next: string | null }> {
  const { select, step } = EXTRAS[kind]
  const { records, next } = await readStep(
    db,
    readRows(db, kind, step(Number(after)), RECORDS_PER_STEP),
    ([position]) => [position],
    sql`SELECT position FROM (${select}) ORDER BY position DESC LIMIT 1`,
  )
  return { records: records.map(([, record]) => record), next: next ? String(next) : null }
}

/** What the site has already stays as it is. Gives how many were taken. */
export const writeExtras = async (
  db: Database,
  kind: ExtraKind,
  records: readonly ExtraRecord[],
): Promise<number> => (await db.write(EXTRAS[kind].insert(records, db.site))).flat().length

/** The backup's pages reference these by their ids, and so must not come to reference other pages. */
export const checkTrash = (
  db: Database,
  records: readonly ExtraRecord<'trash'>[],
  isOwn: boolean,
): Promise<void> =>
  checkIdentities(
    db,
    records.map((record) => [
      { ...record, created: parseTimestamp(record.created) },
      [`${pathOf(record.path)}, in the backup's trash`],
    ]),
    { isOwn },
  )
