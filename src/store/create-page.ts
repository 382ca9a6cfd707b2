/** New pages that the server names: empty ones, and duplicates. */

import { contentOf, type PageRecord } from '../content/record.ts'
import { storedItems } from '../content/stored-items.ts'
import type { Content } from '../protocol/pages.ts'
import { refuseAny } from '../refusal.ts'
import type { Status } from '../schema/page-input.ts'
import { oneOf, Place, quote } from '../schema/place.ts'
import { nameFrom } from '../url/name-from.ts'
import { namesOf, parentKey, pathProblem } from '../url/path.ts'
import type { Writer } from './change-log.ts'
import { readWork } from './drafts.ts'
import type { PageWrite } from './page-statements.ts'
import { freeKey, noSuchPage, readTargets } from './read-pages.ts'
import { saveOnce } from './save-pages.ts'
import { stillAt, untilSettled } from './transaction.ts'

function addBelow(
  writer: Writer,
  below: string,
  name: string,
  content: Content,
  status: Status,
): Promise<PageRecord> {
  return untilSettled(async () => {
    const [parent] = await readTargets(writer.db, [below])
    if (!parent) throw noSuchPage(below)
    const path = await freeKey(writer.db, parent, nameFrom(name))
    const message = pathProblem(namesOf(path))
    refuseAny(message ? [{ path: 'parent', message }] : [])
    // What an unpublished page lacks is asked for when it is published.
    const options = { precondition: stillAt([]), lenient: status === 'unpublished' }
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
  writer: Writer,
  { parent, template, title, name, status }: NewPage,
): Promise<PageRecord> {
  const usable = [...writer.db.site.templates.values()].flatMap((each) =>
    each.regionKey ? [] : each.name,
  )
  const body = new Place()
  if (!usable.includes(template))
    body.at('template').report(`Unknown template ${quote(template)}: ${oneOf(usable)}`)
  refuseAny(body.faults)
  return addBelow(writer, parent, name || title, { template, title, fields: {} }, status)
}

/** An unpublished copy of a page's latest content, without its children. Every item gets a new id. */
export async function duplicatePage(
  writer: Writer,
  id: number,
  given: string | undefined,
): Promise<PageRecord> {
  const { page, draft } = await readWork(writer.db, id)
  const { template, title, fields } = draft?.content ?? contentOf(page)
  const copied = Object.entries(fields).map(([name, value]) => {
    const items = storedItems(value).map((item) => ({
      ...item,
      id: crypto.randomUUID().slice(-12),
    }))
    return [name, items.length > 0 ? items : value]
  })
  const content = { template, title: given ?? title, fields: Object.fromEntries(copied) }
  return addBelow(writer, parentKey(page.key) ?? '/', content.title, content, 'unpublished')
}
