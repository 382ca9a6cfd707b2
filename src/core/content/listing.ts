import { tags } from '../schema/cache-tags.ts'
import type { Site } from '../schema/site.ts'
import { lineage, parentKey, subtreeEnd, urlOf } from '../url/path.ts'
import type { Page } from './page.ts'
import type { RenderState } from './render-state.ts'
import type { KeyRange, ListedRow } from './source.ts'
import type { Alternate } from './translations.ts'
import { toAlternates } from './translations.ts'

/**
 * A page that `ctx.listBranches()` lists, with or without the pages below it.
 *
 * @example
 * const branch: Branch = { page, descendants: true }
 */
export interface Branch {
  /**
   * The page at the top of the branch.
   *
   * @example
   * await ctx.listBranches([{ page: ctx.page, descendants: true }])
   */
  page: Page
  /**
   * Whether to list all pages below it too.
   *
   * @example
   * await ctx.listBranches(posts.map((each) => ({ page: each, descendants: false })))
   */
  descendants: boolean
}

/** The options of `ctx.listBranches()`, which select a part of the listing. */
export interface ListingWindow {
  /**
   * The number of pages to skip. The default is 0.
   *
   * @example
   * await ctx.listBranches([{ page, descendants: true }], { start: 500, limit: 500 })
   */
  start?: number
  /**
   * The maximum number of pages to list. By default there is no limit.
   *
   * @example
   * await ctx.listBranches([{ page, descendants: true }], { limit: 200 })
   */
  limit?: number
}

/**
 * A page in the result of `ctx.listBranches()`.
 *
 * @example
 * const toLink = ({ url, title }: ListedPage) => html`<a href="${url}">${title}</a>`
 */
export interface ListedPage {
  /** The page's percent-encoded path. */
  url: string
  /** The page's title, as plain text. */
  title: string
  /** When the page was last changed. */
  modified: Date
  /** Its versions in all languages, including itself. Empty if it has no translation. */
  alternates: Alternate[]
}

/**
 * The result of `ctx.listBranches()`. Each page occurs once, directly before its descendants.
 *
 * @example
 * const { first, rest = [] } = await ctx.listBranches([{ page, descendants: true }])
 * const all = [...first]
 * for await (const batch of rest) all.push(...batch)
 */
export interface Listing {
  /** The number of pages that follow those selected by `start` and `limit`. */
  beyond: number
  /** Whether the site has several languages, so that pages may have `alternates`. */
  hasLanguages: boolean
  /** The first batch of pages. */
  first: ListedPage[]
  /** The further batches, fetched as you iterate. Absent if `first` has all the pages. */
  rest?: AsyncIterable<ListedPage[]>
}

/** The first batch holds up the first byte; the others decide how many queries a sitemap takes. */
const FIRST_BATCH = 1_000
const LATER_BATCH = 2_500

/** Ranges that do not overlap: a branch within another is left to that one. */
function toRanges(branches: readonly Branch[]): KeyRange[] {
  const deep = new Set(
    branches.filter((each) => each.descendants).map((each) => each.page.record.key),
  )
  return [...new Set(branches.map((each) => each.page.record.key))]
    .filter((key) => !lineage(key).some((above) => above !== key && deep.has(above)))
    .map((key) => ({ from: key, to: deep.has(key) ? subtreeEnd(key) : justAfter(key) }))
}

/** No name holds a space, so nothing sorts between a key and this. */
const justAfter = (key: string): string => `${key} `

const contains = ({ from, to }: KeyRange, key: string): boolean =>
  key === from || (to !== justAfter(from) && key.startsWith(from))

/** Puts siblings in the editors' order, which needs all rows at hand. */
function inTreeOrder(rows: readonly ListedRow[], ranges: readonly KeyRange[]): ListedRow[] {
  const roots = new Set(ranges.map((range) => range.from))
  const keys = new Set(rows.map((row) => row.key))
  const children = Map.groupBy(rows, ({ key }) =>
    roots.has(key)
      ? undefined
      : lineage(parentKey(key) ?? key).findLast((above) => keys.has(above)),
  )
  const branch = (row: ListedRow): ListedRow[] => [
    row,
    ...(children.get(row.key) ?? []).sort((a, b) => a.sort - b.sort || a.id - b.id).flatMap(branch),
  ]
  return (children.get(undefined) ?? []).flatMap(branch)
}

const toListed = ({ languages }: Site, rows: readonly ListedRow[]): ListedPage[] =>
  rows.map(({ id, key, title, modified, translations }) => ({
    url: urlOf(key),
    title,
    modified: new Date(modified),
    alternates: translations ? toAlternates(languages, [{ id, key }, ...translations], id) : [],
  }))

async function* batchesAfter(
  { site, request: { source } }: RenderState,
  ranges: readonly KeyRange[],
  key: string,
  wanted: number,
): AsyncGenerator<ListedPage[]> {
  for (let last = key, left = wanted; left > 0; left -= LATER_BATCH) {
    const index = ranges.findIndex((range) => contains(range, last))
    const ahead = [
      { from: justAfter(last), to: (ranges[index] as KeyRange).to },
      ...ranges.slice(index + 1),
    ]
    const rows = await source.listed(ahead, 0, Math.min(left, LATER_BATCH))
    yield toListed(site, rows)
    if (rows.length < LATER_BATCH) return
    last = (rows.at(-1) as ListedRow).key
  }
}

export async function listBranches(
  state: RenderState,
  branches: readonly Branch[],
  { start = 0, limit = Number.POSITIVE_INFINITY }: ListingWindow,
): Promise<Listing> {
  const { source } = state.request
  const ranges = toRanges(branches)
  // Their translations may be in any branch.
  if (state.site.languages.areSeveral) state.depend(tags.any)
  for (const { page, descendants } of branches) {
    state.depend((descendants ? tags.under : tags.at)(page.record.key))
    // Hiding an ancestor takes the branch out.
    for (const key of lineage(page.record.key)) state.pageAt(key)
  }
  const [beyond, rows] = await Promise.all([
    Number.isFinite(limit) ? source.countListed(ranges, start + limit) : 0,
    source.listed(ranges, start, Math.min(limit, FIRST_BATCH + 1)),
  ])
  const hasLanguages = state.site.languages.areSeveral
  const isLast = rows.length <= FIRST_BATCH || rows.length === limit
  if (isLast && start + beyond === 0)
    return { beyond, hasLanguages, first: toListed(state.site, inTreeOrder(rows, ranges)) }

  const first = toListed(state.site, rows)
  const last = rows.at(-1)
  if (!last || isLast) return { beyond, hasLanguages, first }
  const rest = {
    [Symbol.asyncIterator]: () => batchesAfter(state, ranges, last.key, limit - rows.length),
  }
  return { beyond, hasLanguages, first, rest }
}
