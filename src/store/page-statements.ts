import { contentOf, type PageRecord } from '../content/record.ts'
import type { Site } from '../schema/site.ts'
import { byteLength, sameJson } from '../schema/values.ts'
import { among, packed, type Sql, sql } from '../sql.ts'
import { lineage } from '../url/path.ts'
import { carryDrafts, stopSchedules } from './drafts.ts'
import { indexStatements } from './index-statements.ts'
import { enqueueCopies } from './outbox.ts'
import { keepRevisions } from './revisions.ts'
import { conflictIf } from './transaction.ts'

export interface PageWrite {
  record: PageRecord
  previous: PageRecord | undefined
  author: string
}

/** The statements that store pages with all that is derived from them, however many they are. */
export function pageStatements(site: Site, writes: readonly PageWrite[]): Sql[] {
  const records = writes.map(({ record }) => record)
  const ids = records.map(({ id }) => id)
  const newIds = writes.flatMap(({ record, previous }) => (previous ? [] : record.id))
  const sameContent = writes.flatMap(({ record, previous }) =>
    previous && sameJson(contentOf(previous), contentOf(record)) ? record.id : [],
  )
  const changed = writes.flatMap(({ record, previous }) =>
    previous && (previous.status !== record.status || !sameContent.includes(record.id))
      ? record.id
      : [],
  )
  return [
    conflictIf(sql`SELECT 1 FROM pages WHERE id IN ${among(newIds)}`),
    sql`UPDATE counters SET value = ${Math.max(...ids)} WHERE name = 'page_id' AND value < ${Math.max(...ids)}`,
    ...upserts(records),
    relist(topmostRelisted(writes)),
    ...indexStatements(site, records),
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
