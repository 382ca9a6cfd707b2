/** What a write does to the translations of its pages. All of it goes in the write's own batch. */

import { originalId } from '../../core/schema/languages.ts'
import { currentFields, VERSION_KEY } from '../../core/schema/page-version.ts'
import type { PageRecord } from '../../core/schema/record.ts'
import {
  allSharedNames,
  sharedNames,
  sharedValuesOf,
  translatedPart,
} from '../../core/schema/shared-fields.ts'
import type { Site } from '../../core/schema/site.ts'
import type { ValidationOptions } from '../../core/schema/validation.ts'
import { sameJson } from '../../core/utils/json.ts'
import { inArray, type Sql, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import { assertUnchanged, conflictIf } from '../../db/transaction.ts'
import { needsUpgrade } from '../../serve/reads/rows.ts'
import { ALL_FIELDS } from '../drafts/revisions.ts'
import type { PageWrite } from '../write/page-statements.ts'
import type { Plan, PlannedPage } from '../write/plan.ts'
import { linkTranslations } from './link-translations.ts'
import { shareValues } from './share-values.ts'

/** A page of a set of translations, as the write will leave it. */
export interface Member
  extends Pick<
    PageRecord,
    'id' | 'key' | 'template' | 'translationOf' | 'outdatedSince' | 'fields'
  > {
  isTrashed: boolean
  /** Absent for one that the write makes. */
  stored?: StoredMember
  /** For one of the write's own pages. */
  planned?: PlannedPage
}

type StoredMember = Omit<Member, 'stored' | 'planned'> & { rev: number; bytes?: number }

/** The sets that a write bears on. */
export interface Sets {
  stored: StoredMember[]
  /** For the batch: nobody has changed them meanwhile. */
  guards: Sql[]
}

/** Undefined where the write neither links a page nor can change a shared field. */
export async function readSets(
  db: Database,
  { pages, known, isBackup }: Plan,
): Promise<Sets | undefined> {
  const { site } = db
  const ids = pages.flatMap(({ input, previous }) => {
    const target = input.translationOf
    if (isBackup || (target === undefined && sharedNames(site, input.template).length === 0))
      return []
    return [
      previous?.id ?? input.id ?? known.get(input.path)?.id ?? 0,
      typeof target === 'string' ? (known.get(target)?.id ?? 0) : (target ?? 0),
    ]
  })
  if (ids.length === 0) return undefined
  const originals = sql`(SELECT coalesce(translation_of, value) FROM ${inArray(ids)} LEFT JOIN pages ON id = value)`
  const isMember = sql`id IN ${originals} OR translation_of IN ${originals}`
  const shared = inArray([VERSION_KEY, ...allSharedNames(site)])
  // `upgrade` needs all fields.
  const columns = sql`id, key, template, rev, bytes, translation_of AS translationOf, outdated_since AS outdatedSince,
    iif(${needsUpgrade(site)}, ${ALL_FIELDS}, (
      SELECT json_group_object(value, fields -> value) FROM ${shared} WHERE fields -> value IS NOT NULL)) AS fields`
  const rows = await db.read(sql<
    Omit<StoredMember, 'fields' | 'isTrashed'> & { fields: string; isTrashed: number }
  >`
    SELECT ${columns}, 0 AS isTrashed FROM pages WHERE ${isMember}
    UNION ALL SELECT ${columns}, 1 FROM trash WHERE ${isMember} ORDER BY id`)
  const live = rows.filter(({ isTrashed }) => !isTrashed)
  return {
    stored: rows.map((row) => ({
      ...row,
      fields: sharedValuesOf(
        site,
        row.template,
        currentFields(site, row.template, JSON.parse(row.fields)),
      ),
      isTrashed: row.isTrashed === 1,
    })),
    guards: [
      assertUnchanged(live.map(({ key, id, rev }) => [key, id, rev])),
      conflictIf(
        sql`SELECT 1 FROM pages WHERE (${isMember}) AND id NOT IN ${inArray(live.map(({ id }) => id))}`,
      ),
    ],
  }
}

/** Links pages and shares their values, or refuses to. It changes `records`, and gives all members. */
export function reconcileSets(
  site: Site,
  { stored }: Sets,
  plan: Plan,
  records: readonly PageRecord[],
  options: ValidationOptions,
): Member[] {
  const members = new Map<number, Member>(
    stored.map((each) => [each.id, { ...each, fields: { ...each.fields }, stored: each }]),
  )
  for (const [index, record] of records.entries()) {
    const planned = plan.pages[index] as PlannedPage
    members.set(record.id, {
      ...record,
      isTrashed: false,
      planned,
      stored: planned.previous && { ...planned.previous, isTrashed: false },
    })
  }
  if (!options.verbatim) linkTranslations(site, members, plan.known, options)
  for (const set of Map.groupBy(members.values(), originalId).values())
    shareValues(site, set, options)
  for (const record of records) {
    const { translationOf, outdatedSince, fields } = members.get(record.id) as Member
    Object.assign(record, { translationOf, outdatedSince, fields })
  }
  return [...members.values()]
}

/** Marks the translations of the originals whose text a write changes, unless it changes theirs too. */
export function markOutdated(site: Site, writes: readonly PageWrite[]): Sql[] {
  if (!site.languages.areSeveral) return []
  const reworded = writes.filter(
    ({ record, previous }) =>
      !previous || !sameJson(translatedPart(site, record), translatedPart(site, previous)),
  )
  const originals = reworded.flatMap(({ record, previous }) =>
    previous && !record.translationOf ? [[record.id, previous.rev]] : [],
  )
  if (originals.length === 0) return []
  return [sql`pages`, sql`trash`].map(
    (table) => sql`UPDATE ${table} SET outdated_since = value ->> 1 FROM ${inArray(originals)}
      WHERE translation_of = value ->> 0 AND outdated_since = 0 AND id NOT IN ${inArray(reworded.map(({ record }) => record.id))}`,
  )
}
