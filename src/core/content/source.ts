import type { Version } from '../schema/languages.ts'
import type { LoadedRecord } from '../schema/record.ts'
import type { Phrase } from '../search/query.ts'
import type { Facet } from '../selector/facets.ts'
import type { Query } from '../selector/query.ts'
import type { RedirectRule } from '../url/redirect-rules.ts'
import type { Sql } from '../utils/sql.ts'
import type { Projection } from './projection.ts'

export interface KeyRange {
  from: string
  /** The first key past the range. */
  to: string
}

export interface ListedRow {
  key: string
  title: string
  sort: number
  id: number
  modified: number
  /** Those that belong in a sitemap too. */
  translations: Version[] | null
}

export interface Found {
  ids: number[]
  /** The pages found, without blocks, and their ancestors and references. */
  records: LoadedRecord[]
}

export interface Search {
  phrases: readonly Phrase[]
  /** The code of the one that it stays within. */
  language: string
  /** As a query's. */
  admittedTo?: string
  within: Query
}

export interface SearchRow {
  key: string
  title: string
  body: string
  /** Whether it has some word only as the end of another. */
  isCompound: number
}

/** A value as selectors compare it, with one way in which it is written. That of a reference is its title. */
export interface CountedValue {
  key: string | number
  written: unknown
  count: number
}

/** In the order of the facets. */
export type FacetCounts = CountedValue[][]

/** The pages that a search finds. Calls made together share one round trip. */
export interface Matches {
  /** The best come first. */
  hits(skip: number, limit: number): Promise<SearchRow[]>
  count(most?: number): Promise<number>
  facets(facets: readonly Facet[]): Promise<FacetCounts>
  /** These two take another query for FTS5 in place of the search's own. */
  has(match: string): Promise<boolean>
  sample(match: string): Promise<SearchRow[]>
}

export interface FoundRedirect {
  rule?: RedirectRule
  /** The targets of all rules that match, with a URL or not. */
  pageIds: number[]
  /** Whether the path has rules that depend on the query. */
  hasQueryRules: boolean
}

/** Where a render's pages come from. Calls made together share one round trip. */
export interface PageSource {
  /** Whether pages may exist that it does not have. */
  readonly isPartial?: boolean
  /**
   * The deepest page that is or was among `candidates`, and the pages at `keys`, with their blocks; then, without
   * blocks, their ancestors, their translations, what they reference and each language's home page. With `projection`,
   * it may leave out the bulk of those others.
   */
  load(
    candidates: readonly string[],
    keys: readonly string[],
    projection?: Projection,
  ): Promise<LoadedRecord[]>
  /** As `load` without candidates, for the 404 or the 403 page. */
  loadErrorPage?(
    keys: readonly string[],
    regionKeys: readonly string[],
    projection?: Projection,
  ): Promise<LoadedRecord[]>
  find(query: Query, projection?: Projection): Promise<Found>
  count(query: Query): Promise<number>
  /** The time from which the passing of time can change a query's answer. */
  expiryOf(query: Query): Promise<number>
  /** For those of these keys that a page has left and no other has taken, where it is now. */
  findMoved?(keys: readonly string[]): Promise<Map<string, string>>
  /** The editors' redirect for a path without a query. A partial source knows of none. */
  findRedirect?(pathname: string): Promise<FoundRedirect>
  hasQueryRedirects?(pathname: string): Promise<boolean>
  /** A module's own query. */
  read<Row>(query: Sql<Row>): Promise<Row[]>
  facets(query: Query, facets: readonly Facet[]): Promise<FacetCounts>
  search(search: Search): Promise<Matches>
  /** How many pages in the ranges belong in a sitemap, not counting the first `skip`. */
  countListed(ranges: readonly KeyRange[], skip: number): Promise<number>
  /** Those pages, range after range, each in the order of its keys. */
  listed(ranges: readonly KeyRange[], skip: number, limit: number): Promise<ListedRow[]>
}
