/** What a write does to each page, for modules' hooks and for outgoing webhooks. */
import type { Status } from '../core/schema/page-input.ts'
import type { PageRecord } from '../core/schema/record.ts'
import { pathOf } from '../core/url/path.ts'
import { sameJson } from '../core/utils/json.ts'
import { inArray, type Sql, sql } from '../core/utils/sql.ts'

/**
 * What has happened to a page, as `onChange` and outgoing webhooks receive it. The values are those
 * that the write left. For a deleted page, they are the last that it had.
 *
 * @example
 * const isNewPost = ({ kind, template }: PageChange) => kind === 'created' && template === 'post'
 */
export interface PageChange {
  /** `created`, `deleted`, `moved`, `published`, `unpublished` or `edited`. */
  kind: 'created' | 'edited' | 'published' | 'unpublished' | 'moved' | 'deleted'
  /** The page's id. */
  id: number
  /** The page's path. */
  path: string
  /** The name of its template. */
  template: string
  /** Its title. */
  title: string
  /** `published`, `hidden` or `unpublished`. */
  status: Status
  /** The previous path of a page that has moved. */
  from?: string
}

/** A page before and after a write. It lacks one of the two when it is created or deleted. */
export type Transition = readonly [before: PageRecord | undefined, after: PageRecord | undefined]

/** A `PageChange` as it is stored, with keys for paths. */
export type ChangeRow = [
  kind: PageChange['kind'],
  id: number,
  key: string,
  template: string,
  title: string,
  status: Status,
  from: string | null,
]

export function toPageChange([
  kind,
  id,
  key,
  template,
  title,
  status,
  from,
]: ChangeRow): PageChange {
  return {
    kind,
    id,
    path: pathOf(key),
    template,
    title,
    status,
    ...(from && { from: pathOf(from) }),
  }
}

/** Undefined for a save that changes nothing, so that hooks which write come to rest. */
function kindOf([before, after]: Transition): PageChange['kind'] | undefined {
  if (!before || !after) return after ? 'created' : 'deleted'
  if (before.key !== after.key) return 'moved'
  if ((before.status === 'unpublished') !== (after.status === 'unpublished'))
    return after.status === 'unpublished' ? 'unpublished' : 'published'
  return sameJson({ ...before, rev: after.rev }, after) ? undefined : 'edited'
}

/** A table whose column `value` has a `ChangeRow`. Undefined where it would be empty. */
export function changeRows(transitions: readonly Transition[]): Sql | undefined {
  const rows = transitions.flatMap(([before, after]): ChangeRow[] => {
    const kind = kindOf([before, after])
    const { id, key, template, title, status } = (after ?? before) as PageRecord
    return kind
      ? [[kind, id, key, template, title, status, (kind === 'moved' && before?.key) || null]]
      : []
  })
  return rows.length > 0 ? inArray(rows) : undefined
}

/** The same for a branch, however large. `rows` are its pages before the write, as in `pages WHERE …`. */
export const branchChangeRows = (
  kind: PageChange['kind'],
  rows: Sql,
  from: string | Sql,
  to = from,
): Sql => sql`(
  SELECT json_array(${kind}, id, ${to} || substr(key, length(${from}) + 1), template, title, status, iif(${kind} = 'moved', key, NULL)) AS value
  FROM ${rows} ORDER BY key)`
