/** The writes to those pages of a set that a write does not name, but whose link or shared values it changes. */

import { limits, megabytes } from '../../core/config/limits.ts'
import { originalId } from '../../core/schema/languages.ts'
import { currentRecord } from '../../core/schema/page-version.ts'
import type { PageRecord } from '../../core/schema/record.ts'
import { Validation } from '../../core/schema/validation.ts'
import { refuseAny } from '../../core/utils/errors.ts'
import { inArray, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import { assertUnchanged } from '../../db/transaction.ts'
import { readByIds } from '../../serve/reads/read-pages.ts'
import type { PageRow } from '../../serve/reads/rows.ts'
import { SUMMARY, TRASHED_PAGES, toRecord } from '../../serve/reads/rows.ts'
import type { Plan } from '../write/plan.ts'
import { asRead } from '../write/plan.ts'
import type { Member } from './members.ts'
import { changedValues, shareWithDrafts } from './share-values.ts'

const hasChanged = (member: Member): boolean =>
  member.translationOf !== member.stored?.translationOf ||
  Object.keys(changedValues(member)).length > 0

/** They are written whole. The issues name the pages past the limit, so that a caller can send the others. */
function checkWeight(members: readonly Member[], cascaded: readonly Member[]): void {
  const bySet = Map.groupBy(cascaded, originalId)
  const body = new Validation()
  let bytes = 0
  for (const member of members.filter(({ planned }) => planned)) {
    const own = (bySet.get(originalId(member)) ?? []).reduce(
      (sum, { stored }) => sum + (stored?.bytes ?? 0),
      0,
    )
    bySet.delete(originalId(member))
    if (bytes + own <= limits.importBytes) bytes += own
    else
      body
        .at(...(member.planned?.position ?? []), 'fields')
        .report(
          `One write changes shared fields in at most ${megabytes(limits.importBytes)} of translations: write fewer pages at a time`,
        )
  }
  refuseAny(body.issues, 413)
}

const readTrashed = async (db: Database, ids: readonly number[]): Promise<PageRecord[]> =>
  (
    await db.read(
      sql<PageRow>`SELECT ${SUMMARY}, blocks FROM ${TRASHED_PAGES} WHERE id IN ${inArray(ids)}`,
    )
  ).map((row) => currentRecord(db.site, toRecord(row)))

function follow(previous: PageRecord, member: Member): PageRecord {
  const values = changedValues(member)
  return {
    ...previous,
    translationOf: member.translationOf,
    outdatedSince: member.translationOf === previous.translationOf ? previous.outdatedSince : 0,
    fields: { ...previous.fields, ...values },
    rev: previous.rev + 1,
    modified: Object.keys(values).length > 0 ? Date.now() : previous.modified,
  }
}

export async function planCascade({ writer, sets, cascade, before }: Plan): Promise<void> {
  if (!sets) return
  const { db, author } = writer
  const { members } = sets
  const cascaded = members.filter((member) => !member.planned && hasChanged(member))
  checkWeight(members, cascaded)
  const byId = new Map(cascaded.map((member) => [member.id, member]))
  const [live, trashed, drafts] = await Promise.all([
    byId.size > 0 ? readByIds(db, [...byId.keys()]) : [],
    byId.size > 0 ? readTrashed(db, [...byId.keys()]) : [],
    shareWithDrafts(db, members),
  ])
  const next = (previous: PageRecord): PageRecord =>
    follow(previous, byId.get(previous.id) as Member)
  cascade.writes = live.map((previous) => ({
    record: next(previous),
    previous,
    author,
    carriesDrafts: true,
  }))
  before.push(...(live.length > 0 ? [assertUnchanged(live.map(asRead))] : []), ...drafts.guards)
  cascade.statements.push(
    // The mark is not written as it was read, since this batch may set or clear it.
    ...trashed.map(next).map(
      ({ id, translationOf, fields, blocks }) => sql`
        UPDATE trash SET translation_of = ${translationOf}, outdated_since = iif(translation_of IS ${translationOf}, outdated_since, 0),
          fields = ${JSON.stringify(fields)}, blocks = ${JSON.stringify(blocks)} WHERE id = ${id}`,
    ),
    ...[...drafts.statements.values()].flat(),
  )
}
