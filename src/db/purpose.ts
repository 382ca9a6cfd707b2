import type { Query } from '../core/selector/query.ts'

/** What a read is for, so that the report of a costly request can name it. Reads with equal purposes are added up. */
export type Purpose =
  | { kind: 'list' | 'count' | 'facets'; query: Query }
  | { kind: 'search'; text: string }
  | { kind: 'page' | 'sitemap' | 'module' }
