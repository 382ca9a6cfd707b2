/** The pages that belong in a sitemap, or in a sidebar. */

import type { KeyRange, ListedRow } from '../../core/content/source.ts'
import { tags } from '../../core/schema/cache-tags.ts'
import type { Version } from '../../core/schema/languages.ts'
import type { Site } from '../../core/schema/site.ts'
import { isRestrictedInIndex, withAccessTables } from '../../core/selector/access-sql.ts'
import { inArray, type Sql, sql, VALUE_BYTES } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import type { Results } from '../cache/results.ts'
import { isNotFound, originalOf } from './languages.ts'

const SITEMAP = { kind: 'sitemap' } as const

function isListed(site: Site, page: Sql): Sql {
  const templates = site
    .templatesWith('noindex')
    .filter((name) => site.fieldsOf(name).noindex?.type === 'checkbox')
  const isIndexable =
    templates.length === 0
      ? sql``
      : sql`AND ${page}.id NOT IN (
          SELECT page_id FROM terms WHERE is_indexed AND field = 'noindex' AND template IN ${inArray(templates)} AND value = 1)`
  return sql`${page}.listed AND +${page}.template IN ${inArray(site.templatesWithUrls)} AND NOT ${isNotFound(site, page)}
    AND NOT ${isRestrictedInIndex(page)} ${isIndexable}`
}

// CROSS JOIN fixes the loops, and so the order. An ORDER BY would sort all rows for each batch.
const listedIn = (site: Site, ranges: readonly KeyRange[]): Sql => sql`
  FROM ${inArray(ranges)} AS span
  CROSS JOIN pages INDEXED BY pages_listed ON pages.key >= span.value ->> 'from' AND pages.key < span.value ->> 'to'
  WHERE ${isListed(site, sql`pages`)}`

/** For a row that has the columns `id` and `original`. Null where there are none. */
function translationsOf(site: Site): Sql {
  const version = sql`version`
  return sql`(SELECT nullif(json_group_array(json_object('id', version.id, 'key', version.key)), '[]')
    FROM (SELECT id FROM pages WHERE translation_of = listed.original AND id <> listed.id
      UNION ALL SELECT listed.original WHERE listed.original <> listed.id AND NOT EXISTS (
        SELECT 1 FROM pages INDEXED BY pages_translated WHERE id = listed.original AND translation_of IS NOT NULL))
    CROSS JOIN pages AS version USING (id) WHERE ${isListed(site, version)})`
}

async function count(db: Database, ranges: readonly KeyRange[], skip: number): Promise<number> {
  // Counting reads every row, and is not needed while the whole site lists no more than `skip`.
  const total = sql<{ total: number }>`
    SELECT iif(value <= ${skip}, 0, (SELECT max(count(*) - ${skip}, 0) ${listedIn(db.site, ranges)})) AS total
    FROM counters WHERE name = 'listed'`
  return (await db.read(withAccessTables(db.site, total), SITEMAP))[0]?.total ?? 0
}

type Row = [
  id: number,
  key: string,
  title: string,
  sort: number,
  modified: number,
  translations: Version[] | null,
]

async function read(
  db: Database,
  ranges: readonly KeyRange[],
  skip: number,
  limit: number,
): Promise<ListedRow[]> {
  const { site } = db
  // A limit of 0 reads no row, where the whole site lists too few pages to reach the window.
  const window = sql`${listedIn(site, ranges)}
    LIMIT (SELECT iif(value > ${skip}, ${limit}, 0) FROM counters WHERE name = 'listed') OFFSET ${skip}`
  // The second OFFSET keeps SQLite from working out the translations once for each use of them.
  const rows = site.languages.areSeveral
    ? sql`SELECT *, ${translationsOf(site)} AS translations
        FROM (SELECT pages.id, pages.key, title, sort, modified, ${originalOf(sql`pages`)} AS original ${window}) AS listed LIMIT -1 OFFSET 0`
    : sql`SELECT pages.id, pages.key, title, sort, modified, NULL AS translations ${window}`
  // They travel as one value, which costs D1 and the worker far less than a row each, if none is
  // too long for its share of it.
  const row = sql`json_array(id, key, title, sort, modified, json(translations))`
  const fits = sql`(translations IS NULL AND octet_length(key) + octet_length(title) < 100) OR octet_length(${row}) < ${VALUE_BYTES / limit}`
  const [result] = await db.read(
    withAccessTables(
      site,
      sql<{ listed: string; count: number }>`
      SELECT json_group_array(${row}) FILTER (WHERE ${fits}) AS listed, count(*) AS count FROM (${rows})`,
    ),
    SITEMAP,
  )
  let found: Row[] = JSON.parse(result?.listed ?? '[]')
  if (found.length !== result?.count) {
    const single = await db.read(
      withAccessTables(site, sql<{ listed: string }>`SELECT ${row} AS listed FROM (${rows})`),
      SITEMAP,
    )
    found = single.map(({ listed }) => JSON.parse(listed))
  }
  return found.map(([id, key, title, sort, modified, translations]) => ({
    id,
    key,
    title,
    sort,
    modified,
    translations,
  }))
}

/** A window that ends by here is a menu, which many pages show. It is read once for each change. */
const MAX_REMEMBERED = 1_000

async function remembered<T>(
  results: Results,
  end: number,
  parts: unknown[],
  read: () => Promise<T>,
): Promise<T> {
  if (end > MAX_REMEMBERED) return read()
  const key = `listed${JSON.stringify(parts)}`
  return results.get<T>(key) ?? results.keep(key, read, { tags: [tags.any] })
}

export const countListed = (
  db: Database,
  results: Results,
  ranges: readonly KeyRange[],
  skip: number,
): Promise<number> => remembered(results, skip, [ranges, skip], () => count(db, ranges, skip))

export const readListed = (
  db: Database,
  results: Results,
  ranges: readonly KeyRange[],
  skip: number,
  limit: number,
): Promise<ListedRow[]> =>
  remembered(results, skip + limit, [ranges, skip, limit], () => read(db, ranges, skip, limit))
