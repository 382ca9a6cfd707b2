import type { ImportResult } from '../../core/protocol/operations.ts'
import { describeAccess, describeGap } from '../../core/schema/protection.ts'
import { pathOf } from '../../core/url/path.ts'
import { quote } from '../../core/utils/errors.ts'
import type { WriteContext } from '../../db/change-log.ts'
import type { PageWrite } from '../write/page-statements.ts'
import type { Restore } from '../write/save-pages.ts'

export type Notes = NonNullable<ImportResult['notes']>

/** What restoring a backup does to pages besides writing their content. */
export function notesOn(writes: readonly PageWrite[], { relocation, openings }: Restore): Notes {
  const { found, moves = [], displaced = [] } = relocation ?? {}
  const origins = new Map(moves.map(({ id, from }) => [id, from]))
  const own = writes.flatMap(({ record: { id, key } }) => {
    const from = origins.get(id)
    const lost = openings?.lost.get(id)
    return [
      from && `It moves back from ${pathOf(from)}, with all that is below it`,
      found?.get(id)?.isTrashed && 'It returns from the trash',
      lost && `As in the backup, it is no longer ${describeGap(lost, 'nor')}`,
    ].flatMap((note) => (note ? { id, path: pathOf(key), note, isBystander: false } : []))
  })
  const bystanders = [
    ...displaced.map(({ id, from, to, record }) => ({
      id,
      path: pathOf(from),
      note: `The page ${quote(record.title)} has taken this path, and moves to ${pathOf(to)}`,
    })),
    ...(openings?.later ?? []).map((page) => ({
      id: page.id,
      path: pathOf(page.key),
      note: `It is not in the backup, and so stays ${describeAccess(page)}`,
    })),
  ]
  const drafted = (openings?.drafted ?? []).map((page) => ({
    id: page.id,
    path: pathOf(page.key),
    note: `Unlike in the backup, it stays ${describeAccess(page)}, since it has a draft that is not public`,
    isBystander: false,
  }))
  return [...own, ...drafted, ...bystanders.map((note) => ({ ...note, isBystander: true }))]
}

/** Someone may have taken such a page down on purpose. */
export const republished = (writes: readonly PageWrite[]): Notes =>
  writes.flatMap(({ record: { id, key, status }, previous }) =>
    previous?.status === 'unpublished' && status !== 'unpublished'
      ? { id, path: pathOf(key), note: 'It was unpublished, and is public now', isBystander: false }
      : [],
  )

/** What was taken out of the written pages' values. */
export const changedValues = (writes: readonly PageWrite[], { notes }: WriteContext): Notes =>
  writes.flatMap(({ record: { id, key } }) =>
    (notes?.get(key) ?? []).map(({ path, message }) => ({
      id,
      path: pathOf(key),
      note: `${path.replace(/^pages\.\d+\./, '')}: ${message}`,
      isBystander: false,
    })),
  )
