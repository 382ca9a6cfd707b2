/** The editors' search: through all pages and drafts, whatever their status and access. */

import { storedText } from '../../core/content/stored-text.ts'
import type { Content } from '../../core/protocol/pages.ts'
import type { Site } from '../../core/schema/site.ts'
import { parseSearch, whileTyping } from '../../core/search/query.ts'
import { analyzerFor } from '../../core/search/stems.ts'
import { toMatch } from '../../core/search/tokens.ts'
import { wordsOf } from '../../core/search/words.ts'
import { limitOf, Sql, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import { STAFF_ENTRY } from '../../db/search-table.ts'

/** Of a draft's different words, in characters. */
const MAX_WORDS = 500_000

/** For the batch that saves this version of a draft. A draft changes too often for the search table. */
export function indexDraft(site: Site, id: number, version: string, content: Content): Sql {
  const words = new Set(wordsOf(`${content.title} ${storedText(site, content)}`))
  return sql`
    INSERT OR REPLACE INTO draft_words
    SELECT page_id, version, ${` ${[...words].join(' ')}`.slice(0, MAX_WORDS).toWellFormed()}
    FROM drafts WHERE page_id = ${id} AND version = ${version}`
}

/** A parameter would arrive as a float, by which the search table does not look up rows. */
const STAFF = new Sql(String(STAFF_ENTRY))

export interface Match {
  id: number
  isInTitle: number
}

/** The pages that have all of these words, or words that begin so, in any order. `limit` bounds each way of finding them. */
export function findByWords(db: Database, typed: string, limit = -1): Promise<Match[]> {
  const { site } = db
  const phrases = whileTyping(parseSearch(typed, analyzerFor(site, site.languages.default)))
  if (phrases.length === 0) return Promise.resolve([])
  const each = phrases.map((phrase) => toMatch([phrase], 'stemmed'))
  const all = toMatch(phrases, 'stemmed')
  const words = phrases.flatMap(({ spellings }) => spellings[0] ?? [])
  const entries = (match: string): Sql =>
    sql`SELECT abs(rowid) % ${STAFF} AS id FROM search WHERE search MATCH ${match} ORDER BY rowid DESC ${limitOf(limit)}`
  const has = (entry: Sql): Sql =>
    sql`EXISTS (SELECT 1 FROM search WHERE search MATCH phrase.value AND rowid = ${entry})`
  // Some of the words may be in what visitors find, and the others in what only editors do.
  const spread = sql`
    SELECT id FROM (SELECT rowid - ${STAFF} AS id FROM search WHERE ${Number(each.length > 1)} AND search MATCH ${each.join(' OR ')} AND rowid > ${STAFF}) AS spread
    WHERE EXISTS (SELECT 1 FROM texts WHERE page_id = spread.id)
      AND NOT EXISTS (SELECT 1 FROM json_each(${each}) AS phrase WHERE NOT ${has(sql`spread.id`)} AND NOT ${has(sql`spread.id + ${STAFF}`)})
    ${limitOf(limit)}`
  // A draft that came from a backup has no words until it is saved.
  return db.read(sql`
    SELECT id, max(in_title) AS isInTitle FROM (
      SELECT id, 1 AS in_title FROM (${entries(`title: (${all})`)})
      UNION ALL SELECT id, 0 FROM (${entries(all)})
      UNION ALL SELECT id, 0 FROM (${spread})
      UNION ALL SELECT page_id, 0 FROM drafts LEFT JOIN draft_words USING (page_id, version)
        WHERE NOT EXISTS (SELECT 1 FROM json_each(${words}) WHERE NOT coalesce(instr(words, ' ' || value), instr(lower(content), value))))
    GROUP BY 1`)
}
