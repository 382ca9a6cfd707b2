import { storedItems } from '../content/flex.ts'
import { type PageRecord, storedFields } from '../content/record.ts'
import { limits, megabytes } from '../limits.ts'
import { type Fault, refuseAny } from '../refusal.ts'
import { checkFields, referencesIn, relinkFields } from '../schema/field.ts'
import type { PageInput } from '../schema/page-input.ts'
import { oneOf, Place, quote, type Steps } from '../schema/place.ts'
import type { Site } from '../schema/site.ts'
import { byteLength, type Stored } from '../schema/values.ts'
import { keyOf, parentKey, pathOf } from '../url/path.ts'
import type { Database } from './database.ts'
import { readMedia } from './media.ts'
import { type PageStub, readGraves, readPages, readStubs } from './read-pages.ts'
import type { Precondition } from './transaction.ts'

/** A page to be written, and where it stands in the request. */
export interface Submission {
  input: PageInput
  steps: Steps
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
}

export interface SaveOptions {
  /** An import keeps the given `modified`, and leaves unchanged pages alone. */
  importing?: boolean
  precondition?: Precondition
}

export const targetKey = (target: string | number): string | number =>
  typeof target === 'string' ? keyOf(target) : target

/** Checks pages against the site's templates and against what is stored. Writes nothing. */
export async function planPages(
  db: Database,
  site: Site,
  submissions: readonly Submission[],
  { importing = false, precondition }: SaveOptions,
): Promise<Plan> {
  const keys = submissions.map(({ input }) => input.path)
  const [existing, graves, stubs] = await Promise.all([
    readPages(db, keys),
    readGraves(db, keys),
    readStubs(
      db,
      keys.flatMap((key) => parentKey(key) ?? []),
      submissions.flatMap(({ input }) => input.id ?? []),
    ),
  ])
  const stored = new Map(existing.map((record) => [record.key, record]))
  const buried = new Map(graves.map(({ key, rev }) => [key, rev]))
  const known: Plan['known'] = new Map()
  const learn = (found: readonly PageStub[]): void => {
    for (const stub of found) known.set(stub.key, stub).set(stub.id, stub)
  }
  learn(stubs)

  const body = new Place([], [], importing)
  const pages = submissions.map((submission) => {
    const previous = stored.get(submission.input.path)
    precondition?.(previous)
    return {
      ...submission,
      previous,
      lastRev: previous?.rev ?? buried.get(submission.input.path) ?? 0,
      fields: checkDocument(site, submission.input, previous, body.at(...submission.steps)),
    }
  })
  checkTree(pages, known, body)
  refuseAny(body.faults)
  refuseAny(pages.flatMap(checkSize), 413)
  refuseAny(
    pages.flatMap((page) => checkId(page, known)),
    409,
  )

  const targets = pages.flatMap(({ input, fields }) =>
    referencesIn(site.fieldsOf(input.template), fields).map(({ target }) => targetKey(target)),
  )
  const missing = [...new Set(targets)].filter((target) => !known.has(target))
  learn(
    await readStubs(
      db,
      missing.filter((each) => typeof each === 'string'),
      missing.filter((each) => typeof each === 'number'),
    ),
  )
  checkReferences(site, pages, known, body)
  // An import may come before its images do.
  if (!importing) await checkImages(db, pages, body)
  refuseAny(body.faults)
  return { pages, known }
}

function checkDocument(
  site: Site,
  input: PageInput,
  previous: PageRecord | undefined,
  place: Place,
): Stored {
  const template = site.templates.get(input.template)
  if (!template) {
    place
      .at('template')
      .report(`Unknown template ${quote(input.template)}: ${oneOf(site.templates.keys())}`)
    return {}
  }
  if (template.regionKey && template.regionKey !== input.path) {
    place
      .at('path')
      .report(
        `A page with the template ${quote(template.name)} is a region: expected ${template.regionKey}`,
      )
  }
  const before = previous?.template === input.template ? storedFields(previous) : undefined
  return checkFields(template.fields, input.fields, before, place.at('fields'))
}

function checkTree(pages: readonly PlannedPage[], known: Plan['known'], body: Place): void {
  const keys = new Set(pages.map(({ input }) => input.path))
  const seen = new Set<string | number>()
  for (const { input, steps } of pages) {
    const place = body.at(...steps)
    const parent = parentKey(input.path)
    if (parent && !keys.has(parent) && !known.has(parent)) {
      place.at('path').report(`The parent page ${pathOf(parent)} does not exist: create it first`)
    }
    if (seen.has(input.path))
      place.at('path').report(`Two pages have the path ${pathOf(input.path)}`)
    if (input.id && seen.has(input.id)) place.at('id').report(`Two pages have the id ${input.id}`)
    seen.add(input.path).add(input.id ?? input.path)
  }
}

/** What the API adds to a page, which must still fit when it is sent back. */
const ADDED_BYTES = 160
/** Leaves ids enough above any that is given. */
const HIGHEST_GIVEN_ID = 2 ** 40

function checkSize({ input: { path, template, title }, fields, steps }: PlannedPage): Fault[] {
  const place = new Place().at(...steps, 'fields')
  if (
    byteLength(JSON.stringify({ path, template, title, fields })) + ADDED_BYTES >
    limits.documentBytes
  ) {
    place.report(`A page document is at most ${megabytes(limits.documentBytes)}`)
  }
  if (Object.values(fields).flatMap(storedItems).length > limits.items) {
    place.report(`A page has at most ${limits.items} items`)
  }
  return place.faults
}

function checkId(
  { input: { id, path }, previous, steps }: PlannedPage,
  known: Plan['known'],
): Fault[] {
  const place = new Place().at(...steps, 'id')
  const owner = id && known.get(id)
  if (owner && owner.key !== path) {
    place.report(`The id ${id} belongs to ${pathOf(owner.key)}: leave it out to make a new page`)
  } else if (id && previous && previous.id !== id) {
    place.report(`${pathOf(path)} has the id ${previous.id}: expected that, or no id`)
  } else if (id && !previous && id > HIGHEST_GIVEN_ID) {
    place.report(`Expected an id of at most ${HIGHEST_GIVEN_ID}`)
  }
  return place.faults
}

function checkReferences(
  site: Site,
  pages: readonly PlannedPage[],
  known: Plan['known'],
  body: Place,
): void {
  const submitted = new Set(pages.flatMap(({ input }) => [input.path, input.id]))
  for (const { input, fields, steps, previous } of pages) {
    const declared = site.fieldsOf(input.template)
    const held = new Set(
      previous && referencesIn(declared, storedFields(previous)).map(({ target }) => target),
    )
    for (const reference of referencesIn(declared, fields)) {
      const target = targetKey(reference.target)
      if (known.has(target) || submitted.has(target) || held.has(target)) continue
      const kind = typeof target === 'number' ? 'id' : 'path'
      body
        .at(...steps, 'fields', ...reference.steps)
        .report(`No page has the ${kind} ${reference.target}`)
    }
  }
}

async function checkImages(
  db: Database,
  pages: readonly PlannedPage[],
  body: Place,
): Promise<void> {
  const added: [id: string, place: Place][] = []
  for (const { input, fields, steps, previous } of pages) {
    const declared = db.site.fieldsOf(input.template)
    const held = new Set<string>()
    if (previous) relinkFields(declared, storedFields(previous), { image: (id) => held.add(id) })
    relinkFields(declared, fields, {
      image: (id, way) => held.has(id) || added.push([id, body.at(...steps, 'fields', ...way)]),
    })
  }
  const uploaded = new Set(
    (
      await readMedia(
        db,
        added.map(([id]) => id),
      )
    ).map(({ id }) => id),
  )
  for (const [id, place] of added)
    if (!uploaded.has(id)) place.report(`No image has the id ${id}: upload it first`)
}
