import type { Search, SearchRow } from '../../core/content/source.ts'
import { toMatch } from '../../core/search/tokens.ts'
import {
  isConcealed,
  isIndexCurrent,
  isIndexSafe,
  isRestricted,
  withAccessTables,
} from '../../core/selector/access-sql.ts'
import { inArray, limitOf, type Sql, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import { isNotFound, languageOf } from './languages.ts'

/**
 * The index has a page's whole text under its id, and its teaser's under the negative. Which counts
 * is decided here, so the index need not have caught up: where in doubt, only the title does.
 */
export function searchPages(
  db: Database,
  { text, phrases, language, admittedTo }: Search,
  skip: number,
  limit: number,
): Promise<SearchRow[]> {
  const { site } = db
  const match = toMatch(phrases, 'stemmed')
  const matching = (text: string): Sql => sql`(SELECT rowid FROM search WHERE search MATCH ${text})`
  // Only by what may be shown, or the order would tell of the rest.
  const hasMatch = (loadGraph: 'typed' | 'whole'): Sql =>
    phrases.some(({ stem }) => stem)
      ? sql`iif(shown = 'whole' OR entry < 0, entry IN ${matching(toMatch(phrases, loadGraph))}, id IN ${matching(`title: (${toMatch(phrases, loadGraph)})`)})`
      : sql`true`
  const page = sql`pages`
  const templates = site.servedTemplates.filter(
    (name) => !site.templates.get(name)?.definition.private,
  )
  // Closest are the words as they were typed, then those in the title, and then whole words.
  const hits = sql`
    WITH scored AS MATERIALIZED (SELECT rowid AS entry, bm25(search, 10, 1) AS score FROM search WHERE search MATCH ${match}),
    judged AS MATERIALIZED (
      SELECT id, key, entry, score, id IN ${matching(`title: (${match})`)} AS in_title,
        iif(${isRestricted(page)}, iif(${isIndexCurrent(page)}, 'teaser', 'title'), iif(${isIndexSafe(page)}, 'whole', 'title')) AS shown
      FROM scored CROSS JOIN pages ON id = abs(entry)
      WHERE status = 'published' AND +template IN ${inArray(templates)} AND NOT ${isNotFound(site)}
        AND ${languageOf(site, page)} = ${language} AND NOT ${isConcealed(page)})
    SELECT id, key, shown, ${hasMatch('typed')} * 4 + in_title * 2 + ${hasMatch('whole')} AS closeness,
      iif(shown = 'whole' OR entry < 0, score, 0) AS rank, count(*) OVER () AS total
    FROM judged WHERE iif(entry > 0, shown = 'whole' OR in_title, shown = 'teaser' AND NOT in_title)
    ORDER BY closeness DESC, rank, id ${limitOf(limit, skip)}`
  return db.read(
    withAccessTables(
      site,
      sql<SearchRow>`
        SELECT key, title, CASE shown WHEN 'whole' THEN body WHEN 'teaser' THEN teaser ELSE '' END AS body, total
        FROM (${hits}) CROSS JOIN texts ON page_id = id ORDER BY closeness DESC, rank, id`,
      admittedTo,
    ),
    { kind: 'search', text },
  )
}
