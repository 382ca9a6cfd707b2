import { type PageRecord, storedFields } from '../content/record.ts'
import { refuseAny } from '../refusal.ts'
import {
  type Fields,
  referencedIds,
  referencesIn,
  relinkFields,
  targetKey,
} from '../schema/field.ts'
import type { PageInput } from '../schema/page-input.ts'
import { type Manner, Place, type Steps } from '../schema/place.ts'
import { own, type Stored, sameJson } from '../schema/values.ts'
import { parentKey } from '../url/path.ts'
import type { Database } from './database.ts'
import type { Upcoming } from './imports.ts'
import {
  checkDocument,
  checkId,
  checkImages,
  checkReferences,
  checkSize,
  checkTree,
  HIGHEST_GIVEN_ID,
} from './plan-checks.ts'
import {
  type PageStub,
  readByIds,
  readGraves,
  readPages,
  readTargets,
  trashedAmong,
} from './read-pages.ts'
import { planRelocation, type Relocation } from './relocation.ts'
import type { Precondition } from './transaction.ts'

/** A page to be written, and where it stands in the request. */
export interface Submission {
  input: PageInput
  steps: Steps
  /** By default the writer's. */
  author?: string
}

/** A page that has passed every check, its references still as they were written. */
export interface PlannedPage extends Submission {
  previous: PageRecord | undefined
  /** The last revision at its key, or 0. */
  lastRev: number
  fields: Stored
}

export interface Plan {
  pages: PlannedPage[]
  /** The stored pages that these hang from or point at, by key and by id. */
  known: Map<string | number, PageStub>
  /** Whether the pages are a backup's, and so are known by their ids. */
  isBackup: boolean
  /** Where a backup's pages are not at their paths. */
  relocation: Relocation | undefined
}

/** An import keeps the given `modified`, and leaves unchanged pages alone. */
export interface PlanOptions extends Manner {
  precondition?: Precondition
  /** For a dry run: pages that other requests would have written. */
  assumed?: readonly Upcoming[]
  /** Whether a backup is known to be of this site. Otherwise each page has to show that it is the same. */
  isOwnBackup?: boolean
}

/** A backup without the trash has no references to it. A field that lacks nothing else keeps them. */
async function withTrashedTargets(
  db: Database,
  pages: readonly PlannedPage[],
): Promise<PlannedPage[]> {
  const declared = ({ input }: PlannedPage): Fields => db.site.fieldsOf(input.template)
  const held = ({ previous }: PlannedPage): Stored => (previous ? storedFields(previous) : {})
  const trashed = await trashedAmong(
    db,
    pages.flatMap((page) => referencedIds(declared(page), held(page))),
  )
  if (trashed.size === 0) return [...pages]
  return pages.map((page) => {
    const stored = held(page)
    const exported = relinkFields(declared(page), stored, {
      page: ({ target }) => (trashed.has(target) ? null : target),
    })
    const fields = Object.entries(page.fields).map(([name, value]) => [
      name,
      sameJson(value, own(exported, name)) ? stored[name] : value,
    ])
    return { ...page, fields: Object.fromEntries(fields) }
  })
}

/** Checks pages against the site's templates and against what is stored. Writes nothing. */
export async function planPages(
  db: Database,
  submissions: readonly Submission[],
  { precondition, assumed = [], isOwnBackup = false, ...manner }: PlanOptions,
): Promise<Plan> {
  const { site } = db
  const ids = submissions.flatMap(({ input }) => input.id ?? [])
  const keys = submissions.map(({ input }) => input.path)
  const isBackup = manner.verbatim === true && ids.length === submissions.length
  const relocation = isBackup
    ? await planRelocation(
        db,
        submissions.map(({ input }) => input),
        assumed,
        isOwnBackup,
      )
    : undefined
  const [existing, graves, stubs, trashed] = await Promise.all([
    isBackup ? readByIds(db, ids) : readPages(db, keys),
    readGraves(db, keys),
    readTargets(db, [
      ...keys,
      ...keys.flatMap((key) => parentKey(key) ?? []),
      ...ids,
      ...assumed.map(({ path }) => path),
    ]),
    trashedAmong(db, ids),
  ])
  const pathsById = new Map(submissions.map(({ input }) => [input.id, input.path]))
  const stored = new Map(
    existing.map((record) => {
      const key = relocation?.found.has(record.id)
        ? (pathsById.get(record.id) as string)
        : record.key
      return [key, { ...record, key }]
    }),
  )
  const buried = new Map(graves.map(({ key, rev }) => [key, rev]))
  const known: Plan['known'] = new Map()
  const learn = (found: readonly PageStub[]): void => {
    for (const stub of found) known.set(stub.key, stub).set(stub.id, stub)
  }
  learn(stubs)
  learn(
    assumed
      .filter(({ path, id }) => (isBackup && id) || known.get(path)?.isPromised !== 0)
      .map(({ path, id }, index) => ({
        key: path,
        id: id ?? -HIGHEST_GIVEN_ID - index,
        nextSort: 0,
        isPromised: 0,
      })),
  )

  const body = new Place([], [], manner)
  const pages = submissions.map((submission) => {
    const previous = stored.get(submission.input.path)
    precondition?.(previous, submission.input.path)
    return {
      ...submission,
      previous,
      lastRev:
        previous?.rev ??
        Math.max(
          buried.get(submission.input.path) ?? 0,
          relocation?.found.get(submission.input.id ?? 0)?.rev ?? 0,
        ),
      fields: checkDocument(site, submission.input, previous, body.at(...submission.steps)),
    }
  })
  checkTree(pages, known, body)
  refuseAny(body.faults)
  refuseAny(
    pages.flatMap((page) => checkSize(page, manner)),
    413,
  )
  refuseAny(
    pages.flatMap((page) =>
      relocation?.found.has(page.input.id ?? 0) ? [] : checkId(page, known, trashed, manner),
    ),
    409,
  )
  if (manner.verbatim)
    return {
      pages: isBackup ? await withTrashedTargets(db, pages) : pages,
      known,
      isBackup,
      relocation,
    }

  const targets = pages.flatMap(({ input, fields }) =>
    referencesIn(site.fieldsOf(input.template), fields).map(({ target }) => targetKey(target)),
  )
  const missing = [...new Set(targets)].filter((target) => !known.has(target))
  const [found, inTrash] = await Promise.all([readTargets(db, missing), trashedAmong(db, missing)])
  learn(found)
  checkReferences(site, pages, known, inTrash, body)
  // An import may come before its images do.
  if (!manner.importing && !manner.lenient) await checkImages(db, pages, body)
  refuseAny(body.faults)
  return { pages, known, isBackup, relocation }
}
