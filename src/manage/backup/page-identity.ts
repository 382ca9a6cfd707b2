/**
 * Whether a backup's page is the one that has its id here. Two sites that began as one, such as
 * production and its staging copy, go on to give the same ids to different pages.
 */

import { Validation, type ValuePath } from '../../core/schema/validation.ts'
import { pathOf } from '../../core/url/path.ts'
import { refuseAny } from '../../core/utils/errors.ts'
import { inArray, type Sql, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'

export interface BackupOrigin {
  /** Whether the backup is of this site, or of one that began as the same. */
  isOwn: boolean
  /** The highest id that it knows of. Pages above it came later. */
  lastId?: number
}

/** A page as a backup has it. */
export interface Claim {
  id?: number
  uid?: string
  path: string
  created?: number
}

/** What the site knows of an id. Of a deleted page it has only `uid`, and that only while it has any page. */
interface Holder {
  id: number
  uid: string | null
  key: string | null
  created: number | null
  isTrashed: number
  /** Whether it has, or once had, the path that the backup's page has. */
  hadPath: number
}

/** For a row with the column `id`. */
export const uidOf = (page: Sql): Sql =>
  sql`(SELECT uid FROM page_uids WHERE page_uids.id = ${page}.id)`

function isSamePage(claim: Claim, holder: Holder, { isOwn }: BackupOrigin): boolean {
  const haveUids = claim.uid !== undefined && holder.uid !== null
  if (haveUids && (isOwn || claim.uid === holder.uid)) return claim.uid === holder.uid
  // A page of an earlier format, or one of two sites that were filled alike, has to show it.
  return (
    holder.key === null || holder.hadPath === 1 || (!haveUids && holder.created === claim.created)
  )
}

/** Refuses a backup whose ids mean other pages here. Each comes with its position in the request. */
export async function checkIdentities(
  db: Database,
  claims: readonly [claim: Claim, position: ValuePath][],
  origin: BackupOrigin,
): Promise<void> {
  const holders = await db.read(sql<Holder>`
    SELECT claim.id, iif(trash.id OR EXISTS (SELECT 1 FROM pages), ${uidOf(sql`claim`)}, NULL) AS uid, coalesce(pages.key, trash.key) AS key,
      coalesce(pages.created, trash.created) AS created, trash.id IS NOT NULL AS isTrashed,
      coalesce(pages.key, trash.key) = claim.key OR instr(coalesce(trash.redirects, ''), json_quote(claim.key)) > 0
        OR EXISTS (SELECT 1 FROM redirects WHERE key = claim.key AND page_id = claim.id) AS hadPath
    FROM (SELECT value ->> 0 AS id, value ->> 1 AS key FROM ${inArray(claims.map(([{ id, path }]) => [id, path]))}) AS claim
      LEFT JOIN pages ON pages.id = claim.id LEFT JOIN trash ON trash.id = claim.id`)
  const byId = new Map<unknown, Holder>(holders.map((holder) => [holder.id, holder]))
  const body = new Validation()
  for (const [claim, position] of claims) {
    const holder = byId.get(claim.id)
    if (!holder || isSamePage(claim, holder, origin)) continue
    const other = !holder.key
      ? 'which was deleted'
      : holder.isTrashed
        ? 'in the trash'
        : pathOf(holder.key)
    const advice = origin.isOwn
      ? "This site and the backup's began as one, and each has added pages since. Restore it into an empty site."
      : 'A backup of another site needs an empty one.'
    body
      .at(...position, 'id')
      .report(`The id ${claim.id} belongs to another page, ${other}. ${advice}`)
  }
  refuseAny(body.issues, 409)
}

/** Before a backup's pages are written: those that are new here get the uids that they had. */
export const restoreUids = (claims: readonly Pick<Claim, 'id' | 'uid'>[]): Sql => sql`
  INSERT INTO page_uids SELECT value ->> 0, value ->> 1 FROM ${inArray(claims.flatMap(({ id, uid }) => (uid ? [[id, uid]] : [])))}
  WHERE value ->> 0 NOT IN (SELECT id FROM pages) AND value ->> 0 NOT IN (SELECT id FROM trash)
  ON CONFLICT DO UPDATE SET uid = excluded.uid`
