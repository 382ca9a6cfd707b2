import { ownRules } from '../../schema/access.ts'
import { contentOf, type PageRecord } from '../../schema/record.ts'
import type { Site } from '../../schema/site.ts'
import { subtreeEnd, topmost } from '../../url/path.ts'
import { byteLength } from '../../utils/bytes.ts'
import { HttpError } from '../../utils/errors.ts'
import { sameJson } from '../../utils/json.ts'
import { among, CALL_CHARACTERS, charactersIn, packed, type Sql, sql } from '../../utils/sql.ts'
import { enqueueCopies } from '../database/outbox.ts'
import { conflictIf } from '../database/transaction.ts'
import { indexOrEnqueue } from '../index/index-statements.ts'
import { keepRestricted } from '../media/uses.ts'
import { endRedirects } from '../pages/redirects.ts'
import { carryDrafts, stopSchedules } from './drafts.ts'
import { keepRevisions } from './revisions.ts'

export interface PageWrite {
  record: PageRecord
  previous: PageRecord | undefined
  author: string
  /** Whether its draft and its schedule get the same change, as after a write to a translation, and so go on. */
  carriesDrafts?: boolean
}

/** Whether a write changes who may see a page, and so all pages below it. */
export const changesAccess = (site: Site, { previous, record }: PageWrite): boolean =>
  previous !== undefined && !sameJson(ownRules(site, previous), ownRules(site, record))

/** The statements that store pages with what is derived from them. `others` share their batch. */
export function pageStatements(
  site: Site,
  writes: readonly PageWrite[],
  others: readonly Sql[],
): { statements: Sql[]; leavesSlowWork: boolean } {
  const records = writes.map(({ record }) => record)
  const ids = records.map(({ id }) => id)
  const newIds = writes.flatMap(({ record, previous }) => (previous ? [] : record.id))
  const sameContent = writes.flatMap(({ record, previous, carriesDrafts }) =>
    previous && (carriesDrafts || sameJson(contentOf(previous), contentOf(record)))
      ? record.id
      : [],
  )
  const changed = writes.flatMap(({ record, previous }) =>
    previous && (previous.status !== record.status || !sameContent.includes(record.id))
      ? record.id
      : [],
  )
  const guarded = writes.flatMap((write) => (changesAccess(site, write) ? write.record : []))
  const guardedIds = new Set(guarded.map(({ id }) => id))
  const statements = [
    conflictIf(sql`SELECT 1 FROM pages WHERE id IN ${among(newIds)}`),
    reserveIds([...ids, ...records.flatMap(({ translationOf }) => translationOf ?? [])]),
    ...(guarded.length > 0 ? [keepRestricted(site, sql`id IN ${among([...guardedIds])}`)] : []),
    ...upserts(records),
    relist(
      topmost(
        writes.flatMap(({ record, previous }) =>
          record.status === previous?.status ? [] : record.key,
        ),
      ),
    ),
    endRedirects(site, sql`pages.id IN ${among(ids)}`),
    ...Array.from(
      Map.groupBy(writes, ({ author }) => author),
      ([author, own]) =>
        keepRevisions(
          own.map(({ record }) => record.id),
          author,
        ),
    ).flat(),
    ...(sameContent.length > 0 ? [carryDrafts(sameContent)] : []),
    ...(changed.length > 0 ? [stopSchedules(changed)] : []),
    enqueueCopies(sql`id IN ${among(ids.filter((id) => !guardedIds.has(id)))}`),
    ...(guarded.length > 0 ? [enqueueCopies(inSubtrees(guarded.map(({ key }) => key)), true)] : []),
  ]
  const room = CALL_CHARACTERS - charactersIn([...statements, ...others])
  if (room < 0)
    throw new HttpError(413, 'These pages are too large for one write: send fewer at a time')
  const index = indexOrEnqueue(site, records, room)
  return { statements: [...statements, ...index.statements], leavesSlowWork: index.leavesSlowWork }
}

const inSubtrees = (keys: readonly string[]): Sql => sql`id IN (
  SELECT id FROM ${among(keys.map((key) => [key, subtreeEnd(key)]))} AS span
  CROSS JOIN pages ON pages.key >= span.value ->> 0 AND pages.key < span.value ->> 1)`

/** No new page will get one of these ids. */
export function reserveIds(ids: readonly number[]): Sql {
  const highest = ids.reduce((most, id) => Math.max(most, id), 0)
  return sql`UPDATE counters SET value = ${highest} WHERE name = 'page_id' AND value < ${highest}`
}

function upserts(records: readonly PageRecord[]): Sql[] {
  // Parents first, so that their children can be counted.
  const rows = records
    .toSorted((a, b) => a.key.length - b.key.length)
    .map((record) => ({ ...record, bytes: byteLength(JSON.stringify(record)) }))
  return packed(rows).map(
    (pack) => sql`
      INSERT INTO pages
        (id, parent_id, key, template, title, status, access, sort, rev, created, modified, published, translation_of, outdated_since, listed, bytes, fields, blocks)
      SELECT value ->> 'id', value ->> 'parentId', value ->> 'key', value ->> 'template',
        value ->> 'title', value ->> 'status', value -> 'access', value ->> 'sort', value ->> 'rev',
        value ->> 'created', value ->> 'modified', value ->> 'published', value ->> 'translationOf', value ->> 'outdatedSince',
        value ->> 'status' = 'published',
        value ->> 'bytes', value -> 'fields', value -> 'blocks'
      FROM json_each(${pack}) WHERE true
      ON CONFLICT (id) DO UPDATE SET
        template = excluded.template, title = excluded.title, status = excluded.status,
        access = excluded.access, sort = excluded.sort, rev = excluded.rev, created = excluded.created,
        modified = excluded.modified, published = excluded.published,
        translation_of = excluded.translation_of, outdated_since = excluded.outdated_since,
        bytes = excluded.bytes, fields = excluded.fields,
        blocks = excluded.blocks`,
  )
}

/** `listed` says that a page and all its ancestors are published. This renews it for subtrees. */
export const relist = (keys: readonly string[]): Sql => sql`
  WITH RECURSIVE renewed (id, listed) AS (
    SELECT pages.id, pages.status = 'published' AND coalesce(parent.listed, 1)
    FROM pages LEFT JOIN pages AS parent ON parent.id = pages.parent_id
    WHERE pages.key IN ${among(keys)}
    UNION ALL
    SELECT pages.id, pages.status = 'published' AND renewed.listed
    FROM renewed CROSS JOIN pages ON pages.parent_id = renewed.id
  )
  UPDATE pages SET listed = NOT listed
  WHERE id IN (SELECT id FROM renewed CROSS JOIN pages AS stored USING (id) WHERE stored.listed <> renewed.listed)`
