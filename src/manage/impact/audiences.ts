/** Who can see each page before a write and after it: the written pages, and those below them. */

import { changesAccess, type Protection, protectionFrom } from '../../core/schema/protection.ts'
import type { PageRecord } from '../../core/schema/record.ts'
import type { Site } from '../../core/schema/site.ts'
import { lineage, topmost } from '../../core/url/path.ts'
import type { Database } from '../../db/database.ts'
import type { Transition } from '../../db/page-changes.ts'
import { type GuardedPage, readLineages } from '../../serve/reads/protection.ts'
import { readBranches } from '../reads/read-protection.ts'

/** Of the pages below the written ones. Past it, counts are lower bounds. */
export const MAX_ASSESSED = 1_000

export interface PageState extends GuardedPage {
  protection: Protection
}

export interface AudienceChange {
  before: PageState
  /** Undefined for a page that leaves the site. */
  after: PageState | undefined
  /** False for a page that is only below a written one. */
  isWritten: boolean
}

export interface Audiences {
  changes: AudienceChange[]
  /** Whether there are further pages below. */
  isPartial: boolean
  /** The protection of any pages once the write is done. */
  protectionAfter(keys: readonly string[]): Promise<(key: string) => Protection>
}

export const isLive = (page: Pick<PageRecord, 'status'> | undefined): boolean =>
  page !== undefined && page.status !== 'unpublished'

/** Whether it can change who sees the pages below it. A rename cannot. */
function bearsOnBranch(site: Site, [before, after]: Transition): boolean {
  if (!before || !after) return before !== undefined
  return (
    before.parentId !== after.parentId ||
    (isLive(before) && !isLive(after)) ||
    changesAccess(site, before, after)
  )
}

/** Undefined where the write changes nobody's access to a stored page, which then costs no read. */
export async function readAudiences(
  db: Database,
  transitions: readonly Transition[],
): Promise<Audiences | undefined> {
  const { site } = db
  const bearing = transitions.filter((each) => bearsOnBranch(site, each))
  if (bearing.length === 0) return undefined
  const byKey = new Map(
    transitions.flatMap(([before, after]) => (before ? [[before.key, after]] : [])),
  )
  const roots = bearing.flatMap(([before]) => before ?? [])
  const written = transitions.flatMap(([, after]) => after ?? [])
  const branches = topmost(roots.flatMap(({ key, childCount }) => (childCount > 0 ? key : [])))
  const [lineages, below] = await Promise.all([
    readLineages(
      db,
      [...roots, ...written].map(({ key }) => key),
    ),
    readBranches(db, branches, MAX_ASSESSED + 1),
  ])

  /** A page goes where the nearest written page above it goes. */
  function afterWrite(page: GuardedPage): GuardedPage | undefined {
    const nearest = lineage(page.key).findLast((key) => byKey.has(key))
    if (nearest === undefined) return page
    const after = byKey.get(nearest)
    return nearest === page.key
      ? after
      : after && { ...page, key: after.key + page.key.slice(nearest.length) }
  }
  const protectionOnceWritten = (stored: readonly GuardedPage[]): ((key: string) => Protection) =>
    protectionFrom(site, [...stored.flatMap((page) => afterWrite(page) ?? []), ...written])
  const known = [...lineages, ...below]
  const [was, willBe] = [protectionFrom(site, known), protectionOnceWritten(known)]
  const pages = new Map([...roots, ...below].map((page) => [page.id, page]))
  return {
    changes: Array.from(pages.values(), (before) => {
      const after = afterWrite(before)
      return {
        before: { ...before, protection: was(before.key) },
        after: after && { ...after, protection: willBe(after.key) },
        isWritten: byKey.has(before.key),
      }
    }),
    isPartial: below.length > MAX_ASSESSED,
    protectionAfter: async (keys) => protectionOnceWritten(await readLineages(db, keys)),
  }
}
