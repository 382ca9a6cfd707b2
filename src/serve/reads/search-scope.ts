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
import { once } from '../../core/utils/once.ts'
import { inArray, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import type { Results } from '../cache/results.ts'
import { movedFrom } from './moved-pages.ts'

/** Each costs the index a little time in every search. */
const MAX_BRANCHES = 2_000

interface Facts {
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
  notFoundIds: number[]
}

export const searchedTemplates = (site: Site): string[] =>
  site.servedTemplates.filter((name) => !site.templates.get(name)?.definition.private)

async function readFacts(db: Database): Promise<Facts> {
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

/**
 * Undefined where the marks cannot tell, so that each match has to be checked: while pages wait to be indexed,
 * and for a visitor who was let into a concealed branch.
 */
export async function readScope(
  db: Database,
  results: Results,
  { language, admittedTo }: Search,
  wantedTemplates: readonly unknown[] | undefined,
): Promise<SearchScope | undefined> {
  if (admittedTo) return undefined
  const read = once(() => readFacts(db))
  const facts =
    results.get<Facts>('search scope') ??
    (await results.keep('search scope', read, {
      tags: [tags.any],
      // The last job leaves its queue without a change.
      until: read().then(({ isIndexComplete }) => (isIndexComplete ? Number.POSITIVE_INFINITY : 0)),
    }))
  const { restrictedBranches, concealedBranches } = facts
  if (!facts.isIndexComplete || restrictedBranches.length + concealedBranches.length > MAX_BRANCHES)
    return undefined

  const searched = searchedTemplates(db.site).filter(
    (name) => wantedTemplates?.includes(name) ?? true,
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
    notFoundIds: facts.notFoundIds,
  }
}
