import type { ReferenceSettings } from '../../core/fields/references.ts'
import type { Field } from '../../core/schema/field.ts'
import { referencesIn } from '../../core/schema/field.ts'
import type { PageRecord } from '../../core/schema/record.ts'
import { storedFields } from '../../core/schema/record.ts'
import { namedFields } from '../../core/schema/schema-hash.ts'
import { inArray, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'

export const isAcyclic = ({ settings }: Field): boolean =>
  (settings as ReferenceSettings).acyclic === true

/** Tells whether one page will lead to another through `acyclic` fields, once these records are written. */
export async function readLeadsTo(
  db: Database,
  records: readonly PageRecord[],
): Promise<(from: number, to: number) => boolean> {
  const { site } = db
  const names = inArray(
    [...site.templates.values()]
      .flatMap(({ fields }) => namedFields(fields))
      .flatMap(([name, field]) => (isAcyclic(field) ? name : [])),
  )
  const targets = new Map(
    records.map((record) => [
      record.id,
      referencesIn(site.fieldsOf(record.template), storedFields(record)).flatMap(
        ({ field, target }) => (isAcyclic(field) ? Number(target) : []),
      ),
    ]),
  )
  const stored = await db.read(sql<{ source: number; target: number }>`
    WITH RECURSIVE links (source, target) AS (
      SELECT 0, value FROM ${inArray([...targets.values()].flat())}
      UNION SELECT page_id, target_id FROM links CROSS JOIN refs ON page_id = target WHERE field IN ${names})
    SELECT * FROM links`)
  for (const [source, links] of Map.groupBy(stored, (link) => link.source))
    if (!targets.has(source))
      targets.set(
        source,
        links.map(({ target }) => target),
      )

  return (from, to) => {
    const loaded = new Set([from])
    for (const id of loaded) for (const target of targets.get(id) ?? []) loaded.add(target)
    return loaded.has(to)
  }
}
