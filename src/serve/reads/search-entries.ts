/**
 * The entries of the index that match, as a table of `entry` and `by_title`. A page has its whole text under
 * its id, and its teaser's under the negative. A restricted one is found by its title, or else by its teaser.
 */

import { except, narrow, type Tier } from '../../core/search/tiers.ts'
import { inGroups } from '../../core/utils/groups.ts'
import { joined, Sql, sql } from '../../core/utils/sql.ts'
import { STAFF_ENTRY } from '../../db/search-table.ts'
import type { SearchScope } from './search-scope.ts'

const WHOLE = new Sql(`rowid > 0 AND rowid < ${STAFF_ENTRY}`)
const TEASER = sql`rowid < 0`
/** D1 takes five terms in a compound. */
const MAX_TERMS = 5

/** The OFFSET keeps SQLite from taking the subquery apart, which would lose its order. */
const inOrder = (select: Sql): Sql => sql`(${select} LIMIT -1 OFFSET 0)`

function concatenated(tables: readonly Sql[]): Sql {
  const unions = inGroups(tables, MAX_TERMS).map((group) =>
    inOrder(
      joined(
        group.map((table) => sql`SELECT entry, by_title FROM ${table}`),
        ' UNION ALL ',
      ),
    ),
  )
  return unions.length > 1 ? concatenated(unions) : (unions[0] as Sql)
}

/** Without a scope it has every entry that may count, and each has to be checked against its page. */
export function entriesOf(
  tiers: readonly Tier[],
  scope: SearchScope | undefined,
  isRanked: boolean,
): Sql {
  const { hidden, restricted, section, notFoundIds = [] } = scope ?? {}
  const hasRestricted = restricted !== ''
  // To narrow a query takes it twice, which only its scores are worth.
  const having = (match: string, marks: string | undefined): string => {
    if (!marks) return `(${match})`
    return isRanked ? `(${narrow(`(${match})`, marks)})` : `((${match}) AND (${marks}))`
  }
  const select = (match: string, range: Sql, byTitle = 0): Sql => {
    const score = isRanked && !byTitle
    return sql`SELECT rowid AS entry, ${new Sql(String(byTitle))} AS by_title ${score ? sql`, rank` : sql``} FROM search
      WHERE search MATCH ${except(having(match, section), hidden)} ${score ? sql`AND rank MATCH 'bm25(10, 1)'` : sql``} AND ${range}
        AND NOT instr(${`,${notFoundIds},`}, ',' || abs(rowid) || ',')`
  }

  return concatenated(
    tiers.flatMap(({ match, titleMatch, teaserMatch }) => {
      const texts = [select(except(`(${match})`, restricted), WHOLE)]
      if (hasRestricted && teaserMatch) texts.push(select(having(teaserMatch, restricted), TEASER))
      // SQLite merges the two as they come, each in the order of its scores.
      const merged = inOrder(
        sql`${joined(texts, ' UNION ALL ')} ${isRanked ? sql`ORDER BY 3` : sql``}`,
      )
      // Titles go in no order, which would tell of their pages' texts.
      return hasRestricted && titleMatch
        ? [merged, sql`(${select(having(titleMatch, restricted), WHOLE, 1)})`]
        : [merged]
    }),
  )
}
