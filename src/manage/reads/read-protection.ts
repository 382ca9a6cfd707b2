import { type Guarded, ownRules } from '../../core/schema/access.ts'
import { type Protection, protectionFrom } from '../../core/schema/protection.ts'
import type { Site } from '../../core/schema/site.ts'
import { limitOf, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import { type GuardedPage, readGuarded, readLineages } from '../../serve/reads/protection.ts'
import type { PageRow } from '../../serve/reads/rows.ts'
import { inBranches } from '../../serve/reads/rows.ts'

/** The first pages of some branches, parents before their children. */
export const readBranches = (
  db: Database,
  keys: readonly string[],
  limit: number,
): Promise<GuardedPage[]> => readGuarded(db, sql`${inBranches(keys, sql`pages`)} ${limitOf(limit)}`)

/** Gives the protection at these pages' keys, and at some `others`, as it will be once the pages are written. */
export async function readProtectionAfter(
  db: Database,
  pages: readonly Guarded[],
  others: readonly string[] = [],
): Promise<(key: string) => Protection> {
  const keys = new Set(pages.map(({ key }) => key))
  const stored = await readLineages(db, [...keys, ...others])
  return protectionFrom(db.site, [...stored.filter(({ key }) => !keys.has(key)), ...pages])
}

/** The same as it is stored now. */
export const readProtection = (
  db: Database,
  keys: readonly string[],
): Promise<(key: string) => Protection> => readProtectionAfter(db, [], keys)

export type TrashedAccess = Pick<PageRow, 'template' | 'access'> & {
  inherited: string
  concealing: string
}

/** What protected a page when it went to the trash. */
export const protectionInTrash = (site: Site, row: TrashedAccess): Protection => ({
  rules: [
    ...JSON.parse(row.inherited),
    ...ownRules(site, { ...row, access: JSON.parse(row.access) }),
  ],
  concealing: JSON.parse(row.concealing),
})
