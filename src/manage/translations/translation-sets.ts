/** What a write does to the translations of its pages. All of it goes in the write's own batch. */

import { originalId } from '../../core/schema/languages.ts'
import { currentFields, VERSION_KEY } from '../../core/schema/page-version.ts'
import {
  allSharedNames,
  sharedNames,
  sharedValuesOf,
  translatedPart,
} from '../../core/schema/shared-fields.ts'
import type { ValidationOptions } from '../../core/schema/validation.ts'
import type { Issue } from '../../core/utils/errors.ts'
import { refuseAny } from '../../core/utils/errors.ts'
import { sameJson } from '../../core/utils/json.ts'
import { inArray, sql } from '../../core/utils/sql.ts'
import { assertUnchanged, conflictIf } from '../../db/transaction.ts'
import { needsUpgrade } from '../../serve/reads/rows.ts'
import { ALL_FIELDS } from '../drafts/revisions.ts'
import type { Plan } from '../write/plan.ts'
import { linkTranslations } from './link-translations.ts'
import type { Member, StoredMember, TranslationSets } from './members.ts'
import { shareValues } from './share-values.ts'

/** Does nothing where the write neither links a page nor can change a shared field. */
export async function readSets(plan: Plan, options: ValidationOptions): Promise<void> {
  const { writer, pages, known } = plan
  const { db } = writer
  const { site } = db
  const ids = pages.flatMap(({ input, previous }) => {
    const target = input.translationOf
    if (target === undefined && sharedNames(site, input.template).length === 0) return []
    return [
      previous?.id ?? input.id ?? known.get(input.path)?.id ?? 0,
      typeof target === 'string' ? (known.get(target)?.id ?? 0) : (target ?? 0),
    ]
  })
  if (ids.length === 0) return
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
  const stored = rows.map((row) => ({
    ...row,
    fields: sharedValuesOf(
      site,
      row.template,
      currentFields(site, row.template, JSON.parse(row.fields)),
    ),
    isTrashed: row.isTrashed === 1,
  }))
  plan.sets = { stored, members: [], options }
  plan.before.push(
    assertUnchanged(live.map(({ key, id, rev }) => [key, id, rev])),
    conflictIf(
      sql`SELECT 1 FROM pages WHERE (${isMember}) AND id NOT IN ${inArray(live.map(({ id }) => id))}`,
    ),
  )
}

/** By id: the stored members, and over them the plan's own pages. */
function membersOf({ writes }: Plan, { stored }: TranslationSets): Map<number, Member> {
  const members = new Map<number, Member>(
    stored.map((each) => [each.id, { ...each, fields: { ...each.fields }, stored: each }]),
  )
  for (const { record, previous, page } of writes) {
    members.set(record.id, {
      ...record,
      isTrashed: false,
      planned: page,
      stored: previous && { ...previous, isTrashed: false },
    })
  }
  return members
}

/** Gives each set one value for each shared field, and the plan's records the result. Returns where pages disagreed. */
function applySharedValues(
  plan: Plan,
  sets: TranslationSets,
  members: ReadonlyMap<number, Member>,
): Issue[] {
  sets.members = [...members.values()]
  const issues = [...Map.groupBy(sets.members, originalId).values()].flatMap((set) =>
    shareValues(plan.writer.db.site, set, sets.options),
  )
  for (const { record } of plan.writes) {
    const { translationOf, outdatedSince, fields } = members.get(record.id) as Member
    Object.assign(record, { translationOf, outdatedSince, fields })
  }
  return issues
}

/** Links the plan's pages as they ask and shares their values, or refuses to. */
export function reconcileSets(plan: Plan): void {
  const { writer, sets, known } = plan
  if (!sets) return
  const members = membersOf(plan, sets)
  linkTranslations(writer.db.site, members, known, sets.options)
  refuseAny(applySharedValues(plan, sets, members))
}

/** For pages that were stored once: they keep their links, and where they disagree the original's value wins. */
export async function reconcileStoredSets(plan: Plan): Promise<void> {
  await readSets(plan, {})
  if (plan.sets) applySharedValues(plan, plan.sets, membersOf(plan, plan.sets))
}

/** Marks the translations of the originals whose text a write changes, unless it changes theirs too. */
export function markOutdated({ writer, writes, cascade }: Plan): void {
  const { site } = writer.db
  if (!site.languages.areSeveral) return
  const reworded = writes.filter(
    ({ record, previous }) =>
      !previous || !sameJson(translatedPart(site, record), translatedPart(site, previous)),
  )
  const originals = reworded.flatMap(({ record, previous }) =>
    previous && !record.translationOf ? [[record.id, previous.rev]] : [],
  )
  if (originals.length === 0) return
  for (const table of [sql`pages`, sql`trash`]) {
    cascade.statements.push(sql`
      UPDATE ${table} SET outdated_since = value ->> 1 FROM ${inArray(originals)}
      WHERE translation_of = value ->> 0 AND outdated_since = 0 AND id NOT IN ${inArray(reworded.map(({ record }) => record.id))}`)
  }
}
