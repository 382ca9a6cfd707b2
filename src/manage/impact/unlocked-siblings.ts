import type { Impact } from '../../core/protocol/impact.ts'
import { ownRules } from '../../core/schema/access.ts'
import { lifted } from '../../core/schema/protection.ts'
import { parentKey } from '../../core/url/path.ts'
import type { Database } from '../../db/database.ts'
import type { Transition } from '../../db/page-changes.ts'
import { readProtectionAfter } from '../reads/read-protection.ts'
import { hasLikeChildren, readSiblingAccess } from '../reads/siblings.ts'
import { isLive } from './audiences.ts'
import { entry } from './entries.ts'

/** The pages that go public among siblings which are all restricted, such as a course's new lesson. */
export async function assessSiblings(
  db: Database,
  transitions: readonly Transition[],
): Promise<Impact[]> {
  const arriving = transitions.flatMap(([before, after]) => {
    const isNew = !isLive(before) || before?.parentId !== after?.parentId
    const isCandidate = after && isNew && isLive(after) && ownRules(db.site, after).length === 0
    return isCandidate && hasLikeChildren(db.site, parentKey(after.key)) ? after : []
  })
  const offers = await readSiblingAccess(
    db,
    arriving.map(({ parentId }) => parentId ?? 0),
    arriving.map(({ id }) => id),
  )
  if (offers.size === 0) return []
  const protectionAt = await readProtectionAfter(db, arriving)
  const unlocked = arriving.flatMap((page) => {
    const offer = offers.get(page.parentId ?? 0)
    const isOpen =
      offer && lifted({ rules: [offer.access], concealing: [] }, protectionAt(page.key))
    return isOpen ? { ...page, offer } : []
  })
  return entry(
    'unlockedSibling',
    [
      '1 page is not restricted, though all pages beside it are',
      'pages are not restricted, though all pages beside them are',
    ],
    unlocked,
  )
}
