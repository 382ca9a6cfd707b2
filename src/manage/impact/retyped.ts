/** The references that lose a page when it gets a template which their fields do not take. */

import { acceptsTemplate, type ReferenceSettings } from '../../core/fields/references.ts'
import type { Impact } from '../../core/protocol/impact.ts'
import { namedFields } from '../../core/schema/schema-hash.ts'
import type { Site } from '../../core/schema/site.ts'
import { limitOf, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import type { Transition } from '../../db/page-changes.ts'
import { MAX_ASSESSED } from './audiences.ts'
import { entry, type Listed } from './entries.ts'

/** Each as its template's name and its own. */
const fieldsLosing = (site: Site, before: string, after: string): string[][] =>
  [...site.templates.values()].flatMap(({ name: template, fields }) =>
    namedFields(fields).flatMap(([name, field]) => {
      const settings = field.settings as ReferenceSettings
      return field.selectable === 'pages' &&
        acceptsTemplate(settings, before) &&
        !acceptsTemplate(settings, after)
        ? [[template, name]]
        : []
    }),
  )

export async function assessRetyped(
  db: Database,
  transitions: readonly Transition[],
): Promise<Impact[]> {
  const losses = transitions.flatMap(([before, after]) =>
    before && after && before.template !== after.template
      ? fieldsLosing(db.site, before.template, after.template).map((field) => [before.id, ...field])
      : [],
  )
  if (losses.length === 0) return []
  const pages = await db.read(sql<Listed>`
    SELECT DISTINCT pages.id, pages.key, title FROM json_each(${losses})
    CROSS JOIN refs ON target_id = value ->> 0 AND field = value ->> 2
    CROSS JOIN pages ON pages.id = page_id AND template = value ->> 1 ${limitOf(MAX_ASSESSED + 1)}`)
  const reason = 'in a field that does not take the new template'
  return entry(
    'links',
    [`1 other page references it ${reason}`, `other pages reference it ${reason}`],
    pages,
    pages.length > MAX_ASSESSED,
  )
}
