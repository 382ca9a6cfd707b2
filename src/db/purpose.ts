import type { Query } from '../core/selector/query.ts'

/** What the rows of a search grow with. */
export type SearchCost = 'hits' | 'exact total' | 'within' | 'unsettled index'

/** What a read is for, so that the report of a costly request can name it. Reads with equal purposes are added up. */
export type Purpose =
  | { kind: 'list' | 'count' | 'facets'; query: Query }
  | { kind: 'search'; text: string; cause: SearchCost }
  | { kind: 'page' | 'sitemap' | 'module' }
