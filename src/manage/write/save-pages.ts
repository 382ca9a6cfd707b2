import type { Content } from '../../core/protocol/pages.ts'
import { referencedIds, relinkFields } from '../../core/schema/field.ts'
import { changesAccess } from '../../core/schema/protection.ts'
import { contentOf, type PageRecord, splitFields, storedFields } from '../../core/schema/record.ts'
import type { Site } from '../../core/schema/site.ts'
import type { ValidationOptions } from '../../core/schema/validation.ts'
import { keyOf, parentKey } from '../../core/url/path.ts'
import { HttpError } from '../../core/utils/errors.ts'
import { sameJson } from '../../core/utils/json.ts'
import type { Sql } from '../../core/utils/sql.ts'
import { changeOf, NO_CHANGE } from '../../db/change.ts'
import { commit, type WriteContext } from '../../db/change-log.ts'
import { changeRows, type Transition } from '../../db/page-changes.ts'
import { assertUnchanged, type Expectation, retryOnConflict } from '../../db/transaction.ts'
import { keepProtections, keptBy, type LiftedRestrictions } from '../backup/lifted-restrictions.ts'
import { uidStatements } from '../backup/page-identity.ts'
import {
  type Relocation,
  rekeyStatements,
  reparentStatements,
  transitionsOf,
} from '../backup/relocation.ts'
import { planCascade } from '../translations/cascade.ts'
import { restrictTranslations } from '../translations/translation-access.ts'
import type { Member } from '../translations/translation-sets.ts'
import { markOutdated, readSets, reconcileSets } from '../translations/translation-sets.ts'
import { HIGHEST_GIVEN_ID } from './check-documents.ts'
import { checkTargets } from './check-targets.ts'
import { type PageWrite, pageStatements, reserveIds, takeIds } from './page-statements.ts'
import {
  type Plan,
  type PlannedPage,
  type PlanOptions,
  planPages,
  type Submission,
} from './plan.ts'

/** What restoring a backup does besides writing its pages. */
export interface Restore {
  relocation?: Relocation
  openings?: LiftedRestrictions
}

export interface SaveOptions extends PlanOptions {
  /** Gives what would be written, and writes nothing. */
  dryRun?: boolean
  /** The caller takes the change into the pages' drafts and schedules, which so go on. */
  carriesDrafts?: boolean
  /** Further statements for the same batch. They run even if no page has changed. */
  also?(writes: readonly PageWrite[], all: readonly PageWrite[]): Sql[]
  /** Hears what would be written, in a dry run too. Gives statements that run just before the pages are. */
  first?(writes: readonly PageWrite[], restore: Restore): Sql[]
}

/** Validates and writes pages, all or none. Gives those that were written. */
export const savePages = (
  writer: WriteContext,
  submissions: readonly Submission[],
  options: SaveOptions,
): Promise<PageWrite[]> => retryOnConflict(() => saveOnce(writer, submissions, options))

export async function saveOnce(
  writer: WriteContext,
  submissions: readonly Submission[],
  { dryRun, carriesDrafts, also, first, ...options }: SaveOptions,
): Promise<PageWrite[]> {
  const { db } = writer
  const { site } = db
  const { importing = false, lenient } = options
  const plan = await planPages(db, submissions, options)
  const sets = await readSets(db, plan)
  const idOf = ({ input }: PlannedPage): number | undefined =>
    input.id ?? plan.known.get(input.path)?.id
  const unnumbered = plan.pages.filter((page) => idOf(page) === undefined)
  const recordsFrom = (firstId: number): PageRecord[] => {
    const ids = new Map([
      ...Array.from(plan.known.values(), ({ key, id }) => [key, id] as const),
      ...plan.pages.map((page) => [page.input.path, idOf(page) ?? 0] as const),
      ...unnumbered.map(({ input }, index) => [input.path, firstId + index] as const),
    ])
    const nextSort = sortCounter(plan)
    return plan.pages.map((page) => toRecord(site, page, ids, nextSort, options))
  }

  // New pages have negative ids until the last check has passed, so that a refusal uses none up.
  const provisional = recordsFrom(-unnumbered.length)

  const settle = (pages: PageRecord[]): Member[] =>
    sets ? reconcileSets(site, sets, plan, pages, options) : []
  let [records, members] = [provisional, settle(provisional)]
  if (!lenient) await checkTargets(db, plan, provisional)
  if (unnumbered.length > 0 && !dryRun) {
    const highestGiven = Math.max(...plan.pages.map(({ input }) => input.id ?? 0))
    records = recordsFrom(await takeIds(db, unnumbered.length, highestGiven))
    members = settle(records)
  }
  if (sets && !options.verbatim) await restrictTranslations(db, plan, records)
  const openings = plan.isBackup ? await keepProtections(db, plan, records) : undefined
  const all = plan.pages.map(({ previous, author = writer.author }, index) => ({
    record: records[index] as PageRecord,
    previous,
    author,
    carriesDrafts,
  }))
  for (const [index, { notes }] of plan.pages.entries())
    if (notes.length > 0)
      writer.notes?.set(records[index]?.key as string, [
        ...new Map(notes.map((note) => [JSON.stringify(note), note])).values(),
      ])
  const { relocation } = plan
  const moved = new Set(relocation?.moves.map(({ id }) => id))
  const writes = all.filter(
    ({ previous, record }) =>
      !importing ||
      moved.has(record.id) ||
      !sameJson(record, previous && { ...previous, rev: record.rev }),
  )
  const transitions = (some: readonly PageWrite[]): Transition[] =>
    relocation
      ? transitionsOf(some, relocation)
      : some.map(({ previous, record }) => [previous, record])
  await writer.assess?.([...transitions(writes), ...(await keptBy(db, openings))])
  const leading = first?.(writes, { relocation, openings }) ?? []
  if (dryRun) return writes
  const guard = assertUnchanged(expectations(plan))
  const further = also?.(writes, all) ?? []
  const others = await planCascade(writer, members)
  const written = [...writes, ...others.writes]
  if (written.length === 0) {
    if (further.length > 0) await commit(writer, NO_CHANGE, [guard, ...further])
    return writes
  }

  const before = [
    guard,
    ...(sets?.guards ?? []),
    ...others.before,
    ...(openings?.statements ?? []),
    ...(relocation ? await rekeyStatements(db, relocation) : []),
    ...leading,
    ...uidStatements(plan, records),
    ...(lenient ? [reserveTargets(site, records.map(contentOf))] : []),
  ]
  const after = [
    ...(relocation ? reparentStatements(site, relocation) : []),
    ...(options.verbatim ? [] : markOutdated(site, writes)),
    ...further,
    ...others.after,
  ]
  const { statements, leavesSlowWork } = pageStatements(site, written, [...before, ...after])
  const change = changeOf(
    written.map(({ previous, record }) => [previous, record]),
    relocation !== undefined ||
      writes.some(({ previous, record }) => changesAccess(site, previous, record)),
  )
  if (relocation) change.pages = () => changeRows(transitions(writes))
  // A site that is made from a backup gets its modules' tables from there, and not from their hooks.
  const listeners = plan.isBackup && !options.origin?.isOwn ? [] : writer.listeners
  await commit({ ...writer, listeners }, { ...change, leavesSlowWork }, [
    ...before,
    ...statements,
    ...after,
  ])
  return writes
}

/** What comes from elsewhere may reference deleted pages. No new page must get their ids. */
export const reserveTargets = (site: Site, contents: readonly Content[]): Sql =>
  reserveIds(
    contents
      .flatMap(({ template, fields }) => referencedIds(site.fieldsOf(template), fields))
      .filter((id) => id <= HIGHEST_GIVEN_ID),
  )

/** Checks come in stages, and each pass gets one stage further. */
const PASSES = 4

/** Saves pages together, leaving out those that are refused. Gives the reason for each of those. */
export async function saveWhatFits<Candidate extends Omit<Submission, 'steps'>>(
  writer: WriteContext,
  candidates: readonly Candidate[],
  optionsFor: (fitting: readonly Candidate[]) => SaveOptions,
): Promise<Map<Candidate, string>> {
  const refused = new Map<Candidate, string>()
  for (let pass = 0; pass < PASSES; pass++) {
    const fitting = candidates.filter((each) => !refused.has(each))
    if (fitting.length === 0) break
    try {
      await saveOnce(
        writer,
        fitting.map((each, index) => ({ ...each, steps: [index] })),
        optionsFor(fitting),
      )
      break
    } catch (error) {
      if (!(error instanceof HttpError) || error.faults.length === 0) throw error
      for (const { path, message } of error.faults.toReversed()) {
        const [index, ...steps] = path.split('.')
        refused.set(fitting[Number(index)] as Candidate, `${steps.join('.')}: ${message}`)
      }
    }
  }
  return refused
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

/** As it is stored, or as a backup has it. Any other `translationOf` is for `settleSets`. */
function linkFor(
  { input, previous }: PlannedPage,
  isSame: boolean | undefined,
  { importing, verbatim }: ValidationOptions,
): Pick<PageRecord, 'translationOf' | 'outdatedSince'> {
  // What a backup leaves out was not there. An undo, whose pages have no ids, leaves out what is to stay.
  const kept = verbatim && input.id ? undefined : previous
  const translationOf =
    verbatim && input.translationOf !== undefined
      ? Number(input.translationOf)
      : kept?.translationOf
  // A file has no way to say that it has caught up, other than by changing.
  const hasCaughtUp = importing && !verbatim && !isSame
  const { outdatedSince = hasCaughtUp ? 0 : kept?.outdatedSince } = input
  return {
    translationOf: translationOf || null,
    outdatedSince: (translationOf && outdatedSince) || 0,
  }
}

function toRecord(
  site: Site,
  page: PlannedPage,
  ids: ReadonlyMap<string, number>,
  nextSort: (page: PlannedPage) => number,
  { importing, verbatim }: ValidationOptions,
): PageRecord {
  const { input, previous } = page
  const { path: key, template, title } = input
  const declared = site.fieldsOf(template)
  const linked = relinkFields(declared, page.fields, {
    page: ({ target }) =>
      typeof target === 'number' || verbatim ? target : (ids.get(keyOf(target)) ?? target),
  })
  const now = Date.now()
  const isRegion = site.templates.get(template)?.regionKey !== undefined
  const status = isRegion && input.status === 'published' && !verbatim ? 'hidden' : input.status
  // `modified` is the sitemap's lastmod, so a save that changes nothing must not move it.
  const isSame =
    previous &&
    sameJson(
      [template, title, status, linked],
      [previous.template, previous.title, previous.status, storedFields(previous)],
    )
  const givenModified = importing || !previous ? input.modified : undefined
  const created = input.created ?? previous?.created ?? now
  // A page that arrives with a history of its own was published as it was created.
  const firstPublished = status === 'unpublished' ? null : previous ? now : created
  const access = input.access ?? previous?.access ?? []
  // What a backup leaves out was not there.
  const wasConcealed = !(verbatim && input.id) && previous?.concealed === true
  const kept = verbatim && input.published === null ? null : previous?.published
  return {
    id: ids.get(key) as number,
    parentId: ids.get(parentKey(key) ?? '') ?? null,
    key,
    template,
    title,
    status,
    access,
    concealed: access.length > 0 && (input.concealed ?? wasConcealed),
    sort: nextSort(page),
    rev: Math.max(page.lastRev + 1, (importing && !previous && input.rev) || 0),
    created,
    modified: givenModified ?? (isSame ? previous.modified : now),
    published: input.published ?? kept ?? firstPublished,
    ...linkFor(page, isSame, { importing, verbatim }),
    childCount: previous?.childCount ?? 0,
    ...splitFields(declared, linked),
  }
}

function expectations({ pages, known, relocation }: Plan): Expectation[] {
  if (relocation) return relocation.expectations
  return pages.flatMap(({ input, previous }): Expectation[] => {
    const parent = known.get(parentKey(input.path) ?? '')
    const own: Expectation = [
      input.path,
      previous?.id ?? null,
      previous?.rev,
      previous?.sort,
      previous?.access,
      previous?.outdatedSince,
      previous?.concealed,
    ]
    return parent && !parent.isReserved && !previous ? [own, [parent.key, parent.id]] : [own]
  })
}
