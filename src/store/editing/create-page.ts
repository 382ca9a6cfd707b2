/** New pages that the server names: empty ones, and duplicates. */

import type { Content } from '../../protocol/pages.ts'
import type { PageInput, Status } from '../../schema/page-input.ts'
import { contentOf, type PageRecord } from '../../schema/record.ts'
import { storedItems } from '../../schema/stored-items.ts'
import { Validation } from '../../schema/validation.ts'
import { nameFrom } from '../../url/name-from.ts'
import { namesOf, parentKey, pathProblem } from '../../url/path.ts'
import { oneOf, quote, refuseAny } from '../../utils/errors.ts'
import type { Sql } from '../../utils/sql.ts'
import type { WriteContext } from '../database/change-log.ts'
import { atRevisions, retryOnConflict } from '../database/transaction.ts'
import { freeKey, noSuchPage, readTargets } from '../pages/read-pages.ts'
import { beginDraft, readWork } from './drafts.ts'
import type { PageWrite } from './page-statements.ts'
import { saveOnce } from './save-pages.ts'

function addBelow(
  writer: WriteContext,
  below: string,
  name: string,
  content: Content & Partial<Pick<PageInput, 'access'>>,
  status: Status,
  draft?: Content,
): Promise<PageRecord> {
  const also = (writes: readonly PageWrite[]): Sql[] =>
    writes.flatMap(({ record }) =>
      draft ? beginDraft(record, crypto.randomUUID(), writer.author, draft) : [],
    )
  return retryOnConflict(async () => {
    const [parent] = await readTargets(writer.db, [below])
    if (!parent) throw noSuchPage(below)
    const path = await freeKey(writer.db, parent, nameFrom(name))
    const message = pathProblem(namesOf(path))
    refuseAny(message ? [{ path: 'parent', message }] : [])
    // What an unpublished page lacks is asked for when it is published.
    const options = { precondition: atRevisions([]), lenient: status === 'unpublished', also }
    const [write] = await saveOnce(
      writer,
      [{ input: { ...content, path, status }, steps: [] }],
      options,
    )
    return (write as PageWrite).record
  })
}

export interface NewPage {
  parent: string
  template: string
  title: string
  name?: string
  status: Status
}

export function createPage(
  writer: WriteContext,
  { parent, template, title, name, status }: NewPage,
): Promise<PageRecord> {
  const usable = [...writer.db.site.templates.values()].flatMap((each) =>
    each.regionKey ? [] : each.name,
  )
  const body = new Validation()
  if (!usable.includes(template))
    body.at('template').report(`Unknown template ${quote(template)}: ${oneOf(usable)}`)
  refuseAny(body.faults)
  return addBelow(writer, parent, name || title, { template, title, fields: {} }, status)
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
  return addBelow(
    writer,
    parentKey(page.key) ?? '/',
    content.title,
    { ...content, access: [...page.access] },
    'unpublished',
    draft ? copy(draft.content) : undefined,
  )
}
