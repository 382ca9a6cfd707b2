/** The pages that leave the site or are unpublished, and what is left behind. */

import type { Impact } from '../../protocol/impact.ts'
import { lineage } from '../../url/path.ts'
import { among, limitOf, sql } from '../../utils/sql.ts'
import type { Database } from '../database/database.ts'
import { readUnpublishedWork } from './attached.ts'
import {
  type AudienceChange,
  type Audiences,
  isLive,
  MAX_ASSESSED,
  type PageState,
} from './audiences.ts'
import { entry, type Listed } from './entries.ts'

/** The pages that reference some others, or link to them in text, also by a path that those have left. */
function readLinking(
  db: Database,
  targets: readonly PageState[],
  except: readonly PageState[],
): Promise<Listed[]> {
  const ids = among(targets.map(({ id }) => id))
  const keys = sql`SELECT key FROM pages WHERE id IN ${ids} UNION ALL SELECT key FROM redirects WHERE page_id IN ${ids}`
  return db.read(sql<Listed>`
    SELECT id, key, title FROM pages WHERE id NOT IN ${among(except.map(({ id }) => id))} AND id IN (
      SELECT page_id FROM refs WHERE target_id IN ${ids} UNION SELECT page_id FROM links WHERE key IN (${keys}))
    ORDER BY key ${limitOf(MAX_ASSESSED + 1)}`)
}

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
    readUnpublishedWork(db, gone),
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
