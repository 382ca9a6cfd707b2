import { changesAccess } from '../../core/schema/protection.ts'
import { contentOf, type PageRecord } from '../../core/schema/record.ts'
import type { Site } from '../../core/schema/site.ts'
import { topmost } from '../../core/url/path.ts'
import { HttpError } from '../../core/utils/errors.ts'
import { sameJson } from '../../core/utils/json.ts'
import {
  CALL_CHARACTERS,
  charactersIn,
  inArray,
  packed,
  type Sql,
  sql,
} from '../../core/utils/sql.ts'
import { enqueueCopies } from '../../db/outbox.ts'
import { conflictIf } from '../../db/transaction.ts'
import { inBranches } from '../../serve/reads/rows.ts'
import { carryDrafts, stopSchedules } from '../drafts/drafts.ts'
import { keepRevisions } from '../drafts/revisions.ts'
import { indexOrEnqueue } from '../indexing/index-statements.ts'
import { keepRestricted } from '../media/uses.ts'
import { endRedirects } from '../redirects/old-paths.ts'
import { reserveIds } from './ids.ts'
import type { PageWrite } from './planned-page.ts'

/** A statement about some pages, which is left out where there are none, since each costs CPU to send. */
const forAny = <T>(some: readonly T[], statement: (some: readonly T[]) => Sql): Sql[] =>
  some.length > 0 ? [statement(some)] : []

/** No other page has the id of a new one, and none will get it or that of a new original. */
function idStatements(writes: readonly PageWrite[]): Sql[] {
  const newIds = writes.flatMap(({ record, previous }) => (previous ? [] : record.id))
  const originals = writes.flatMap(({ record: { translationOf }, previous }) =>
    translationOf && translationOf !== previous?.translationOf ? translationOf : [],
  )
  return [
    ...forAny(newIds, (ids) => conflictIf(sql`SELECT 1 FROM pages WHERE id IN ${inArray(ids)}`)),
    ...forAny([...newIds, ...originals], reserveIds),
  ]
}

/** Revisions, and what becomes of the pages' drafts and schedules. */
function historyStatements(writes: readonly PageWrite[]): Sql[] {
  const carried: number[] = []
  const changed: number[] = []
  for (const { record, previous, carriesDrafts } of writes) {
    if (!previous) continue
    const isCarried = carriesDrafts || sameJson(contentOf(previous), contentOf(record))
    if (isCarried) carried.push(record.id)
    if (!isCarried || previous.status !== record.status) changed.push(record.id)
  }
  const byAuthor = Map.groupBy(writes, ({ author }) => author)
  return [
    ...[...byAuthor].flatMap(([author, own]) =>
      keepRevisions(
        own.map(({ record }) => record.id),
        author,
      ),
    ),
    ...forAny(carried, carryDrafts),
    ...forAny(changed, stopSchedules),
  ]
}

/** The statements that store pages with what is derived from them. `others` share their batch. */
export async function pageStatements(
  site: Site,
  writes: readonly PageWrite[],
  others: readonly Sql[],
): Promise<{ statements: Sql[]; leavesSlowWork: boolean }> {
  const records = writes.map(({ record }) => record)
  const hasId = (some: readonly PageWrite[]): Sql =>
    sql`pages.id IN ${inArray(some.map(({ record }) => record.id))}`
  const keysOf = (some: readonly PageWrite[]): string[] => some.map(({ record }) => record.key)
  const { newAccess = [], sameAccess = [] } = Object.groupBy(writes, ({ previous, record }) =>
    changesAccess(site, previous, record) ? 'newAccess' : 'sameAccess',
  )
  const newStatus = writes.filter(({ record, previous }) => record.status !== previous?.status)
  const statements = [
    ...idStatements(writes),
    ...forAny(newAccess, (some) => keepRestricted(site, hasId(some))),
    ...upserts(records),
    ...forAny(topmost(keysOf(newStatus)), relist),
    endRedirects(site, hasId(writes)),
    ...historyStatements(writes),
    ...forAny(sameAccess, (some) => enqueueCopies(hasId(some))),
    ...forAny(keysOf(newAccess), (keys) => enqueueCopies(inSubtrees(keys), true)),
  ]
  const budget = CALL_CHARACTERS - charactersIn([...statements, ...others])
  if (budget < 0)
    throw new HttpError(413, 'These pages are too large for one write: send fewer at a time')
  const index = await indexOrEnqueue(site, records, budget)
  return { statements: [...statements, ...index.statements], leavesSlowWork: index.leavesSlowWork }
}

const inSubtrees = (keys: readonly string[]): Sql =>
  sql`id IN (SELECT id FROM ${inBranches(keys, sql`pages`)})`

function upserts(records: readonly PageRecord[]): Sql[] {
  // Parents first, so that their children can be counted.
  const rows = records.toSorted((a, b) => a.key.length - b.key.length)
  return packed(rows).map(
    (pack) => sql`
      INSERT INTO pages
        (id, parent_id, key, template, title, status, access, concealed, sort, rev, created, modified, published, translation_of, outdated_since, listed, bytes, fields, blocks)
      SELECT value ->> 'id', value ->> 'parentId', value ->> 'key', value ->> 'template',
        value ->> 'title', value ->> 'status', value -> 'access', value ->> 'concealed', value ->> 'sort', value ->> 'rev',
        value ->> 'created', value ->> 'modified', value ->> 'published', value ->> 'translationOf', value ->> 'outdatedSince',
        value ->> 'status' = 'published',
        octet_length(value), value -> 'fields', value -> 'blocks'
      FROM json_each(${pack}) WHERE true
      ON CONFLICT (id) DO UPDATE SET
        template = excluded.template, title = excluded.title, status = excluded.status,
        access = excluded.access, concealed = excluded.concealed, sort = excluded.sort, rev = excluded.rev, created = excluded.created,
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
    WHERE pages.key IN ${inArray(keys)}
    UNION ALL
    SELECT pages.id, pages.status = 'published' AND renewed.listed
    FROM renewed CROSS JOIN pages ON pages.parent_id = renewed.id
  )
  UPDATE pages SET listed = NOT listed
  WHERE id IN (SELECT id FROM renewed CROSS JOIN pages AS stored USING (id) WHERE stored.listed <> renewed.listed)`
