import type { Version } from '../schema/languages.ts'
import type { LoadedRecord } from '../schema/record.ts'
import type { Phrase } from '../search/query.ts'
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
  /** As it was typed, for reports. */
  text: string
  phrases: readonly Phrase[]
  /** The code of the one that it stays within. */
  language: string
  /** As a query's. */
  admittedTo?: string
}

export interface SearchRow {
  key: string
  title: string
  body: string
  total: number
}

export interface FoundRedirect {
  rule?: RedirectRule
  /** The targets of all rules that match, served or not. */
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
  find(query: Query, projection?: Projection): Promise<Found>
  count(query: Query): Promise<number>
  /** The earliest value of a date field, from a moment on. */
  nextTimestamp(name: string, from: number): Promise<number | undefined>
  /** For those of these keys that a page has left and no other has taken, where it is now. */
  findMoved?(keys: readonly string[]): Promise<Map<string, string>>
  /** The editors' redirect for a path without a query. A partial source knows of none. */
  findRedirect?(pathname: string): Promise<FoundRedirect>
  hasQueryRedirects?(pathname: string): Promise<boolean>
  /** A module's own query. */
  read<Row>(query: Sql<Row>): Promise<Row[]>
  search(search: Search, skip: number, limit: number): Promise<SearchRow[]>
  /** How many pages in the ranges belong in a sitemap, not counting the first `skip`. */
  countListed(ranges: readonly KeyRange[], skip: number): Promise<number>
  /** Those pages, range after range, each in the order of its keys. */
  listed(ranges: readonly KeyRange[], skip: number, limit: number): Promise<ListedRow[]>
}
