import { referencesIn, targetKey } from '../../schema/field.ts'
import { type PageRecord, storedFields } from '../../schema/record.ts'
import { Validation } from '../../schema/validation.ts'
import { matches } from '../../selector/evaluate.ts'
import { restrictionsOf } from '../../selector/restrictions.ts'
import { pathOf } from '../../url/path.ts'
import { refuseAny } from '../../utils/errors.ts'
import type { Database } from '../database/database.ts'
import { DatabaseSource } from '../pages/database-source.ts'
import { isAcyclic, readLeadsTo } from './check-loops.ts'
import type { Plan } from './plan-pages.ts'

/**
 * Refuses new references to the page itself, or to one that the field does not take. It judges in
 * memory, since a target may be among the `records` that are yet to be written.
 */
export async function checkTargets(
  db: Database,
  { pages, known }: Plan,
  records: readonly PageRecord[],
): Promise<void> {
  const { site } = db
  const written = new Map(
    records.flatMap(
      (record) =>
        [
          [record.key, record.id],
          [record.id, record.id],
        ] as [string | number, number][],
    ),
  )
  const added = pages.flatMap(({ input, fields, previous, steps }, index) => {
    const declared = site.fieldsOf(input.template)
    const before = new Set(
      previous &&
        referencesIn(declared, storedFields(previous)).map(
          ({ name, target }) => `${name} ${target}`,
        ),
    )
    return referencesIn(declared, fields)
      .map(({ target, name, field, steps: way }) => ({
        id: (written.get(targetKey(target)) ?? known.get(targetKey(target))?.id) as number,
        target,
        holder: records[index] as PageRecord,
        name,
        field,
        way: [...steps, 'fields', ...way],
      }))
      .filter(
        ({ name, id, target, field }) =>
          field.selectable === 'pages' &&
          !before.has(`${name} ${id}`) &&
          !before.has(`${name} ${target}`),
      )
  })

  const restrictions = new Map(
    Array.from(new Set(added.map(({ field }) => field)), (field) => [
      field,
      restrictionsOf(site, field),
    ]),
  )
  const isRestricted = restrictions.values().some((each) => each.length > 0)
  const ids = [...known.keys()].filter((key) => typeof key === 'number')
  const stored = isRestricted ? await new DatabaseSource(db).around(ids) : []
  const byId = new Map([...stored, ...records].map((record) => [record.id, record]))

  const leadsTo = added.some(({ field }) => isAcyclic(field))
    ? await readLeadsTo(db, records)
    : undefined
  const body = new Validation()
  for (const { id, holder, field, way } of added) {
    if (id !== holder.id && isAcyclic(field) && leadsTo?.(id, holder.id))
      body
        .at(...way)
        .report(`That page includes ${pathOf(holder.key)} in turn, which would make a loop`)
    const target = byId.get(id)
    if (!target) continue
    const broken = restrictions
      .get(field)
      ?.find(({ where }) => !matches(target, where, { site, byId: (other) => byId.get(other) }))
    if (id === holder.id)
      body.at(...way).report(`The page ${pathOf(target.key)} cannot reference itself`)
    else if (broken) body.at(...way).report(`The page ${pathOf(target.key)} ${broken.complaint}`)
  }
  refuseAny(body.faults)
}
