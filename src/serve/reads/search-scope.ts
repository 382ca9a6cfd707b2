/** What a search may find, in terms of the index's marks. It is read once for each change. */

import type { Search } from '../../core/content/source.ts'
import { tags } from '../../core/schema/cache-tags.ts'
import type { Site } from '../../core/schema/site.ts'
import { marks } from '../../core/search/marks.ts'
import {
  CONCEALS_ANY,
  IS_INDEX_COMPLETE,
  withAccessTables,
} from '../../core/selector/access-sql.ts'
import { type Condition, conjuncts, valuesOf } from '../../core/selector/query.ts'
import { once } from '../../core/utils/once.ts'
import { inArray, limitOf, sql, subtreeEndOf } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import type { Results } from '../cache/results.ts'
import { movedFrom } from './moved-pages.ts'
import { hasKeyOrId } from './page-stubs.ts'

/** Each costs the index a little time in every search. */
const MAX_BRANCHES = 2_000

interface ScopeData {
  isIndexComplete: number
  templates: string[]
  restrictedTemplates: string[]
  restrictedBranches: number[]
  concealedBranches: number[]
  restrictsAny: number
  concealsAny: number
  notFoundIds: number[]
}

export interface SearchScope {
  /** These two are marks joined by OR, and empty where no page is such. */
  hidden: string
  restricted: string
  /** The marks of which a page needs one, for a search within a section. */
  section: string | undefined
  notFoundIds: number[]
  /** The parts of `within` that these marks take care of. */
  settled: Condition[]
}

export const searchedTemplates = (site: Site): string[] =>
  site.templatesWithUrls.filter((name) => !site.templates.get(name)?.isPersonalised)

async function readScopeData(db: Database): Promise<ScopeData> {
  const { notFoundKeys } = db.site
  const facts = sql<{ facts: string }>`SELECT json_object(
    'isIndexComplete', ${IS_INDEX_COMPLETE},
    'templates', (SELECT json_group_array(template) FROM shapes),
    'restrictedTemplates', (SELECT json_group_array(value) FROM restricted_templates),
    'restrictedBranches', (SELECT json_group_array(id) FROM restricted_branches),
    'concealedBranches', (SELECT json_group_array(id) FROM concealed_branches),
    'restrictsAny', EXISTS (SELECT 1 FROM restricted_pages),
    'concealsAny', ${CONCEALS_ANY},
    'notFoundIds', (SELECT json_group_array(id) FROM (
      SELECT id FROM pages WHERE key IN ${inArray(notFoundKeys)} UNION ALL ${movedFrom(notFoundKeys)}))) AS facts`
  const [row] = await db.read(withAccessTables(db.site, facts))
  return JSON.parse(row?.facts as string)
}

function scopeDataOf(db: Database, results: Results): ScopeData | Promise<ScopeData> {
  const read = once(() => readScopeData(db))
  return (
    results.get<ScopeData>('search scope') ??
    results.keep('search scope', read, {
      tags: [tags.any],
      // The last job leaves its queue without a change.
      until: read().then(({ isIndexComplete }) => (isIndexComplete ? Number.POSITIVE_INFINITY : 0)),
    })
  )
}

/** For `parent=` or `has_parent=` with paths or ids: the pages whose children match. */
function parentsFor(
  db: Database,
  results: Results,
  condition: Condition,
): number[] | Promise<number[]> | undefined {
  if (condition.kind !== 'linked' || condition.link.kind === 'field') return undefined
  const roots = valuesOf(condition.where, 'key') ?? valuesOf(condition.where, 'id')
  if (!roots) return undefined
  const isRoot = hasKeyOrId(sql`root`, roots)
  const select =
    condition.link.kind === 'parent'
      ? sql`SELECT id FROM pages AS root WHERE ${isRoot}`
      : sql`SELECT branch.id FROM pages AS root CROSS JOIN pages AS branch INDEXED BY pages_branches
          ON branch.key >= root.key AND branch.key < ${subtreeEndOf(sql`root`)} AND branch.child_count > 0 WHERE ${isRoot}`
  const read = async (): Promise<number[]> =>
    (await db.read(sql<{ id: number }>`${select} ${limitOf(MAX_BRANCHES + 1)}`)).map(({ id }) => id)
  const key = `search section ${JSON.stringify(condition)}`
  return results.get<number[]>(key) ?? results.keep(key, read, { tags: [tags.any] })
}

/**
 * Undefined where the marks cannot tell, so that each match has to be checked: while pages wait to be indexed,
 * and for a visitor who was let into a concealed branch.
 */
export async function readScope(
  db: Database,
  results: Results,
  { language, admittedTo, within }: Search,
): Promise<SearchScope | undefined> {
  if (admittedTo) return undefined
  const parts = conjuncts(within.where)
  const [facts, ...parents] = await Promise.all([
    scopeDataOf(db, results),
    ...parts.map((part) => parentsFor(db, results, part)),
  ])
  const { restrictedBranches, concealedBranches } = facts
  if (!facts.isIndexComplete || restrictedBranches.length + concealedBranches.length > MAX_BRANCHES)
    return undefined

  const sectionAt = parents.findIndex((ids) => ids && ids.length <= MAX_BRANCHES)
  const ofTemplates = parts.filter((part) => valuesOf(part, 'template'))
  const searched = searchedTemplates(db.site).filter((name) =>
    ofTemplates.every((part) => valuesOf(part, 'template')?.includes(name)),
  )
  const hidden = [
    ...db.site.languages.all.flatMap(({ code }) => (code === language ? [] : marks.language(code))),
    ...facts.templates.filter((name) => !searched.includes(name)).map(marks.template),
    ...concealedBranches.map(marks.parent),
    ...(facts.concealsAny ? [marks.concealed] : []),
  ]
  const restricted = [
    ...facts.restrictedTemplates.map(marks.template),
    ...restrictedBranches.map(marks.parent),
    ...(facts.restrictsAny ? [marks.restricted] : []),
  ]
  return {
    hidden: hidden.join(' OR '),
    restricted: restricted.join(' OR '),
    // No page has the parent -1, which keeps an empty list a valid query.
    section: parents[sectionAt]?.concat(-1).map(marks.parent).join(' OR '),
    notFoundIds: facts.notFoundIds,
    settled: parts.filter((part, index) => index === sectionAt || ofTemplates.includes(part)),
  }
}
