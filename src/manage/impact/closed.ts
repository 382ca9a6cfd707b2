/** The pages that fewer people get to see, and what of them stays open all the same. */

import type { Impact } from '../../core/protocol/impact.ts'
import { added, describeGap, keeping, UNPROTECTED } from '../../core/schema/protection.ts'
import { topmost } from '../../core/url/path.ts'
import { sameJson } from '../../core/utils/json.ts'
import type { Database } from '../../db/database.ts'
import { readLineages } from '../../serve/reads/protection.ts'
import { readTranslations } from '../reads/read-translations.ts'
import { readDraftStatus, readLinking, readSharedFiles } from './attached.ts'
import { type Audiences, isLive, MAX_ASSESSED, type PageState } from './audiences.ts'
import { entry, type Listed } from './entries.ts'

type Closed = PageState & { before: PageState }

/** Of translations that are below another one, only that one is named: closing it closes them. */
async function openTranslations(
  db: Database,
  audiences: Audiences,
  closed: readonly Closed[],
): Promise<Listed[]> {
  if (!db.site.languages.areSeveral) return []
  const byId = new Map(closed.map((page) => [page.id, page]))
  const links = (await readTranslations(db, [...byId.keys()])).filter(({ id }) => !byId.has(id))
  if (links.length === 0) return []
  const keys = links.map(({ key }) => key)
  const [protectionAt, stored] = await Promise.all([
    audiences.protectionAfter(keys),
    readLineages(db, keys),
  ])
  const versions = new Map(stored.map((page) => [page.id, page]))
  const open = new Map<string, Listed>()
  for (const { id, ofId } of links) {
    const [version, page] = [versions.get(id), byId.get(ofId)]
    const kept = version && page && keeping(version, page.protection, protectionAt(version.key))
    if (!kept) continue
    // One that was in step with the page stays so.
    const isInStep = version.access.length > 0 && sameJson(version.access, page.before.access)
    const own = isInStep
      ? keeping({ access: [], concealed: kept.concealed }, page.protection, UNPROTECTED)
      : kept
    open.set(version.key, { ...version, offer: own })
  }
  return topmost([...open.keys()]).map((key) => open.get(key) as Listed)
}

export async function assessClosed(db: Database, audiences: Audiences): Promise<Impact[]> {
  const closed = audiences.changes.flatMap(({ before, after }) => {
    const gained = after && added(before.protection, after.protection)
    return after && gained ? { ...after, before, what: describeGap(gained, 'and') } : []
  })
  if (closed.length === 0) return []
  const published = closed.filter(isLive)
  const concealed = published.filter(
    ({ before, protection }) => added(before.protection, protection)?.concealed,
  )
  const [translations, { previewLinks }, files, linking] = await Promise.all([
    openTranslations(db, audiences, closed),
    readDraftStatus(db, closed),
    readSharedFiles(db, published),
    concealed.length > 0 ? readLinking(db, concealed, closed) : [],
  ])
  return [
    ...Array.from(
      Map.groupBy(published, ({ what }) => what),
      ([what, pages]) =>
        entry(
          'closed',
          [`1 page becomes ${what}`, `pages become ${what}`],
          pages,
          audiences.isPartial,
        ),
    ).flat(),
    ...entry(
      'translations',
      [
        '1 translation stays open, with the pages below it',
        'translations stay open, with the pages below them',
      ],
      translations,
    ),
    ...entry(
      'previewLinks',
      [
        '1 page has a preview link, which then needs access',
        'pages have preview links, which then need access',
      ],
      previewLinks,
    ),
    ...entry(
      'files',
      [
        '1 public page shows some of the same images or files, which will stay public',
        'public pages show some of the same images or files, which will stay public',
      ],
      files,
    ),
    ...entry(
      'links',
      ['1 other page links there', 'other pages link there'],
      linking,
      linking.length > MAX_ASSESSED,
    ),
  ]
}
