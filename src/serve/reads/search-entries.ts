/**
 * The entries of the index that match, as a table of `entry`, `by_title` and `is_compound`. A page has its whole text
 * under its id, and that of its public fields under the negative. A restricted one is found by its title, or else by its public fields.
 */

import { except, type Tier } from '../../core/search/tiers.ts'
import { inGroups } from '../../core/utils/groups.ts'
import { joined, Sql, sql } from '../../core/utils/sql.ts'
import { STAFF_ENTRY } from '../../db/search-table.ts'
import type { SearchScope } from './search-scope.ts'

const WHOLE = new Sql(`rowid > 0 AND rowid < ${STAFF_ENTRY}`)
const PUBLIC_TEXT = sql`rowid < 0`
/** D1 takes five terms in a compound. */
const MAX_TERMS = 5

/** The OFFSET keeps SQLite from taking the subquery apart, which would lose its order. */
const inOrder = (select: Sql, limit = sql`-1`): Sql => sql`(${select} LIMIT ${limit} OFFSET 0)`

function concatenated(tables: readonly Sql[]): Sql {
  const unions = inGroups(tables, MAX_TERMS).map((group) =>
    inOrder(
      joined(
        group.map((table) => sql`SELECT entry, by_title, is_compound FROM ${table}`),
        ' UNION ALL ',
      ),
    ),
  )
  return unions.length > 1 ? concatenated(unions) : (unions[0] as Sql)
}

const both = (match: string, marks: string | undefined): string =>
  marks ? `(${match}) AND (${marks})` : match

/** FTS5 scores by nothing that follows a NOT, so this has the entries of `match` and the scores of `score`. */
const scored = (match: string, score: string): string => except(score, except(score, match))

function tablesOf(tier: Tier, scope: SearchScope | undefined): Sql[] {
  const { hidden, restricted, section, notFoundIds = [] } = scope ?? {}
  const hasRestricted = restricted !== ''

  function select(match: string, range: Sql, score: string | undefined, byTitle = false): Sql {
    const shown = except(both(match, section), hidden)
    const flags = new Sql(
      `${Number(byTitle)} AS by_title, ${Number(tier.isCompound === true)} AS is_compound`,
    )
    const from = score
      ? sql`, rank FROM search WHERE search MATCH ${scored(shown, score)} AND rank MATCH 'bm25(10, 1)'`
      : sql`FROM search WHERE search MATCH ${shown}`
    return sql`SELECT rowid AS entry, ${flags} ${from} AND ${range}
      AND NOT instr(${`,${notFoundIds},`}, ',' || abs(rowid) || ',')`
  }

  const { match, publicMatch, titleMatch, score } = tier
  const selects = [select(except(match, restricted), WHOLE, score)]
  if (hasRestricted && publicMatch)
    selects.push(select(both(publicMatch, restricted), PUBLIC_TEXT, score))
  const texts = joined(selects, ' UNION ALL ')
  // SQLite merges the two as they come. Most tiers are empty, which is far quicker to find out than to score.
  const tables = [
    score
      ? inOrder(
          sql`${texts} ORDER BY 4`,
          sql`-EXISTS (SELECT 1 FROM search WHERE search MATCH ${match})`,
        )
      : inOrder(texts),
  ]
  // Titles go in no order, which would tell of their pages' texts.
  if (hasRestricted && titleMatch)
    tables.push(sql`(${select(both(titleMatch, restricted), WHOLE, undefined, true)})`)
  return tables
}

/** Without a scope it has every entry that may count, and each has to be checked against its page. */
export const entriesOf = (tiers: readonly Tier[], scope: SearchScope | undefined): Sql =>
  concatenated(tiers.flatMap((tier) => tablesOf(tier, scope)))
