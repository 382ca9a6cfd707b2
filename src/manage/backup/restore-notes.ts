import { describeAccess, describeGap } from '../../core/schema/protection.ts'
import { pathOf } from '../../core/url/path.ts'
import { quote } from '../../core/utils/errors.ts'
import type { ImportNotes } from '../imports/import-notes.ts'
import type { PageWrite } from '../write/planned-page.ts'
import type { LiftedRestrictions } from './lifted-restrictions.ts'
import type { Relocation } from './relocation.ts'

/** What restoring a backup does to pages besides writing their content. */
export function restoreNotes(
  writes: readonly PageWrite[],
  relocation: Relocation | undefined,
  lifted: LiftedRestrictions,
): ImportNotes {
  const { found, moves = [], displaced = [] } = relocation ?? {}
  const origins = new Map(moves.map(({ id, from }) => [id, from]))
  const own = writes.flatMap(({ record: { id, key } }) => {
    const from = origins.get(id)
    const lost = lifted.lost.get(id)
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
    ...lifted.later.map((page) => ({
      id: page.id,
      path: pathOf(page.key),
      note: `It is not in the backup, and so stays ${describeAccess(page)}`,
    })),
  ]
  const drafted = lifted.drafted.map((page) => ({
    id: page.id,
    path: pathOf(page.key),
    note: `Unlike in the backup, it stays ${describeAccess(page)}, since it has a draft that is not public`,
    isBystander: false,
  }))
  return [...own, ...drafted, ...bystanders.map((note) => ({ ...note, isBystander: true }))]
}
