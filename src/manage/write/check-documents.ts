import { limits } from '../../core/config/limits.ts'
import { checkFields } from '../../core/schema/field.ts'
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
import { Validation } from '../../core/schema/validation.ts'
import { oneOf, quote } from '../../core/utils/errors.ts'
import { isEmpty, nestsDeeperThan, own, type Stored, sameJson } from '../../core/utils/json.ts'
import type { Plan } from './plan.ts'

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
function checkDocument(
  site: Site,
  input: PageInput,
  previous: PageRecord | undefined,
  validation: Validation,
): Stored {
  const { template, fields } = input
  // An exported page that has no version is from before its template had one. Any other is new.
  const isExported = validation.options.importing && input.rev !== undefined
  const isRetyped = !isExported && previous && previous.template !== template
  const given = isRetyped ? undefined : (input.version ?? fields[VERSION_KEY])
  const stored = stamped(
    fields,
    Number(given ?? (isExported ? 1 : templateVersion(site, template))),
  )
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
      .report(
        `Unknown template ${quote(input.template)}: ${oneOf(site.templates.keys(), input.template)}`,
      )
    return {}
  }
  const regionKeys = template.regionKey && site.languages.counterparts(template.regionKey)
  if (regionKeys && !regionKeys.includes(input.path) && !before) {
    validation
      .at('path')
      .report(
        `A page with the template ${quote(template.name)} is a region: expected ${regionKeys.join(' or ')}`,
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

/** Fills each page's `fields`. */
export function checkDocuments({ writer, pages }: Plan, body: Validation): void {
  const { site } = writer.db
  for (const page of pages) {
    const { input, previous, position, notes } = page
    const validation = new Validation(body.issues, position, { ...body.options, notes })
    page.fields = checkDocument(site, input, previous, validation)
    // A region has no URL to be listed under.
    if (input.status === 'published' && site.templates.get(input.template)?.regionKey !== undefined)
      page.input = { ...input, status: 'hidden' }
  }
}
