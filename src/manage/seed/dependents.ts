/** What would break if some pages were deleted. */

import { referencedIds } from '../../core/schema/field.ts'
import type { PageRecord } from '../../core/schema/record.ts'
import { HttpError } from '../../core/utils/errors.ts'
import { inArray, type Sql, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import { AWAITING_INDEX } from '../../db/outbox.ts'
import { ALL_FIELDS, toContent } from '../drafts/revisions.ts'
import { linkRows } from '../indexing/link-rows.ts'

/** Their links are not in the index yet, so each has to be read. */
const MAX_UNINDEXED = 200

type Target = Pick<PageRecord, 'id' | 'key'>

export interface Dependent {
  target: number
  kind: 'child' | 'trash' | 'translation' | 'link' | 'draft' | 'redirect'
  /** The page that depends on it. Null for a redirect. */
  id: number | null
  /** Its title, or the redirect's path. */
  name: string
}

const UNINDEXED = sql`SELECT CAST(job AS INTEGER) FROM (${AWAITING_INDEX})`

/** The columns `page_id` and `target` of each link to them that the index has, by id or by a path that they have or had. */
export function indexedLinks(targets: readonly Target[]): Sql {
  const rows = inArray(targets.map(({ id, key }) => [id, key]))
  return sql`SELECT * FROM (
    SELECT page_id, target_id AS target FROM ${rows} CROSS JOIN refs ON target_id = value ->> 0
    UNION SELECT page_id, value ->> 0 FROM ${rows} AS wanted CROSS JOIN links ON links.key = value ->> 1
  ) WHERE page_id NOT IN (${UNINDEXED})`
}

async function unindexedLinks(db: Database, targets: readonly Target[]): Promise<Dependent[]> {
  const { site } = db
  const rows = await db.read(sql<Pick<Dependent, 'kind' | 'name'> & { id: number; json: string }>`
    SELECT 'draft' AS kind, id, title AS name, content AS json
    FROM (SELECT page_id, content FROM drafts UNION SELECT page_id, content FROM schedules) CROSS JOIN pages ON id = page_id
    UNION ALL SELECT * FROM (
      SELECT 'link', id, title, json_object('template', template, 'title', title, 'fields', ${ALL_FIELDS})
      FROM pages WHERE id IN (${UNINDEXED}) LIMIT ${MAX_UNINDEXED + 1})`)
  if (rows.filter(({ kind }) => kind === 'link').length > MAX_UNINDEXED)
    throw new HttpError(
      409,
      'Pages are still being indexed, so their links to the samples are not known. Try again in a minute.',
    )
  return rows.flatMap(({ json, ...row }) => {
    const { template, fields } = toContent(site, json)
    const named = new Set<unknown>([
      ...referencedIds(site.fieldsOf(template), fields),
      ...linkRows(site, { id: row.id, template, fields, blocks: {} }).map(([, key]) => key),
    ])
    return targets.flatMap(({ id, key }) =>
      named.has(id) || named.has(key) ? { ...row, target: id } : [],
    )
  })
}

/** A page may be among the targets once for each path that it has had. */
export async function readDependents(
  db: Database,
  targets: readonly Target[],
): Promise<Dependent[]> {
  const ids = inArray(targets.map(({ id }) => id))
  const read = (query: Sql): Promise<Dependent[]> =>
    db.read(sql`WITH found (target, kind, id, name) AS (${query}) SELECT * FROM found`)
  const found = await Promise.all([
    read(sql`SELECT parent_id, 'child', id, title FROM pages WHERE parent_id IN ${ids}`),
    read(
      sql`SELECT target, 'link', id, title FROM (${indexedLinks(targets)}) CROSS JOIN pages ON id = page_id`,
    ),
    unindexedLinks(db, targets),
    read(
      sql`SELECT translation_of, 'translation', id, title FROM pages WHERE translation_of IN ${ids}`,
    ),
    read(sql`SELECT parent_id, 'trash', id, title FROM trash WHERE parent_id IN ${ids}`),
    read(sql`SELECT page_id, 'redirect', NULL, source FROM redirect_rules WHERE page_id IN ${ids}`),
  ])
  return found.flat()
}
