/** Why a read took many rows, and what would make it take fewer. */

import type { Site } from '../../core/schema/site.ts'
import { sortsByIndex } from '../../core/selector/plan-sql.ts'
import {
  type Compare,
  type Condition,
  columnIs,
  narrowed,
  type Query,
  type Test,
} from '../../core/selector/query.ts'
import type { Purpose, SearchCost } from '../../db/purpose.ts'

const TEXT_TESTS: readonly Test[] = ['contains', 'starts', 'ends', 'endsWord', 'words']
/** From here on, skipping is a cost worth naming. */
const FAR_START = 100
const SEE = 'See docs/reference/selectors.md for what uses an index.'

const ON_SEARCH: Record<SearchCost, string> = {
  hits: 'A search reads a row for each match up to maxTotal, and for each hit on earlier page numbers. Lower maxTotal.',
  'exact total': 'An exact total reads a row for each match. Pass maxTotal to ctx.search.',
  within:
    'Each match is tested against `within`, also one that fails. Only template=, and one parent= or has_parent=, need no test.',
  'unsettled index':
    'Each match is checked for now, as it is while pages wait to be indexed. See docs/reference/search.md for what a search costs.',
}

function comparisonsIn(condition: Condition): Compare[] {
  switch (condition.kind) {
    case 'compare':
      return [condition]
    case 'all':
    case 'any':
      return condition.of.flatMap(comparisonsIn)
    case 'not':
      return comparisonsIn(condition.of)
    case 'linked':
      return comparisonsIn(condition.where)
    default:
      return []
  }
}

const hasOptions = (site: Site, name: string): boolean =>
  site.templatesWith(name).some((template) => site.fieldsOf(template)[name]?.selectable === 'keys')

function onConditions({ where }: Query, site: Site): string[] {
  const advice = comparisonsIn(where).flatMap(({ operand, test }) => {
    if (operand.kind !== 'term') return []
    if (TEXT_TESTS.includes(test) && !hasOptions(site, operand.name))
      return 'A text operator reads every page that the other conditions leave. To find words, use ctx.search.'
    return operand.indexed
      ? []
      : `"${operand.name}" has no index, so it is read for every page that the other conditions leave. A reference to a page has one.`
  })
  return [...new Set(advice)]
}

/** The planner is asked, so that a template is suggested only where it would help. */
function onOrder(query: Query, site: Site): string[] {
  if (query.order[0]?.operand.kind !== 'term' || sortsByIndex(query, site)) return []
  const limited = { ...query, limit: query.limit ?? 1 }
  if (sortsByIndex(limited, site)) return []
  const wouldHelp = [...site.templates.keys()].some((name) =>
    sortsByIndex(narrowed(limited, columnIs('template', [name])), site),
  )
  return [
    wouldHelp
      ? 'Sorting without a template reads every match. Add template= with one name, and an index can sort them.'
      : 'No index has this order, so every match is read to sort it.',
  ]
}

function onList(query: Query, site: Site): string[] {
  const advice = [...onConditions(query, site), ...onOrder(query, site)]
  if (!query.limit) advice.push('It has no limit. Add limit=, or use ctx.paginate.')
  if (query.start >= FAR_START)
    advice.push(
      'The matches before its start are read too, and some after it. An isolate does so once after each change.',
    )
  if (advice.length === 0)
    advice.push(
      'Each page that it returns is read with its ancestors and references, and each that it skips is read too. Lower the limit, or narrow the selector.',
    )
  return [...advice, SEE]
}

export function adviceFor(purpose: Purpose, site: Site): string[] {
  switch (purpose.kind) {
    case 'list':
      return onList(purpose.query, site)
    case 'count':
      return [
        ...onConditions(purpose.query, site),
        'A count reads every match, and a page pays that once after each change in each isolate. A list without page numbers needs none: use ctx.find with a limit.',
      ]
    case 'facets':
      return [
        'Facets read each page that the selector leaves, their own filters aside, and a reference costs twice what another field does. A list pays that once after each change in each isolate, and a search once for each text. Ask for fewer fields.',
      ]
    case 'search':
      return [ON_SEARCH[purpose.cause]]
    case 'sitemap':
      return ['It reads every page that it lists, and is then cached until one of them changes.']
    case 'module':
      return [
        'D1 bills each row that a query scans. Add an index for its WHERE and ORDER BY, and a LIMIT.',
      ]
    case 'page':
      return [
        'References are followed two deep, also those of the regions. For long lists, use a selector with a limit.',
      ]
  }
}
