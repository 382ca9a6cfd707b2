/** The pages that more people get to see, and what opens with them. */

import type { Impact } from '../../core/protocol/impact.ts'
import { describeGap, lifted } from '../../core/schema/protection.ts'
import { topmost } from '../../core/url/path.ts'
import type { Database } from '../../db/database.ts'
import { readLineages } from '../../serve/reads/protection.ts'
import { readTranslations } from '../reads/read-translations.ts'
import { readDraftStatus, readRestrictedFiles } from './attached.ts'
import { type Audiences, isLive, type PageState } from './audiences.ts'
import { entry, type Listed } from './entries.ts'

/** Those of pages that become public. Of translations that are below another one, only that one is named. */
async function restrictedTranslations(
  db: Database,
  { protectionAfter }: Audiences,
  opened: readonly PageState[],
): Promise<Listed[]> {
  const ids = opened.flatMap(({ id, protection }) => (protection.rules.length > 0 ? [] : id))
  if (!db.site.languages.areSeveral || ids.length === 0) return []
  const keys = (await readTranslations(db, ids)).flatMap(({ id, key }) =>
    ids.includes(id) ? [] : key,
  )
  if (keys.length === 0) return []
  const [protectionAt, stored] = await Promise.all([protectionAfter(keys), readLineages(db, keys)])
  const restricted = new Set(topmost(keys.filter((key) => protectionAt(key).rules.length > 0)))
  return stored.filter(({ key }) => restricted.has(key))
}

export async function assessOpened(db: Database, audiences: Audiences): Promise<Impact[]> {
  const { changes, isPartial } = audiences
  const opened = changes.flatMap(({ before, after }) => {
    const lost = after && lifted(before.protection, after.protection)
    return after && lost ? { ...after, what: describeGap(lost, 'nor') } : []
  })
  if (opened.length === 0) return []
  const published = opened.filter(isLive)
  const [unpublished, files, translations] = await Promise.all([
    readDraftStatus(db, opened),
    readRestrictedFiles(db, published),
    restrictedTranslations(db, audiences, opened),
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
    ...entry(
      'stillRestricted',
      ['1 translation stays restricted', 'translations stay restricted'],
      translations,
    ),
  ]
}
