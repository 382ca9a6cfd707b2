import { limits, megabytes } from '../../core/config/limits.ts'
import { IMAGE_ID } from '../../core/media/names.ts'
import {
  checkFields,
  imageIds,
  referencesIn,
  relinkFields,
  targetKey,
} from '../../core/schema/field.ts'
import type { PageInput } from '../../core/schema/page-input.ts'
import {
  currentFields,
  stamped,
  templateVersion,
  unstamped,
  VERSION_KEY,
  versionIn,
} from '../../core/schema/page-version.ts'
import { type PageRecord, storedFields } from '../../core/schema/record.ts'
import { sharedNames, sharedValuesOf } from '../../core/schema/shared-fields.ts'
import type { Site } from '../../core/schema/site.ts'
import { storedBlocks } from '../../core/schema/stored-blocks.ts'
import { Validation, type ValidationOptions } from '../../core/schema/validation.ts'
import { parentKey, pathOf } from '../../core/url/path.ts'
import { byteLength } from '../../core/utils/bytes.ts'
import type { Issue } from '../../core/utils/errors.ts'
import { oneOf, quote } from '../../core/utils/errors.ts'
import { isEmpty, nestsDeeperThan, own, type Stored, sameJson } from '../../core/utils/json.ts'
import type { Database } from '../../db/database.ts'
import { readMedia } from '../media/library.ts'
import type { Plan, PlannedPage } from './plan.ts'

/** A mistyped grant would lock everyone out. One that the page holds stays, so that a restriction never turns into none. */
function checkAccess(
  site: Site,
  { access = [] }: PageInput,
  previous: PageRecord | undefined,
  validation: Validation,
): void {
  if (validation.options.lenient) return
  for (const grant of access) {
    if (!site.hasGrant(grant) && !previous?.access.includes(grant))
      validation.report(`Unknown grant ${quote(grant)}: ${oneOf(site.roles)}`)
  }
}

/** Gives the fields to store, upgraded and with their version. */
export function checkDocument(
  site: Site,
  input: PageInput,
  previous: PageRecord | undefined,
  validation: Validation,
): Stored {
  const { template, fields } = input
  const { verbatim, importing } = validation.options
  // An exported page that has no version is from before its template had one. Any other is new.
  const isExported = verbatim || (importing && input.rev !== undefined)
  const isRetyped = !isExported && previous && previous.template !== template
  const given = isRetyped ? undefined : (input.version ?? fields[VERSION_KEY])
  const stored = stamped(
    fields,
    Number(given ?? (isExported ? 1 : templateVersion(site, template))),
  )
  if (verbatim) return stored
  const highest = Math.max(templateVersion(site, template), versionIn(previous?.fields ?? {}))
  // The page would miss the upgrade to that version.
  if (versionIn(stored) > highest && !validation.options.lenient)
    validation.at('version').report(`Expected at most ${highest}, the version of the template`)
  const current = currentFields(site, template, stored)
  return stamped(
    checkValues(site, { ...input, fields: unstamped(current) }, previous, validation),
    versionIn(current),
  )
}

function checkValues(
  site: Site,
  input: PageInput,
  previous: PageRecord | undefined,
  validation: Validation,
): Stored {
  const template = site.templates.get(input.template)
  const before =
    previous?.template === input.template ? unstamped(storedFields(previous)) : undefined
  checkAccess(site, input, previous, validation.at('access'))
  if (nestsDeeperThan(input.fields, limits.valueNesting) && !sameJson(input.fields, before)) {
    validation.at('fields').report(`Expected values nested at most ${limits.valueNesting} deep`)
    return {}
  }
  if (!template) {
    if (validation.options.lenient) return input.fields
    // A page that its template has left behind can still be unpublished, restricted or cleared.
    if (before) return checkFields({}, input.fields, before, validation.at('fields'))
    validation
      .at('template')
      .report(`Unknown template ${quote(input.template)}: ${oneOf(site.templates.keys())}`)
    return {}
  }
  const places = template.regionKey && site.languages.counterparts(template.regionKey)
  if (places && !places.includes(input.path) && !before) {
    validation
      .at('path')
      .report(
        `A page with the template ${quote(template.name)} is a region: expected ${places.join(' or ')}`,
      )
  }
  // A translation that leaves out a shared field keeps the value that all have.
  const isTranslation =
    input.translationOf === undefined ? previous?.translationOf : input.translationOf
  const omitted = isTranslation
    ? sharedNames(site, template.name).filter((name) => own(input.fields, name) === undefined)
    : []
  const declared = Object.fromEntries(
    Object.entries(template.fields).filter(([name]) => !omitted.includes(name)),
  )
  if (
    before &&
    previous?.status === 'unpublished' &&
    input.status !== 'unpublished' &&
    !validation.options.importing
  ) {
    // It may have been created empty, so its stored gaps do not pass.
    for (const [name, { settings }] of Object.entries(declared)) {
      const value = own(input.fields, name)
      const isGap = settings.required && isEmpty(value ?? settings.default)
      if (isGap && sameJson(value, own(before, name)))
        validation.at('fields', name).report('Required')
    }
  }
  const kept = Object.entries(
    previous ? sharedValuesOf(site, previous.template, previous.fields) : {},
  ).filter(([name]) => omitted.includes(name))
  return {
    ...checkFields(declared, input.fields, before, validation.at('fields')),
    ...Object.fromEntries(kept),
  }
}

export function checkTree(
  pages: readonly PlannedPage[],
  known: Plan['known'],
  body: Validation,
): void {
  const keys = new Set(pages.map(({ input }) => input.path))
  const seen = new Set<string | number>()
  for (const { input, steps } of pages) {
    const validation = body.at(...steps)
    const parent = parentKey(input.path)
    if (parent && !keys.has(parent) && known.get(parent)?.isReserved !== 0) {
      validation
        .at('path')
        .report(`The parent page ${pathOf(parent)} does not exist: create it first`)
    }
    if (seen.has(input.path))
      validation.at('path').report(`Two pages have the path ${pathOf(input.path)}`)
    if (input.id && seen.has(input.id))
      validation.at('id').report(`Two pages have the id ${input.id}`)
    seen.add(input.path).add(input.id ?? input.path)
  }
}

/** What the API adds to a page, which must still fit when it is sent back. */
const ADDED_BYTES = 210
/** Leaves ids enough above any that is given. */
export const HIGHEST_GIVEN_ID = 2 ** 40

/** What a row of D1 holds. A stored page may have grown past the limit as its blocks were upgraded. */
const ROW_BYTES = 1_800_000

export function checkSize(
  { input, previous, fields, steps }: PlannedPage,
  { verbatim }: ValidationOptions,
): Issue[] {
  const { path, template, title, access = previous?.access } = input
  const validation = new Validation().at(...steps, 'fields')
  const bytes =
    byteLength(JSON.stringify({ path, template, title, fields })) +
    (access?.length ? byteLength(JSON.stringify(access)) : 0)
  const isStored = verbatim || (previous && sameJson(fields, storedFields(previous)))
  if (bytes + ADDED_BYTES > (isStored ? ROW_BYTES : limits.documentBytes)) {
    validation.report(`A page document is at most ${megabytes(limits.documentBytes)}`)
  }
  if (!isStored && Object.values(fields).flatMap(storedBlocks).length > limits.items) {
    validation.report(`A page has at most ${limits.items} items`)
  }
  return validation.faults
}

export function checkId(
  { input: { id, path }, previous, steps }: PlannedPage,
  known: Plan['known'],
  trashed: ReadonlySet<unknown>,
  { verbatim }: ValidationOptions,
): Issue[] {
  const validation = new Validation().at(...steps, 'id')
  const owner = id && known.get(id)
  if (owner && owner.key !== path) {
    validation.report(
      `The id ${id} belongs to ${pathOf(owner.key)}: leave it out to make a new page`,
    )
  } else if (id && previous && previous.id !== id) {
    validation.report(`${pathOf(path)} has the id ${previous.id}: expected that, or no id`)
  } else if (trashed.has(id)) {
    validation.report(`The page with the id ${id} is in the trash: restore it, or delete it there`)
  } else if (id && !previous && !verbatim && id > HIGHEST_GIVEN_ID) {
    validation.report(`Expected an id of at most ${HIGHEST_GIVEN_ID}`)
  }
  return validation.faults
}

export function checkReferences(
  site: Site,
  pages: readonly PlannedPage[],
  known: Plan['known'],
  trashed: ReadonlySet<unknown>,
  body: Validation,
): void {
  const submitted = new Set(pages.flatMap(({ input }) => [input.path, input.id]))
  for (const { input, fields, steps, previous } of pages) {
    const declared = site.fieldsOf(input.template)
    const held = new Set(
      previous &&
        referencesIn(declared, storedFields(previous)).map(({ target }) => targetKey(target)),
    )
    for (const reference of referencesIn(declared, fields)) {
      const target = targetKey(reference.target)
      if (known.has(target) || submitted.has(target) || held.has(target) || trashed.has(target))
        continue
      if (body.options.lenient && typeof target === 'number') continue
      const kind = typeof target === 'number' ? 'id' : 'path'
      body
        .at(...steps, 'fields', ...reference.steps)
        .report(`No page has the ${kind} ${reference.target}`)
    }
  }
}

export async function checkImages(
  db: Database,
  pages: readonly PlannedPage[],
  body: Validation,
): Promise<void> {
  const added: [id: string, validation: Validation][] = []
  for (const { input, fields, steps, previous } of pages) {
    const declared = db.site.fieldsOf(input.template)
    const held = new Set(previous && imageIds(declared, storedFields(previous)))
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
  for (const [id, validation] of added)
    if (!uploaded.has(id))
      validation.report(
        `No ${IMAGE_ID.test(id) ? 'image' : 'file'} has the id ${id}: upload it first`,
      )
}
