import type { PageRecord } from '../content/record.ts'
import { limits } from '../limits.ts'
import type { Site } from '../schema/site.ts'
import { byteLength } from '../schema/values.ts'
import { among, packed, type Sql, sql } from '../sql.ts'
import { lineage } from '../url/path.ts'
import { indexStatements } from './index-statements.ts'
import { enqueueCopies } from './outbox.ts'
import { conflictIf } from './transaction.ts'

export interface PageWrite {
  record: PageRecord
  previous: PageRecord | undefined
}

/** The statements that store pages with all that is derived from them, however many they are. */
export function pageStatements(site: Site, writes: readonly PageWrite[]): Sql[] {
  const records = writes.map(({ record }) => record)
  const ids = records.map(({ id }) => id)
  const newIds = writes.flatMap(({ record, previous }) => (previous ? [] : record.id))
  return [
    conflictIf(sql`SELECT 1 FROM pages WHERE id IN ${among(newIds)}`),
    sql`UPDATE counters SET value = ${Math.max(...ids)} WHERE name = 'page_id' AND value < ${Math.max(...ids)}`,
    ...upserts(records),
    relist(topmostRelisted(writes)),
    ...indexStatements(site, records),
    ...keepRevisions(ids),
    enqueueCopies(sql`id IN ${among(ids)}`),
  ]
}

function upserts(records: readonly PageRecord[]): Sql[] {
  // Parents first, so that their children can be counted.
  const rows = records
    .toSorted((a, b) => a.key.length - b.key.length)
    .map((record) => ({ ...record, bytes: byteLength(JSON.stringify(record)) }))
  return packed(rows).map(
    (pack) => sql`
      INSERT INTO pages
        (id, parent_id, key, template, title, status, sort, rev, created, modified, listed, bytes, fields, blocks)
      SELECT value ->> 'id', value ->> 'parentId', value ->> 'key', value ->> 'template',
        value ->> 'title', value ->> 'status', value ->> 'sort', value ->> 'rev',
        value ->> 'created', value ->> 'modified', value ->> 'status' = 'published',
        value ->> 'bytes', value -> 'fields', value -> 'blocks'
      FROM json_each(${pack}) WHERE true
      ON CONFLICT (id) DO UPDATE SET
        template = excluded.template, title = excluded.title, status = excluded.status,
        sort = excluded.sort, rev = excluded.rev, created = excluded.created,
        modified = excluded.modified, bytes = excluded.bytes, fields = excluded.fields,
        blocks = excluded.blocks`,
  )
}

function topmostRelisted(writes: readonly PageWrite[]): string[] {
  const changed = new Set(
    writes.flatMap(({ record, previous }) =>
      record.status === previous?.status ? [] : record.key,
    ),
  )
  return [...changed].filter((key) => lineage(key).find((above) => changed.has(above)) === key)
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

const keepRevisions = (ids: readonly number[]): Sql[] => [
  sql`
    INSERT INTO revisions (page_id, rev, saved, document)
    SELECT id, rev, ${Date.now()}, json_object(
      'template', template, 'title', title, 'status', status, 'fields', json(fields), 'blocks', json(blocks))
    FROM pages WHERE id IN ${among(ids)}`,
  sql`
    DELETE FROM revisions WHERE rowid IN (
      SELECT revisions.rowid FROM pages CROSS JOIN revisions ON page_id = pages.id
      WHERE pages.id IN ${among(ids)} AND revisions.rev <= pages.rev - ${limits.revisions})`,
]
