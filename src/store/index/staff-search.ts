/** The editors' search: through all pages and drafts, whatever their status and access. */

import { storedText } from '../../content/stored-text.ts'
import type { Content } from '../../protocol/pages.ts'
import type { Site } from '../../schema/site.ts'
import { parseSearch } from '../../search/query.ts'
import { toMatch } from '../../search/tokens.ts'
import { wordsOf } from '../../search/words.ts'
import { type Sql, sql } from '../../utils/sql.ts'
import type { Database } from '../database/database.ts'
import { STAFF_ENTRY } from '../database/search-table.ts'

/** Of a draft's different words, in characters. */
const MOST_WORDS = 500_000

/** For the batch that saves this version of a draft. A draft changes too often for the search table. */
export function indexDraft(site: Site, id: number, version: string, content: Content): Sql {
  const words = new Set(wordsOf(`${content.title} ${storedText(site, content)}`))
  return sql`
    INSERT OR REPLACE INTO draft_words
    SELECT page_id, version, ${` ${[...words].join(' ')}`.slice(0, MOST_WORDS).toWellFormed()}
    FROM drafts WHERE page_id = ${id} AND version = ${version}`
}

export interface Match {
  id: number
  isInTitle: number
}

/** The pages that have all of these words, or words that begin so, in any order. */
export function findByWords(db: Database, typed: string): Promise<Match[]> {
  const { site } = db
  const language = site.languages.default
  const phrases = parseSearch(typed, language.code, site.stemmerFor(language)).map((phrase) => ({
    ...phrase,
    // Someone is typing. One letter would match a good part of the index.
    open: phrase.open || (!typed.includes('"') && phrase.spellings[0]?.at(-1)?.length === 2),
  }))
  if (phrases.length === 0) return Promise.resolve([])
  const matches = phrases.map((phrase) => toMatch([phrase], 'stemmed'))
  const words = phrases.flatMap(({ spellings }) => spellings[0] ?? [])
  // Phrase by phrase, since a page's words are in up to three entries.
  const having = (each: readonly string[]): Sql => sql`
    SELECT abs(search.rowid) % ${STAFF_ENTRY} AS id FROM json_each(${each}) AS phrase CROSS JOIN search
    WHERE search MATCH phrase.value GROUP BY 1 HAVING count(DISTINCT phrase.key) = ${each.length}`
  // A draft that came from a backup has no words until it is saved.
  return db.read(sql`
    SELECT CAST(id AS INTEGER) AS id, id IN (${having(matches.map((match) => `title: (${match})`))}) AS isInTitle FROM (
      ${having(matches)}
      UNION SELECT page_id FROM drafts LEFT JOIN draft_words USING (page_id, version)
      WHERE NOT EXISTS (SELECT 1 FROM json_each(${words}) WHERE NOT coalesce(instr(words, ' ' || value), instr(lower(content), value))))`)
}
