/** What a public page brings out with it: the text of a restricted translation, and restricted images and files. */

import type { Impact } from '../../core/protocol/impact.ts'
import { ownRules } from '../../core/schema/access.ts'
import { originalId } from '../../core/schema/languages.ts'
import { keeping, UNPROTECTED } from '../../core/schema/protection.ts'
import { inArray, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import type { Transition } from '../../db/page-changes.ts'
import { isVersionOf } from '../../serve/reads/languages.ts'
import { readRestricted, unguardedMedia } from '../media/uses.ts'
import { readProtectionAfter } from '../reads/read-protection.ts'
import { isLive } from './audiences.ts'
import { entry } from './entries.ts'

/** The pages that go public, or are linked, beside a translation that is restricted. */
export async function assessOpenVersions(
  db: Database,
  transitions: readonly Transition[],
): Promise<Impact[]> {
  const { site } = db
  const arriving = transitions.flatMap(([before, after]) => {
    if (!after || !isLive(after) || ownRules(site, after).length > 0) return []
    const isLinked = originalId(after) !== originalId(before ?? { ...after, translationOf: null })
    return isLinked || (before && !isLive(before)) ? after : []
  })
  if (!site.languages.areSeveral || arriving.length === 0) return []
  const versions = await db.read(sql<{ original: number; key: string }>`
    SELECT value AS original, key FROM ${inArray([...new Set(arriving.map(originalId))])}
    CROSS JOIN pages ON ${isVersionOf(sql`pages`, sql`value`)} WHERE pages.id NOT IN ${inArray(arriving.map(({ id }) => id))}`)
  if (versions.length === 0) return []
  const protectionAt = await readProtectionAfter(
    db,
    transitions.flatMap(([, after]) => after ?? []),
    versions.map(({ key }) => key),
  )
  const restricted = new Map(
    versions.flatMap(({ original, key }) =>
      protectionAt(key).rules.length > 0 ? [[original, protectionAt(key)]] : [],
    ),
  )
  const open = arriving.flatMap((page) => {
    const other = protectionAt(page.key).rules.length === 0 && restricted.get(originalId(page))
    return other ? { ...page, offer: keeping(page, other, UNPROTECTED) } : []
  })
  return entry(
    'translations',
    [
      '1 page is public, though it is restricted in another language',
      'pages are public, though they are restricted in another language',
    ],
    open,
  )
}

/** The public pages that come to show an image or a file which was restricted. */
export async function assessShownFiles(
  db: Database,
  transitions: readonly Transition[],
): Promise<Impact[]> {
  const { site } = db
  const showing = transitions.flatMap(([before, after]) => {
    if (!after || !isLive(after) || ownRules(site, after).length > 0) return []
    const shown = unguardedMedia(site, after)
    if (shown.length === 0) return []
    const earlier = new Set(before && isLive(before) ? unguardedMedia(site, before) : [])
    const ids = shown.filter((id) => !earlier.has(id))
    return ids.length > 0 ? { ...after, ids } : []
  })
  if (showing.length === 0) return []
  const restricted = await readRestricted(db, [...new Set(showing.flatMap(({ ids }) => ids))])
  const exposing = showing.filter(({ ids }) => ids.some((id) => restricted.has(id)))
  if (exposing.length === 0) return []
  const protectionAt = await readProtectionAfter(
    db,
    transitions.flatMap(([, after]) => after ?? []),
  )
  return entry(
    'files',
    [
      '1 public page shows restricted images or files, which will become public',
      'public pages show restricted images or files, which will become public',
    ],
    exposing.filter(({ key }) => protectionAt(key).rules.length === 0),
  )
}
