import type { LoadedRecord } from './record.ts'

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
}

/** Where a render's pages come from. Calls made together share one round trip. */
export interface PageSource {
  /**
   * The deepest page among `candidates` and the pages at `keys`, with their blocks; then, without
   * blocks, their ancestors and what they reference.
   */
  load(candidates: readonly string[], keys: readonly string[]): Promise<LoadedRecord[]>
  /** How many pages in the ranges belong in a sitemap. */
  countListed(ranges: readonly KeyRange[]): Promise<number>
  /** Those pages, range after range, each in the order of its keys. */
  listed(ranges: readonly KeyRange[], skip: number, limit: number): Promise<ListedRow[]>
}
