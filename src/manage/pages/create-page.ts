/** New pages that the server names. */

import * as v from 'valibot'
import type { Target } from '../../core/schema/field.ts'
import { pageSchema, pageTargetSchema, STATUSES } from '../../core/schema/page-input.ts'
import { describeAccess } from '../../core/schema/protection.ts'
import type { PageRecord } from '../../core/schema/record.ts'
import { namesOf, pathOf, pathProblem } from '../../core/url/path.ts'
import { oneOf, quote, refuseAny } from '../../core/utils/errors.ts'
import { recordSchema } from '../../core/utils/json.ts'
import type { WriteContext } from '../../db/change-log.ts'
import type { Database } from '../../db/database.ts'
import { atRevisions, retryOnConflict } from '../../db/transaction.ts'
import { readMoved } from '../../serve/reads/moved-pages.ts'
import type { PageStub } from '../../serve/reads/page-stubs.ts'
import { readTargets } from '../../serve/reads/page-stubs.ts'
import { noSuchPage } from '../../serve/reads/read-pages.ts'
import { freeKey } from '../reads/read-pages.ts'
import { hasLikeChildren, readSiblingAccess } from '../reads/siblings.ts'
import { planPages } from '../write/plan.ts'
import { validateLeniently, validatePages } from '../write/validate.ts'
import type { ExtraStatements } from './save-page.ts'
import { commitPage } from './save-page.ts'

const { title, access, concealed } = pageSchema.entries

export const newPageSchema = v.strictObject({
  parent: pageTargetSchema,
  /** By default the first that the parent's template takes. */
  template: v.optional(v.string()),
  title,
  name: v.optional(title),
  status: v.optional(v.picklist(STATUSES), 'unpublished'),
  access,
  concealed,
  fields: v.optional(recordSchema),
})

/** Code goes on naming a page by a path that it has left, as a field's `parent` does. */
async function readNamed(db: Database, target: Target): Promise<PageStub | undefined> {
  const [found] = await readTargets(db, [target])
  if (found || typeof target === 'number') return found
  return (await readTargets(db, [...(await readMoved(db, [target])).values()]))[0]
}

/** The key for a new child of a page, and that page. */
export async function placeBelow(
  db: Database,
  below: Target,
  name: string,
): Promise<[key: string, parent: PageStub]> {
  const parent = await readNamed(db, below)
  if (!parent) throw noSuchPage(below)
  const key = await freeKey(db, parent, db.site.nameFor(name, parent.key))
  const message = pathProblem(namesOf(key))
  refuseAny(message ? [{ path: 'parent', message }] : [])
  return [key, parent]
}

const likeItsSiblings = async (
  db: Database,
  { id, key }: PageStub,
): Promise<{ access: string[]; concealed: boolean } | undefined> =>
  hasLikeChildren(db.site, key) ? (await readSiblingAccess(db, [id])).get(id) : undefined

/** Unless it names an `access`, a page among restricted ones is restricted too. */
export function createPage(
  writer: WriteContext,
  { parent: below, name, fields, template: given, ...page }: v.InferOutput<typeof newPageSchema>,
  extra?: ExtraStatements,
): Promise<PageRecord> {
  const { templates } = writer.db.site
  const usable = [...templates.values()].flatMap((each) => (each.regionKey ? [] : each.name))
  // What an empty, unpublished page lacks is asked for when it is published.
  const isBlank = page.status === 'unpublished' && !fields && !page.access

  return retryOnConflict(async () => {
    const [path, parent] = await placeBelow(writer.db, below, name || page.title)
    const template = given ?? templates.get(parent.template ?? '')?.children?.templates?.[0] ?? ''
    const problem = template ? `Unknown template ${quote(template)}` : 'Required'
    refuseAny(
      usable.includes(template)
        ? []
        : [{ path: 'template', message: `${problem}: ${oneOf(usable)}` }],
    )
    const locked = page.access ? undefined : await likeItsSiblings(writer.db, parent)
    const input = { ...locked, ...page, template, path, fields: fields ?? {} }
    const plan = await planPages(writer, [{ input, position: [] }], atRevisions([]))
    await (isBlank ? validateLeniently : validatePages)(plan)
    const record = await commitPage(plan, extra)
    if (locked) {
      const message = `It is ${describeAccess(locked)}, as the other pages below ${pathOf(parent.key)} are`
      writer.notes?.set(path, [{ path: 'access', message }, ...(writer.notes.get(path) ?? [])])
    }
    return record
  })
}
