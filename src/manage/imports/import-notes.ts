import type { ImportResult } from '../../core/protocol/operations.ts'
import { pathOf } from '../../core/url/path.ts'
import type { WriteContext } from '../../db/change-log.ts'
import type { PageWrite } from '../write/planned-page.ts'

export type ImportNotes = NonNullable<ImportResult['notes']>

/** Someone may have taken such a page down on purpose. */
export const republished = (writes: readonly PageWrite[]): ImportNotes =>
  writes.flatMap(({ record: { id, key, status }, previous }) =>
    previous?.status === 'unpublished' && status !== 'unpublished'
      ? { id, path: pathOf(key), note: 'It was unpublished, and is public now', isBystander: false }
      : [],
  )

/** What was taken out of the written pages' values. */
export const valueNotes = (writes: readonly PageWrite[], { notes }: WriteContext): ImportNotes =>
  writes.flatMap(({ record: { id, key } }) =>
    (notes?.get(key) ?? []).map(({ path, message }) => ({
      id,
      path: pathOf(key),
      note: `${path.replace(/^pages\.\d+\./, '')}: ${message}`,
      isBystander: false,
    })),
  )
