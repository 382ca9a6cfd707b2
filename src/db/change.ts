import { tags } from '../core/schema/cache-tags.ts'
import type { PageRecord } from '../core/schema/record.ts'
import { lineage, urlOf } from '../core/url/path.ts'
import { sameJson } from '../core/utils/json.ts'
import type { Sql } from '../core/utils/sql.ts'
import { changeRows, type Transition } from './page-changes.ts'

/** What has to leave the caches. */
export interface Purge {
  tags: string[]
  /** Beginnings of URL paths. */
  prefixes: string[]
  everything: boolean
}

export interface Change extends Purge {
  /** The URL paths that changed, for outgoing webhooks. */
  paths: string[]
  /** Whether it leaves pages to index, which should start at once. */
  leavesSlowWork?: boolean
  /** What happens to each page, as `changeRows` gives it. It is asked for only if someone listens. */
  pages?(): Sql | undefined
}

export const NO_CHANGE: Change = { tags: [], prefixes: [], paths: [], everything: false }
export const EVERYTHING: Change = { ...NO_CHANGE, everything: true }

export const purgesNothing = ({ tags, prefixes, everything }: Purge): boolean =>
  !everything && tags.length + prefixes.length === 0

/** Two calls to the CDN. Past that, one call that purges everything is the better deal. */
const MAX_ITEMS = 200
/** Keeps an entry of the change log small, whatever prefixes are asked for. */
const MAX_PREFIX_LENGTH = 50_000

export function mergePurges(purges: readonly Partial<Purge>[]): Purge {
  const tags = [...new Set(purges.flatMap((purge) => purge.tags ?? []))]
  const prefixes = [...new Set(purges.flatMap((purge) => purge.prefixes ?? []))]
  const everything =
    purges.some((purge) => purge.everything) ||
    tags.length + prefixes.length > MAX_ITEMS ||
    prefixes.join().length > MAX_PREFIX_LENGTH
  return everything ? { tags: [], prefixes: [], everything } : { tags, prefixes, everything }
}

const summary = (record: PageRecord | undefined): unknown =>
  record && [
    record.key,
    record.template,
    record.title,
    record.status,
    record.sort,
    record.created,
    record.published,
    record.translationOf,
    record.fields,
  ]

function tagsOf([before, after]: Transition): string[] {
  const changed = !sameJson(summary(before), summary(after))
  const isTarget = (record?: PageRecord): boolean | undefined =>
    record && record.status !== 'unpublished'
  return [before, after].flatMap((record) =>
    record
      ? [
          tags.at(record.key),
          tags.template(record.template),
          ...(isTarget(before) === isTarget(after) ? [] : [tags.targets]),
          ...lineage(record.key).map(tags.under),
          ...(changed ? [tags.page(record.id)] : []),
          ...(changed && record.translationOf ? [tags.translations(record.translationOf)] : []),
        ]
      : [],
  )
}

export function changeOf(transitions: readonly Transition[], everything = false): Change {
  const keys = new Set(transitions.flat().flatMap((record) => record?.key ?? []))
  const purge = mergePurges([{ tags: [tags.any, ...transitions.flatMap(tagsOf)], everything }])
  return { ...purge, paths: Array.from(keys, urlOf), pages: () => changeRows(transitions) }
}
