/** New pages that the server names, and duplicates. */

import * as v from 'valibot'
import type { Content } from '../../protocol/pages.ts'
import { type PageInput, pageSchema, pathSchema, STATUSES } from '../../schema/page-input.ts'
import { contentOf, type PageRecord } from '../../schema/record.ts'
import { storedItems } from '../../schema/stored-items.ts'
import { Validation } from '../../schema/validation.ts'
import { nameFrom } from '../../url/name-from.ts'
import { namesOf, parentKey, pathProblem } from '../../url/path.ts'
import { oneOf, quote, refuseAny } from '../../utils/errors.ts'
import { recordSchema } from '../../utils/json.ts'
import type { Sql } from '../../utils/sql.ts'
import type { WriteContext } from '../database/change-log.ts'
import { atRevisions, retryOnConflict } from '../database/transaction.ts'
import { freeKey, noSuchPage, readTargets } from '../pages/read-pages.ts'
import { beginDraft, readWork } from './drafts.ts'
import type { PageWrite } from './page-statements.ts'
import { type SaveOptions, saveOnce } from './save-pages.ts'

type Addition = Content & Pick<PageInput, 'status'> & Partial<Pick<PageInput, 'access'>>

function addBelow(
  writer: WriteContext,
  below: string,
  name: string,
  page: Addition,
  options: Pick<SaveOptions, 'lenient' | 'also'>,
): Promise<PageRecord> {
  return retryOnConflict(async () => {
    const [parent] = await readTargets(writer.db, [below])
    if (!parent) throw noSuchPage(below)
    const path = await freeKey(writer.db, parent, nameFrom(name))
    const message = pathProblem(namesOf(path))
    refuseAny(message ? [{ path: 'parent', message }] : [])
    const [write] = await saveOnce(writer, [{ input: { ...page, path }, steps: [] }], {
      ...options,
      precondition: atRevisions([]),
    })
    return (write as PageWrite).record
  })
}

const { title, access } = pageSchema.entries

export const newPageSchema = v.strictObject({
  parent: pathSchema,
  template: v.string(),
  title,
  name: v.optional(title),
  status: v.optional(v.picklist(STATUSES), 'unpublished'),
  access,
  fields: v.optional(recordSchema),
})

export function createPage(
  writer: WriteContext,
  { parent, name, fields, ...page }: v.InferOutput<typeof newPageSchema>,
  also?: SaveOptions['also'],
): Promise<PageRecord> {
  const usable = [...writer.db.site.templates.values()].flatMap((each) =>
    each.regionKey ? [] : each.name,
  )
  const body = new Validation()
  if (!usable.includes(page.template))
    body.at('template').report(`Unknown template ${quote(page.template)}: ${oneOf(usable)}`)
  refuseAny(body.faults)
  // What an empty, unpublished page lacks is asked for when it is published.
  const lenient = page.status === 'unpublished' && !fields && !page.access
  return addBelow(
    writer,
    parent,
    name || page.title,
    { ...page, fields: fields ?? {} },
    { lenient, also },
  )
}

/** An unpublished copy of a page and its draft, without its children. Every item gets a new id. */
export async function duplicatePage(
  writer: WriteContext,
  id: number,
  title: string | undefined,
): Promise<PageRecord> {
  const { page, draft } = await readWork(writer.db, id)
  const prefix = crypto.randomUUID().slice(0, 8)
  const copy = (content: Content): Content => {
    const fields = Object.entries(content.fields).map(([name, value]) => {
      const items = storedItems(value).map((item, index) => ({ ...item, id: `${prefix}-${index}` }))
      return [name, items.length > 0 ? items : value]
    })
    return { ...content, title: title ?? content.title, fields: Object.fromEntries(fields) }
  }
  const content = copy(contentOf(page))
  // The draft stays a draft, so that it is validated when it is published.
  const also = (writes: readonly PageWrite[]): Sql[] =>
    writes.flatMap(({ record }) =>
      draft ? beginDraft(record, crypto.randomUUID(), writer.author, copy(draft.content)) : [],
    )
  const addition: Addition = { ...content, access: [...page.access], status: 'unpublished' }
  return addBelow(writer, parentKey(page.key) ?? '/', content.title, addition, {
    lenient: true,
    also,
  })
}
