import * as v from 'valibot'
import { targetSchema } from '../../core/fields/references.ts'
import { targetKey } from '../../core/schema/field.ts'
import { pageSchema, STATUSES } from '../../core/schema/page-input.ts'
import { versionIn } from '../../core/schema/page-version.ts'
import { type PageRecord, storedFields } from '../../core/schema/record.ts'
import { Validation } from '../../core/schema/validation.ts'
import { oneOf, quote, refuseAny } from '../../core/utils/errors.ts'
import { own, recordSchema } from '../../core/utils/json.ts'
import type { WriteContext } from '../../db/change-log.ts'
import { atRevisions, type Precondition, retryOnConflict } from '../../db/transaction.ts'
import { readTargets } from '../../serve/reads/page-stubs.ts'
import { noSuchPage, readPages } from '../../serve/reads/read-pages.ts'
import { planPages } from '../write/plan.ts'
import { validatePages } from '../write/validate.ts'
import type { ExtraStatements } from './save-page.ts'
import { commitPage } from './save-page.ts'

const targetsByField = v.optional(v.record(v.string(), v.array(targetSchema)), {})

export const patchSchema = v.strictObject({
  title: v.optional(pageSchema.entries.title),
  status: v.optional(v.picklist(STATUSES)),
  access: pageSchema.entries.access,
  concealed: pageSchema.entries.concealed,
  sort: pageSchema.entries.sort,
  published: pageSchema.entries.created,
  translationOf: pageSchema.entries.translationOf,
  outdatedSince: pageSchema.entries.outdatedSince,
  fields: v.optional(recordSchema, {}),
  add: targetsByField,
  remove: targetsByField,
})

/** Changes parts of a page. Two patches at once both land, since the loser starts again. */
export function patchPage(
  writer: WriteContext,
  key: string,
  patch: v.InferOutput<typeof patchSchema>,
  precondition: Precondition,
  extra?: ExtraStatements,
): Promise<PageRecord> {
  const { add, remove, fields: replaced, ...properties } = patch
  const paths = Object.values(remove)
    .flat()
    .map(targetKey)
    .filter((target) => typeof target === 'string')

  return retryOnConflict(async () => {
    const [[page], stubs] = await Promise.all([
      readPages(writer.db, [key]),
      readTargets(writer.db, paths),
    ])
    precondition(page, key)
    if (!page) throw noSuchPage(key)
    const { template, title, status } = page
    const lists = Object.entries(writer.db.site.fieldsOf(template)).flatMap(([name, { type }]) =>
      type === 'pages' ? name : [],
    )
    const fields = { ...storedFields(page), ...replaced }

    const body = new Validation()
    for (const name of Object.keys({ ...remove, ...add })) {
      if (!lists.includes(name))
        body
          .at(name in add ? 'add' : 'remove', name)
          .report(`${quote(name)} is not a list of pages: ${oneOf(lists)}`)
      const removed = own(remove, name)
        ?.map(targetKey)
        .map((target) => stubs.find((stub) => stub.key === target)?.id ?? target)
      const kept = [own(fields, name)]
        .flat()
        .filter((id) => id != null && !removed?.includes(id as number))
      fields[name] = [...kept, ...(own(add, name) ?? [])]
    }
    refuseAny(body.issues)

    const input = {
      path: key,
      version: versionIn(page.fields),
      template,
      title,
      status,
      ...properties,
      fields,
    }
    const plan = await planPages(writer, [{ input, position: [] }], atRevisions([page]))
    await validatePages(plan)
    return commitPage(plan, extra)
  })
}
