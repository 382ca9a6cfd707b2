import type { ReferenceSettings } from '../../core/fields/references.ts'
import type { Field, Target } from '../../core/schema/field.ts'
import { referencesIn, targetKey } from '../../core/schema/field.ts'
import { originalId } from '../../core/schema/languages.ts'
import { type PageRecord, storedFields } from '../../core/schema/record.ts'
import type { ValuePath } from '../../core/schema/validation.ts'
import { Validation } from '../../core/schema/validation.ts'
import { matches } from '../../core/selector/evaluate.ts'
import { keysNamedBy, restrictionsOf } from '../../core/selector/restrictions.ts'
import { keyOf, pathOf } from '../../core/url/path.ts'
import { refuseAny } from '../../core/utils/errors.ts'
import type { Database } from '../../db/database.ts'
import { DatabaseSource } from '../../serve/reads/database-source.ts'
import { readMoved } from '../../serve/reads/moved-pages.ts'
import { readSummaryRecords } from '../reads/read-pages.ts'
import { readTranslations } from '../reads/read-translations.ts'
import { isAcyclic, readLeadsTo } from './check-loops.ts'
import type { Plan } from './plan.ts'

/** The keys of the fields' `parent` pages, each with those of its translations. Some may be among the `records`. */
async function readParents(
  db: Database,
  fields: readonly Field[],
  records: readonly PageRecord[],
  moved: ReadonlyMap<string, string>,
): Promise<Map<string, string[]>> {
  const keys = [
    ...new Set(
      fields.flatMap(({ settings }) => (settings as ReferenceSettings).parent ?? []).map(keyOf),
    ),
  ]
  if (keys.length === 0 || !db.site.languages.areSeveral) return new Map()
  const stored = await readTranslations(
    db,
    keys.map((key) => moved.get(key) ?? key),
  )
  return new Map(
    keys.map((named) => {
      const key = moved.get(named) ?? named
      const own = records.find((record) => record.key === key)
      const written = own ? records.filter((record) => originalId(record) === originalId(own)) : []
      return [
        named,
        [
          key,
          ...[...stored.filter(({ ofKey }) => ofKey === key), ...written].map((page) => page.key),
          ...db.site.languages.counterparts(named),
        ],
      ]
    }),
  )
}

interface AddedReference {
  id: number
  holder: PageRecord
  field: Field
  path: ValuePath
}

/** The references in page fields that the pages did not have before. */
function addedReferences({ writer, writes, known }: Plan): AddedReference[] {
  const written = new Map<Target, number>()
  for (const { record } of writes) written.set(record.key, record.id).set(record.id, record.id)
  return writes.flatMap(({ page: { references, position }, previous, record }) => {
    const candidates = references.filter(({ field }) => field.selectable === 'pages')
    const before =
      previous && candidates.length > 0
        ? referencesIn(writer.db.site.fieldsOf(record.template), storedFields(previous))
        : []
    const held = new Set(before.map(({ name, target }) => `${name} ${target}`))
    return candidates.flatMap(({ target, name, field, steps }) => {
      const key = targetKey(target)
      const id = (written.get(key) ?? known.get(key)?.id) as number
      const isHeld = held.has(`${name} ${id}`) || held.has(`${name} ${target}`)
      return isHeld ? [] : { id, holder: record, field, path: [...position, 'fields', ...steps] }
    })
  })
}

/**
 * Refuses new references to the page itself, or to one that the field does not take. It judges in
 * memory, since a target may be among the pages that are yet to be written.
 */
export async function checkTargets(plan: Plan): Promise<void> {
  const { writer, writes, known } = plan
  const { db } = writer
  const { site } = db
  const added = addedReferences(plan)
  if (added.length === 0) return
  const records = writes.map(({ record }) => record)
  const fields = [...new Set(added.map(({ field }) => field))]
  const moved = await readMoved(
    db,
    fields.flatMap((field) => keysNamedBy(site, field)),
  )
  const parents = await readParents(db, fields, records, moved)
  const restrictions = new Map(
    fields.map((field) => [field, restrictionsOf(site, field, parents, moved)]),
  )
  const isRestricted = restrictions.values().some((each) => each.length > 0)
  const ids = [...known.keys()].filter((key) => typeof key === 'number')
  const looksAround = added.some(({ field }) => {
    const { selector, parent } = field.settings as ReferenceSettings
    return selector ?? parent
  })
  // A template is told without a target's values, and without the pages that it references in turn.
  const stored = looksAround
    ? await new DatabaseSource(db).around(ids)
    : isRestricted
      ? await readSummaryRecords(db, ids)
      : []
  const byId = new Map([...stored, ...records].map((record) => [record.id, record]))

  const leadsTo = added.some(({ field }) => isAcyclic(field))
    ? await readLeadsTo(db, records)
    : undefined
  const body = new Validation()
  for (const { id, holder, field, path } of added) {
    if (id !== holder.id && isAcyclic(field) && leadsTo?.(id, holder.id))
      body
        .at(...path)
        .report(`That page includes ${pathOf(holder.key)} in turn, which would make a loop`)
    const target = byId.get(id)
    if (!target) continue
    const broken = restrictions
      .get(field)
      ?.find(({ where }) => !matches(target, where, { site, byId: (other) => byId.get(other) }))
    if (id === holder.id)
      body.at(...path).report(`The page ${pathOf(target.key)} cannot reference itself`)
    else if (broken) body.at(...path).report(`The page ${pathOf(target.key)} ${broken.complaint}`)
  }
  refuseAny(body.issues)
}
