import {
  type Fields,
  referencedIds,
  referencesIn,
  relinkFields,
  targetKey,
} from '../../core/schema/field.ts'
import type { PageInput } from '../../core/schema/page-input.ts'
import { type PageRecord, storedFields } from '../../core/schema/record.ts'
import { Validation, type ValidationOptions, type ValuePath } from '../../core/schema/validation.ts'
import { parentKey } from '../../core/url/path.ts'
import type { Issue } from '../../core/utils/errors.ts'
import { refuseAny } from '../../core/utils/errors.ts'
import { own, type Stored, sameJson } from '../../core/utils/json.ts'
import type { Database } from '../../db/database.ts'
import type { Precondition } from '../../db/transaction.ts'
import { type PageStub, readTargets } from '../../serve/reads/page-stubs.ts'
import { readByIds, readPages } from '../../serve/reads/read-pages.ts'
import type { BackupOrigin } from '../backup/page-identity.ts'
import { planRelocation, type Relocation } from '../backup/relocation.ts'
import type { Upcoming } from '../imports/imports.ts'
import { findTrashed, readTombstones } from '../reads/read-pages.ts'
import {
  checkDocument,
  checkId,
  checkImages,
  checkReferences,
  checkSize,
  checkTree,
  HIGHEST_GIVEN_ID,
} from './check-documents.ts'
import { checkPlacement } from './check-placement.ts'
import { nameFiles } from './name-files.ts'
import { restrictConcealed } from './restrict-concealed.ts'

/** A page to be written, and where it stands in the request. */
export interface Submission {
  input: PageInput
  steps: ValuePath
  /** By default the writer's. */
  author?: string
}

/** A page that has passed every check, its references still as they were written. */
export interface PlannedPage extends Submission {
  previous: PageRecord | undefined
  /** The last revision at its key, or 0. */
  lastRev: number
  fields: Stored
  /** What was changed in its values on the way in. */
  notes: Issue[]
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
export interface PlanOptions extends ValidationOptions {
  precondition?: Precondition
  /** For a dry run: pages that other requests would have written. */
  assumed?: readonly Upcoming[]
  /** For a backup's pages. */
  origin?: BackupOrigin
}

/** A backup without the trash has no references to it. A field that lacks nothing else keeps them. */
async function withTrashedTargets(
  db: Database,
  pages: readonly PlannedPage[],
): Promise<PlannedPage[]> {
  const declared = ({ input }: PlannedPage): Fields => db.site.fieldsOf(input.template)
  const held = ({ previous }: PlannedPage): Stored => (previous ? storedFields(previous) : {})
  const trashed = await findTrashed(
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
  { precondition, assumed = [], origin = { isOwn: false }, ...options }: PlanOptions,
): Promise<Plan> {
  const { site } = db
  const ids = submissions.flatMap(({ input }) => input.id ?? [])
  const keys = submissions.map(({ input }) => input.path)
  const isBackup = options.verbatim === true && ids.length === submissions.length
  const relocation = isBackup ? await planRelocation(db, submissions, assumed, origin) : undefined
  const [existing, tombstones, stubs, trashed] = await Promise.all([
    isBackup ? readByIds(db, ids) : readPages(db, keys),
    readTombstones(db, keys),
    readTargets(db, [
      ...keys,
      ...keys.flatMap((key) => parentKey(key) ?? []),
      ...ids,
      ...submissions.flatMap(({ input }) => input.translationOf ?? []),
      ...assumed.map(({ path }) => path),
    ]),
    findTrashed(db, ids),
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
  const lastRevs = new Map(tombstones.map(({ key, rev }) => [key, rev]))
  const known: Plan['known'] = new Map()
  const learn = (found: readonly PageStub[]): void => {
    for (const stub of found) known.set(stub.key, stub).set(stub.id, stub)
  }
  learn(stubs)
  learn(
    assumed
      .filter(({ path, id }) => (isBackup && id) || known.get(path)?.isReserved !== 0)
      .map(({ path, id, template = null }, index) => ({
        key: path,
        template,
        id: id ?? -HIGHEST_GIVEN_ID - index,
        nextSort: 0,
        isReserved: 0,
      })),
  )

  const body = new Validation([], [], options)
  const pages = submissions.map((submission) => {
    const previous = stored.get(submission.input.path)
    precondition?.(previous, submission.input.path)
    const notes: Issue[] = []
    const validation = new Validation(body.faults, submission.steps, { ...options, notes })
    return {
      ...submission,
      previous,
      notes,
      lastRev:
        previous?.rev ??
        Math.max(
          lastRevs.get(submission.input.path) ?? 0,
          relocation?.found.get(submission.input.id ?? 0)?.rev ?? 0,
        ),
      fields: checkDocument(site, submission.input, previous, validation),
    }
  })
  checkTree(pages, known, body)
  // What was stored once comes back as it was.
  if (!options.verbatim) {
    await Promise.all([checkPlacement(db, pages, known, body), restrictConcealed(db, pages, body)])
  }
  refuseAny(body.faults)
  refuseAny(
    pages.flatMap((page) => checkSize(page, options)),
    413,
  )
  refuseAny(
    pages.flatMap((page) =>
      relocation?.found.has(page.input.id ?? 0) ? [] : checkId(page, known, trashed, options),
    ),
    409,
  )
  if (options.verbatim)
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
  const [found, inTrash] = await Promise.all([readTargets(db, missing), findTrashed(db, missing)])
  learn(found)
  checkReferences(site, pages, known, inTrash, body)
  // An import may come before its images do.
  if (!options.importing && !options.lenient) await checkImages(db, pages, body)
  refuseAny(body.faults)
  await nameFiles(db, pages)
  return { pages, known, isBackup, relocation }
}
