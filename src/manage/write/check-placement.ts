import { misplacementIn } from '../../core/schema/tree-rules.ts'
import type { Validation } from '../../core/schema/validation.ts'
import { parentKey, pathOf } from '../../core/url/path.ts'
import { inArray, sql } from '../../core/utils/sql.ts'
import type { Plan } from './plan.ts'

/** Holds new pages, and those that change their template, to the templates' `children` and `parents`. */
export async function checkPlacement(
  { writer: { db }, pages, known }: Plan,
  body: Validation,
): Promise<void> {
  const written = new Map(pages.map(({ input }) => [input.path, input.template]))
  const placed = pages.filter(({ input, previous }) => input.template !== previous?.template)
  const parents = placed.flatMap(({ previous }) => (previous?.childCount ? previous.id : []))
  const children =
    parents.length === 0
      ? []
      : await db.read(sql<{ parentId: number; key: string; template: string }>`
    SELECT parent_id AS parentId, min(key) AS key, template FROM pages
    WHERE parent_id IN ${inArray(parents)} AND key NOT IN ${inArray(placed.map(({ input }) => input.path))}
    GROUP BY parent_id, template`)

  for (const { input, previous, position } of placed) {
    const validation = body.at(...position, 'template')
    const above = parentKey(input.path) ?? ''
    const own = misplacementIn(
      db.site,
      input.path,
      input.template,
      written.get(above) ?? known.get(above)?.template,
    )
    if (own) validation.report(own)
    for (const { key, template } of children.filter(({ parentId }) => parentId === previous?.id)) {
      const problem = misplacementIn(db.site, key, template, input.template)
      if (problem) validation.report(`Its child ${pathOf(key)} would not fit. ${problem}`)
    }
  }
}
