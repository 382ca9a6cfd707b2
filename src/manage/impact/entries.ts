/** The entries of a report, and their sentences. */

import type { Impact } from '../../core/protocol/impact.ts'
import type { PageRecord } from '../../core/schema/record.ts'
import { pathOf } from '../../core/url/path.ts'

const MAX_NAMED = 100

export interface Listed extends Pick<PageRecord, 'id' | 'key' | 'title'> {
  /** For a page that is left open: what would close it. */
  offer?: { access: string[]; concealed: boolean }
}

/** A sentence for one page and one for several, which begins with their number. */
export type Wording = readonly [one: string, several: string]

/** Nothing where there is no page. `isPartial` says that there may be more. */
export function entry(
  kind: Impact['kind'],
  [one, several]: Wording,
  pages: readonly Listed[],
  isPartial = false,
): Impact[] {
  const { length: total } = pages
  if (total === 0) return []
  const count = `${isPartial ? 'At least ' : ''}${total.toLocaleString('en')}`
  return [
    {
      kind,
      message: total === 1 && !isPartial ? one : `${count} ${several}`,
      pages: pages
        .slice(0, MAX_NAMED)
        .map(({ id, key, title, offer }) => ({ id, path: pathOf(key), title, ...offer })),
      total,
    },
  ]
}
