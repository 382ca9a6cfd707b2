import { storedItems } from '../content/flex.ts'
import { type PageRecord, storedFields } from '../content/record.ts'
import { relinkFields } from '../schema/field.ts'
import type { Site } from '../schema/site.ts'
import { type Stored, sameJson } from '../schema/values.ts'
import { parentKey } from '../url/path.ts'
import { changeOf } from './change.ts'
import { commit, type Writer } from './change-log.ts'
import type { Database } from './database.ts'
import { type PageWrite, pageStatements } from './page-statements.ts'
import { type Plan, type PlannedPage, planPages, type Submission, targetKey } from './plan-pages.ts'
import { sql } from './sql.ts'
import { type Belief, type Precondition, stillTrue, untilSettled } from './transaction.ts'

export interface SaveOptions {
  /** An import keeps the given `modified`, and leaves unchanged pages alone. */
  importing?: boolean
  precondition?: Precondition
}

/** Validates and writes pages, all or none. Gives those that were written. */
export function savePages(
  writer: Writer,
  site: Site,
  submissions: readonly Submission[],
  { importing = false, precondition = () => {} }: SaveOptions,
): Promise<PageWrite[]> {
  const { db } = writer
  return untilSettled(async () => {
    const plan = await planPages(db, site, submissions, precondition)
    const ids = await assignIds(db, plan)
    const nextSort = sortCounter(plan)
    const writes = plan.pages
      .map((page) => ({
        previous: page.previous,
        record: toRecord(site, page, ids, nextSort, importing),
      }))
      .filter(
        ({ previous, record }) =>
          !importing || !sameJson(record, previous && { ...previous, rev: record.rev }),
      )
    if (writes.length === 0) return writes
    const change = changeOf(writes.map(({ previous, record }) => [previous, record]))
    await commit(writer, change, [stillTrue(beliefs(plan)), ...pageStatements(site, writes)])
    return writes
  })
}

/** The id for every key in the plan. New ids come from a counter, so none is ever used twice. */
async function assignIds(db: Database, { pages, known }: Plan): Promise<Map<string, number>> {
  const ids = new Map(Array.from(known.values(), ({ key, id }) => [key, id]))
  const unnumbered: string[] = []
  for (const { input, previous } of pages) {
    const id = previous?.id ?? input.id
    if (id) ids.set(input.path, id)
    else unnumbered.push(input.path)
  }
  if (unnumbered.length === 0) return ids

  const highestGiven = Math.max(...pages.map(({ input }) => input.id ?? 0))
  const [[counter]] = await db.write([
    sql<{ value: number }>`
      UPDATE counters SET value = max(value, ${highestGiven}) + ${unnumbered.length}
      WHERE name = 'page_id' RETURNING value`,
  ])
  const first = (counter?.value as number) - unnumbered.length + 1
  for (const [index, key] of unnumbered.entries()) ids.set(key, first + index)
  return ids
}

/** New pages go after their siblings, in the order that they were given. */
function sortCounter({ known }: Plan): (page: PlannedPage) => number {
  const next = new Map(Array.from(known.values(), ({ key, nextSort }) => [key, nextSort]))
  return ({ input, previous }) => {
    const parent = parentKey(input.path) ?? ''
    const free = next.get(parent) ?? 0
    const sort = input.sort ?? previous?.sort ?? free
    next.set(parent, Math.max(free, sort + 1))
    return sort
  }
}

function toRecord(
  site: Site,
  page: PlannedPage,
  ids: ReadonlyMap<string, number>,
  nextSort: (page: PlannedPage) => number,
  importing: boolean,
): PageRecord {
  const { input, previous } = page
  const { path: key, template, title } = input
  const linked = relinkFields(site.fieldsOf(template), page.fields, ({ target }) => {
    const found = targetKey(target)
    return typeof found === 'number' ? found : (ids.get(found) as number)
  })
  const fields: Stored = {}
  const blocks: Stored = {}
  for (const [name, value] of Object.entries(linked)) {
    if (storedItems(value).length > 0) blocks[name] = value
    else fields[name] = value
  }

  const now = Date.now()
  const isRegion = site.templates.get(template)?.regionKey !== undefined
  const status = isRegion && input.status === 'published' ? 'hidden' : input.status
  // `modified` is the sitemap's lastmod, so a save that changes nothing must not move it.
  const isSame =
    previous &&
    sameJson(
      [template, title, status, linked],
      [previous.template, previous.title, previous.status, storedFields(previous)],
    )
  const givenModified = importing || !previous ? input.modified : undefined
  return {
    id: ids.get(key) as number,
    parentId: ids.get(parentKey(key) ?? '') ?? null,
    key,
    template,
    title,
    status,
    sort: nextSort(page),
    rev: previous ? previous.rev + 1 : (importing && input.rev) || 1,
    created: input.created ?? previous?.created ?? now,
    modified: givenModified ?? (isSame ? previous.modified : now),
    childCount: previous?.childCount ?? 0,
    fields,
    blocks,
  }
}

function beliefs({ pages, known }: Plan): Belief[] {
  return pages.flatMap(({ input, previous }): Belief[] => {
    const parent = known.get(parentKey(input.path) ?? '')
    const own: Belief = [input.path, previous?.id ?? null, previous?.rev]
    return parent && !previous ? [own, [parent.key, parent.id]] : [own]
  })
}
