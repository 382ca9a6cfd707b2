/** The pages that more people get to see, and what opens with them. */

import type { Impact } from '../../protocol/impact.ts'
import { describeLifted, lifted } from '../../schema/protection.ts'
import type { Database } from '../database/database.ts'
import { readRestrictedFiles, readUnpublishedWork } from './attached.ts'
import { type Audiences, isLive } from './audiences.ts'
import { entry } from './entries.ts'

export async function assessOpened(
  db: Database,
  { changes, isPartial }: Audiences,
): Promise<Impact[]> {
  const opened = changes.flatMap(({ before, after }) => {
    const lost = after && lifted(before.protection, after.protection)
    return after && lost ? { ...after, what: describeLifted(lost) } : []
  })
  if (opened.length === 0) return []
  const published = opened.filter(isLive)
  const [unpublished, files] = await Promise.all([
    readUnpublishedWork(db, opened),
    readRestrictedFiles(db, published),
  ])
  return [
    ...Array.from(
      Map.groupBy(published, ({ what }) => what),
      ([what, pages]) =>
        entry(
          'opened',
          [`1 page is no longer ${what}`, `pages are no longer ${what}`],
          pages,
          isPartial,
        ),
    ).flat(),
    ...entry(
      'drafts',
      [
        '1 page has unpublished text that was written under the restriction',
        'pages have unpublished text that was written under the restriction',
      ],
      opened.filter(
        (page) =>
          (!isLive(page) || unpublished.drafts.includes(page)) &&
          !unpublished.schedules.includes(page),
      ),
    ),
    ...entry(
      'schedules',
      [
        '1 scheduled draft will go out without the restriction',
        'scheduled drafts will go out without the restriction',
      ],
      unpublished.schedules,
    ),
    ...entry(
      'previewLinks',
      [
        '1 page has a preview link, which opens with it',
        'pages have preview links, which open with them',
      ],
      unpublished.previewLinks,
    ),
    ...entry(
      'files',
      [
        '1 page has restricted images or files, which open with it',
        'pages have restricted images or files, which open with them',
      ],
      files,
    ),
  ]
}
