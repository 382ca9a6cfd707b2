/** A visitor's search in D1. Hits are read only as far as they are shown, and each is checked against its page. */

import type { Matches, Search, SearchRow } from '../../core/content/source.ts'
import { tags } from '../../core/schema/cache-tags.ts'
import type { Site } from '../../core/schema/site.ts'
import { tiersOf, unranked } from '../../core/search/tiers.ts'
import { toMatch } from '../../core/search/tokens.ts'
import {
  isConcealed,
  isIndexCurrent,
  isIndexSafe,
  isRestricted,
  withAccessTables,
} from '../../core/selector/access-sql.ts'
import { Alias } from '../../core/selector/alias.ts'
import type { Facet } from '../../core/selector/facets.ts'
import { allOf, filter } from '../../core/selector/filter-sql.ts'
import { type Condition, conjuncts, valuesOf } from '../../core/selector/query.ts'
import { inText, limitOf, type Sql, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import type { SearchCost } from '../../db/purpose.ts'
import type { Results } from '../cache/results.ts'
import { countFacets } from './count-facets.ts'
import { isNotFound, languageOf } from './languages.ts'
import { keyOf, type Lists } from './lists.ts'
import { entriesOf } from './search-entries.ts'
import { readScope, searchedTemplates } from './search-scope.ts'

const PAGE = sql`p0`
const SAMPLE = 10

/** Decided from the page as it is now, so the index need not have caught up. Where in doubt, only the title counts. */
const SHOWN = sql`iif(${isRestricted(PAGE)}, iif(${isIndexCurrent(PAGE)}, 'teaser', 'title'), iif(${isIndexSafe(PAGE)}, 'whole', 'title'))`

/** Whether an entry counts for its page. */
const isFindable = (site: Site, language: string): Sql => sql`
  p0.status = 'published' AND ${inText(sql`p0.template`, searchedTemplates(site))} AND NOT ${isNotFound(site, PAGE)}
  AND ${languageOf(site, PAGE)} = ${language} AND NOT ${isConcealed(PAGE)}
  AND CASE ${SHOWN} WHEN 'whole' THEN entry > 0 AND NOT by_title WHEN 'teaser' THEN entry < 0 OR by_title ELSE by_title END`

const withPages = (entries: Sql): Sql => sql`${entries} CROSS JOIN pages p0 ON p0.id = abs(entry)`

export async function findMatches(
  db: Database,
  results: Results,
  lists: Lists,
  search: Search,
): Promise<Matches> {
  const { site } = db
  const { phrases, language, admittedTo, within } = search
  const text = phrases.map(({ typed }) => typed).join(' ')
  const scope = await readScope(db, results, search)

  /** What the index and its marks have settled needs no look at the page. */
  const isSettled = (part: Condition): boolean =>
    part.kind === 'disclosed' ||
    valuesOf(part, 'status')?.includes('published') === true ||
    scope?.settled.includes(part) === true
  const testsFor = (where: Condition): Sql[] => [
    ...(scope ? [] : [isFindable(site, language)]),
    ...conjuncts(where)
      .filter((part) => !isSettled(part))
      .map((part) => filter(part, new Alias(within.forVisitors))),
  ]
  const tests = testsFor(within.where)
  const costOfHits = (!scope && 'unsettled index') || (tests.length > 0 && 'within') || 'hits'
  const read = <Row>(select: Sql<Row>, cause: SearchCost = costOfHits): Promise<Row[]> =>
    db.read(withAccessTables(site, select, admittedTo), { kind: 'search', text, cause })
  const select = (entries: Sql): Sql =>
    sql`SELECT entry, by_title, is_compound FROM ${tests.length > 0 ? sql`${withPages(entries)} WHERE ${allOf(...tests)}` : entries}`
  const textsOf = (found: Sql): Sql<SearchRow> => sql`
    SELECT p0.key, texts.title, CASE ${SHOWN} WHEN 'whole' THEN body WHEN 'teaser' THEN teaser ELSE '' END AS body, is_compound AS isCompound
    FROM ${withPages(sql`(${found})`)} CROSS JOIN texts ON page_id = p0.id WHERE ${isFindable(site, language)}`
  const anyOrder = (match: string, closer?: string): Sql =>
    entriesOf([unranked(match, closer)], scope)

  const matching = anyOrder(toMatch(phrases, 'compounded'), toMatch(phrases, 'stemmed'))
  const name = [phrases, language]
  return {
    hits: (skip, limit) =>
      read(textsOf(sql`${select(entriesOf(tiersOf(phrases), scope))} ${limitOf(limit, skip)}`)),

    async count(most) {
      const key = keyOf('matches', within, most, name, within.where, within.forVisitors)
      const count = async (): Promise<number> => {
        const [row] = await read(
          sql<{
            total: number
          }>`SELECT count(*) AS total FROM (${select(matching)} ${limitOf(most ?? -1)})`,
          costOfHits === 'hits' && !most ? 'exact total' : costOfHits,
        )
        return row?.total ?? 0
      }
      const lifetime = { tags: [tags.any], until: lists.expiryOf(within) }
      return results.get<number>(key) ?? results.keep(key, count, lifetime)
    },

    facets: (facets: readonly Facet[]) =>
      countFacets(db, results, lists, within, facets, {
        name,
        from: (where) => sql`${withPages(matching)} WHERE ${allOf(...testsFor(where))}`,
      }),

    has: async (match) => (await read(sql`${select(anyOrder(match))} LIMIT 1`)).length > 0,
    sample: (match) => read(textsOf(sql`${select(anyOrder(match))} ${limitOf(SAMPLE)}`)),
  }
}
