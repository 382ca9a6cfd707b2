/** The pages that leave the site or are unpublished, and what is left behind. */

import type { Impact } from '../../core/protocol/impact.ts'
import { lineage } from '../../core/url/path.ts'
import type { Database } from '../../db/database.ts'
import { readDraftStatus, readLinking } from './attached.ts'
import {
  type AudienceChange,
  type Audiences,
  isLive,
  MAX_ASSESSED,
  type PageState,
} from './audiences.ts'
import { entry } from './entries.ts'

export async function assessWithdrawn(
  db: Database,
  { changes, isPartial }: Audiences,
): Promise<Impact[]> {
  const pagesThat = (test: (change: AudienceChange) => boolean): PageState[] =>
    changes.filter(test).map(({ before }) => before)
  const removed = pagesThat(({ after }) => !after)
  const unpublished = pagesThat(
    ({ before, after }) => isLive(before) && after?.status === 'unpublished',
  )
  const gone = [...removed, ...unpublished]
  if (gone.length === 0) return []
  const keys = new Set(unpublished.map(({ key }) => key))
  const stillPublic = pagesThat(
    ({ before, after }) => isLive(after) && lineage(before.key).some((key) => keys.has(key)),
  )
  const [{ schedules, previewLinks }, linking] = await Promise.all([
    readDraftStatus(db, gone),
    readLinking(db, gone, [...gone, ...stillPublic]),
  ])
  return [
    ...entry('removed', ['1 page leaves the site', 'pages leave the site'], removed, isPartial),
    ...entry(
      'stillPublic',
      ['1 page below stays published', 'pages below stay published'],
      stillPublic,
      isPartial,
    ),
    ...entry(
      'schedules',
      ['1 scheduled draft will not go out', 'scheduled drafts will not go out'],
      schedules,
    ),
    ...entry(
      'previewLinks',
      ['1 page has a preview link, which ends', 'pages have preview links, which end'],
      previewLinks.filter((page) => removed.includes(page)),
    ),
    ...entry(
      'links',
      ['1 other page links there', 'other pages link there'],
      linking,
      isPartial || linking.length > MAX_ASSESSED,
    ),
  ]
}
