import { storedItems } from '../content/flex.ts'
import { type PageRecord, storedFields } from '../content/record.ts'
import { relinkFields } from '../schema/field.ts'
import type { Site } from '../schema/site.ts'
import { own, type Stored, sameJson } from '../schema/values.ts'
import { sql } from '../sql.ts'
import { keyOf, parentKey } from '../url/path.ts'
import { changeOf } from './change.ts'
import { commit, type Writer } from './change-log.ts'
import { checkTargets } from './check-targets.ts'
import type { Database } from './database.ts'
import { type PageWrite, pageStatements } from './page-statements.ts'
import {
  type Plan,
  type PlannedPage,
  planPages,
  type SaveOptions,
  type Submission,
} from './plan-pages.ts'
import { type Belief, stillTrue, untilSettled } from './transaction.ts'

/** Validates and writes pages, all or none. Gives those that were written. */
export const savePages = (
  writer: Writer,
  site: Site,
  submissions: readonly Submission[],
  options: SaveOptions,
): Promise<PageWrite[]> => untilSettled(() => saveOnce(writer, site, submissions, options))

export async function saveOnce(
  writer: Writer,
  site: Site,
  submissions: readonly Submission[],
  options: SaveOptions,
): Promise<PageWrite[]> {
  const { db } = writer
  const { importing = false } = options
  const plan = await planPages(db, site, submissions, options)
  const unnumbered = plan.pages.filter(({ input, previous }) => !previous && !input.id)
  const recordsFrom = (firstId: number): PageRecord[] => {
    const ids = new Map([
      ...Array.from(plan.known.values(), ({ key, id }) => [key, id] as const),
      ...plan.pages.map(
        ({ input, previous }) => [input.path, previous?.id ?? input.id ?? 0] as const,
      ),
      ...unnumbered.map(({ input }, index) => [input.path, firstId + index] as const),
    ])
    const nextSort = sortCounter(plan)
    return plan.pages.map((page) => toRecord(site, page, ids, nextSort, importing))
  }

  // New pages have negative ids until the last check has passed, so that a refusal uses none up.
  const provisional = recordsFrom(-unnumbered.length)
  await checkTargets(db, site, plan, provisional)
  const records =
    unnumbered.length > 0 ? recordsFrom(await takeIds(db, plan, unnumbered.length)) : provisional
  const writes = records
    .map((record, index) => ({ record, previous: plan.pages[index]?.previous }))
    .filter(
      ({ previous, record }) =>
        !importing || !sameJson(record, previous && { ...previous, rev: record.rev }),
    )
  if (writes.length === 0) return writes
  const change = changeOf(writes.map(({ previous, record }) => [previous, record]))
  await commit(writer, change, [stillTrue(beliefs(plan)), ...pageStatements(site, writes)])
  return writes
}

/** Gives the first of `count` ids. They come from a counter, so none is ever used twice. */
async function takeIds(db: Database, { pages }: Plan, count: number): Promise<number> {
  const highestGiven = Math.max(...pages.map(({ input }) => input.id ?? 0))
  const [[counter]] = await db.write([
    sql<{ value: number }>`
      UPDATE counters SET value = max(value, ${highestGiven}) + ${count}
      WHERE name = 'page_id' RETURNING value`,
  ])
  return (counter?.value as number) - count + 1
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
  const declared = site.fieldsOf(template)
  const linked = relinkFields(declared, page.fields, {
    page: ({ target }) =>
      typeof target === 'number' ? target : (ids.get(keyOf(target)) ?? target),
  })
  const fields: Stored = {}
  const blocks: Stored = {}
  for (const [name, value] of Object.entries(linked)) {
    const isBlocks =
      storedItems(value).length > 0 && (own(declared, name)?.type ?? 'flex') === 'flex'
    if (isBlocks) blocks[name] = value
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
    rev: Math.max(page.lastRev + 1, (importing && !previous && input.rev) || 0),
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
