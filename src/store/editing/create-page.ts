/** New pages that the server names. */

import * as v from 'valibot'
import { pageSchema, pathSchema, STATUSES } from '../../schema/page-input.ts'
import type { PageRecord } from '../../schema/record.ts'
import { namesOf, pathProblem } from '../../url/path.ts'
import { oneOf, quote, refuseAny } from '../../utils/errors.ts'
import { recordSchema } from '../../utils/json.ts'
import type { WriteContext } from '../database/change-log.ts'
import type { Database } from '../database/database.ts'
import { atRevisions, retryOnConflict } from '../database/transaction.ts'
import type { PageStub } from '../pages/read-pages.ts'
import { freeKey, noSuchPage, readTargets } from '../pages/read-pages.ts'
import type { PageWrite } from './page-statements.ts'
import { type SaveOptions, saveOnce } from './save-pages.ts'

const { title, access } = pageSchema.entries

export const newPageSchema = v.strictObject({
  parent: pathSchema,
  /** By default the first that the parent's template takes. */
  template: v.optional(v.string()),
  title,
  name: v.optional(title),
  status: v.optional(v.picklist(STATUSES), 'unpublished'),
  access,
  fields: v.optional(recordSchema),
})

/** The key for a new child of a page, and that page. */
export async function placeBelow(
  db: Database,
  below: string,
  name: string,
): Promise<[key: string, parent: PageStub]> {
  const [parent] = await readTargets(db, [below])
  if (!parent) throw noSuchPage(below)
  const key = await freeKey(db, parent, db.site.nameFor(name, parent.key))
  const message = pathProblem(namesOf(key))
  refuseAny(message ? [{ path: 'parent', message }] : [])
  return [key, parent]
}

export function createPage(
  writer: WriteContext,
  { parent: below, name, fields, template: given, ...page }: v.InferOutput<typeof newPageSchema>,
  also?: SaveOptions['also'],
): Promise<PageRecord> {
  const { templates } = writer.db.site
  const usable = [...templates.values()].flatMap((each) => (each.regionKey ? [] : each.name))
  // What an empty, unpublished page lacks is asked for when it is published.
  const lenient = page.status === 'unpublished' && !fields && !page.access

  return retryOnConflict(async () => {
    const [path, parent] = await placeBelow(writer.db, below, name || page.title)
    const template =
      given ?? templates.get(parent.template ?? '')?.definition.children?.templates?.[0] ?? ''
    const problem = template ? `Unknown template ${quote(template)}` : 'Required'
    refuseAny(
      usable.includes(template)
        ? []
        : [{ path: 'template', message: `${problem}: ${oneOf(usable)}` }],
    )
    const input = { ...page, template, path, fields: fields ?? {} }
    const [write] = await saveOnce(writer, [{ input, steps: [] }], {
      lenient,
      also,
      precondition: atRevisions([]),
    })
    return (write as PageWrite).record
  })
}
