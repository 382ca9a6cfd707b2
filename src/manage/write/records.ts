/** Turns a plan's pages into the records that are stored. */

import type { Linker } from '../../core/schema/field.ts'
import { relinkFields } from '../../core/schema/field.ts'
import type { PageRecord } from '../../core/schema/record.ts'
import { splitFields, storedFields } from '../../core/schema/record.ts'
import { keyOf, parentKey } from '../../core/url/path.ts'
import { sameJson } from '../../core/utils/json.ts'
import type { Plan } from './plan.ts'
import type { PlannedPage, PlannedWrite } from './planned-page.ts'

type Ids = ReadonlyMap<string, number>

const idOf = ({ known }: Plan, { input }: PlannedPage): number | undefined =>
  input.id ?? known.get(input.path)?.id

export const withoutIds = (plan: Plan): PlannedPage[] =>
  plan.pages.filter((page) => idOf(plan, page) === undefined)

/** By key. Without a `firstId`, new pages get negative ones. */
function idsOf(plan: Plan, firstId?: number): Ids {
  const ids = new Map<string, number>()
  for (const { key, id } of plan.known.values()) ids.set(key, id)
  let next = firstId ?? -withoutIds(plan).length
  for (const page of plan.pages) ids.set(page.input.path, idOf(plan, page) ?? next++)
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

function toWrites(plan: Plan, ids: Ids, linker: Linker): PlannedWrite[] {
  const { db, author } = plan.writer
  const nextSort = sortCounter(plan)
  const now = Date.now()
  return plan.pages.map((page) => {
    const { input, previous } = page
    const { path: key, template, title, status } = input
    const declared = db.site.fieldsOf(template)
    const linked = relinkFields(declared, page.fields, linker)
    const isSameContent =
      previous !== undefined &&
      sameJson(
        [template, title, status, linked],
        [previous.template, previous.title, previous.status, storedFields(previous)],
      )
    const created = input.created ?? previous?.created ?? now
    // A page that arrives with a history of its own was published as it was created.
    const firstPublished = status === 'unpublished' ? null : previous ? now : created
    const access = input.access ?? previous?.access ?? []
    // A `translationOf` that is given is for `reconcileSets`.
    const translationOf = previous?.translationOf ?? null
    const { outdatedSince = previous?.outdatedSince } = input
    const record: PageRecord = {
      id: ids.get(key) as number,
      parentId: ids.get(parentKey(key) ?? '') ?? null,
      key,
      template,
      title,
      status,
      access,
      concealed: access.length > 0 && (input.concealed ?? previous?.concealed === true),
      sort: nextSort(page),
      rev: page.lastRev + 1,
      created,
      // It is the sitemap's lastmod, so a save that changes nothing must not move it.
      modified: page.modified ?? (isSameContent ? previous.modified : now),
      published: input.published ?? previous?.published ?? firstPublished,
      translationOf,
      outdatedSince: (translationOf && outdatedSince) || 0,
      childCount: previous?.childCount ?? 0,
      ...splitFields(declared, linked),
    }
    return { page, record, previous, author: page.author ?? author, isSameContent }
  })
}

/** References by path become references by id. */
export function buildRecords(plan: Plan, firstId?: number): void {
  const ids = idsOf(plan, firstId)
  plan.writes = toWrites(plan, ids, {
    page: ({ target }) =>
      typeof target === 'number' ? target : (ids.get(keyOf(target)) ?? target),
  })
}

/** For pages that were stored once: their references, links to originals and dates are taken as given. */
export function buildStoredRecords(plan: Plan): void {
  plan.writes = toWrites(plan, idsOf(plan), {})
  for (const { page, record, previous } of plan.writes) {
    const {
      published,
      translationOf = previous?.translationOf,
      outdatedSince = previous?.outdatedSince,
    } = page.input
    record.translationOf = Number(translationOf) || null
    record.outdatedSince = (record.translationOf && outdatedSince) || 0
    if (published === null && previous)
      record.published = record.status === 'unpublished' ? null : Date.now()
  }
}
