import { acceptsTemplate, type ReferenceSettings } from '../../core/fields/references.ts'
import { parseFileId } from '../../core/media/file-types.ts'
import { isMediaId } from '../../core/media/names.ts'
import type { Check, Finding } from '../../core/protocol/operations.ts'
import { checkFields, referencesIn, relinkFields } from '../../core/schema/field.ts'
import { languageName, originalId } from '../../core/schema/languages.ts'
import { currentRecord, isOutdatedPage, unstamped } from '../../core/schema/page-version.ts'
import { type PageRecord, storedFields } from '../../core/schema/record.ts'
import { namesSharedBy } from '../../core/schema/shared-fields.ts'
import type { Site } from '../../core/schema/site.ts'
import { misplacementIn } from '../../core/schema/tree-rules.ts'
import { Validation } from '../../core/schema/validation.ts'
import { pathOf } from '../../core/url/path.ts'
import { quote } from '../../core/utils/errors.ts'
import { sameJson } from '../../core/utils/json.ts'
import { inArray, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import { readTargets } from '../../serve/reads/page-stubs.ts'
import { needsUpgrade, type PageRow, SUMMARY, toRecord } from '../../serve/reads/rows.ts'
import { readMedia } from '../media/library.ts'
import { readRowsAfter } from '../reads/read-pages.ts'
import { readTranslations } from '../reads/read-translations.ts'
import { validateRecord } from '../write/check-rules.ts'

const PAGES_PER_STEP = 250
/** Finds what follows `/media/` in an address on the site itself. */
const MEDIA_URL = /(?<=(?<![\w.])\/media\/)[\w-]+\.\w+/g

/** Upgraded, as the pages that they are compared with. Only that takes their blocks. */
const readCurrentFields = async (db: Database, ids: readonly number[]): Promise<PageRecord[]> =>
  (
    await db.read(sql<PageRow>`
      SELECT ${SUMMARY}, iif(${needsUpgrade(db.site)}, blocks, NULL) AS blocks FROM pages WHERE id IN ${inArray(ids)}`)
  ).map((row) => currentRecord(db.site, toRecord(row)))

/** A restore or a change in the code can leave two versions in one language, or a shared field with two values. */
async function checkTranslations(
  db: Database,
  records: readonly PageRecord[],
  validations: readonly Validation[],
): Promise<void> {
  const { site } = db
  const linked = site.languages.areSeveral
    ? records.filter(({ translationOf }) => translationOf)
    : []
  if (linked.length === 0) return
  const [versions, originals] = await Promise.all([
    readTranslations(
      db,
      linked.map(({ id }) => id),
    ),
    readCurrentFields(db, linked.map(originalId)),
  ])
  for (const record of linked) {
    const validation = validations[records.indexOf(record)] as Validation
    const language = site.languages.at(record.key)
    const rival = versions.find(
      ({ ofId, id, key }) =>
        ofId === record.id && id !== ofId && site.languages.at(key) === language,
    )
    if (rival)
      validation
        .at('translationOf')
        .report(
          `It and ${pathOf(rival.key)} both count as ${languageName(language.code)}. If a language's path has changed, move its home page there. Else unlink one`,
        )
    const original = originals.find(({ id }) => id === record.translationOf)
    for (const name of original ? namesSharedBy(site, record.template, original.template) : []) {
      if (!sameJson(record.fields[name] ?? null, original?.fields[name] ?? null))
        validation
          .at('fields', name)
          .report(`It is shared, but ${pathOf(original?.key ?? '')} has another value`)
    }
  }
}

/** A target may have got another template since it was chosen. */
function checkTargetTemplates(
  site: Site,
  record: PageRecord,
  templates: ReadonlyMap<unknown, string | null | undefined>,
  validation: Validation,
): void {
  for (const { target, field, steps } of referencesIn(
    site.fieldsOf(record.template),
    storedFields(record),
  )) {
    const template = templates.get(target)
    if (template && !acceptsTemplate(field.settings as ReferenceSettings, template))
      validation
        .at('fields', ...steps)
        .report(
          `The page ${target} is not shown, since this field does not take its template ${quote(template)}`,
        )
  }
}

/** Holds some stored pages to the site's code, as if they were written anew. */
export async function checkPages(db: Database, after: string): Promise<Check> {
  const { site } = db
  const records: PageRecord[] = (await readRowsAfter(db, after, PAGES_PER_STEP)).map((row) =>
    currentRecord(site, toRecord(row)),
  )
  const wanted: [target: string | number, kind: 'page' | 'image', validation: Validation][] = []

  const parents = new Map(
    (
      await readTargets(
        db,
        records.flatMap(({ parentId }) => parentId ?? []),
      )
    ).map(({ id, template }) => [id, template]),
  )
  const validations = records.map((record) => {
    const validation = new Validation([], [], { importing: true })
    const declared = site.templates.get(record.template)?.fields
    if (!declared)
      validation.at('template').report(`No template is named ${quote(record.template)}`)
    else
      checkFields(
        declared,
        relinkFields(declared, unstamped(storedFields(record)), {}),
        undefined,
        validation.at('fields'),
      )
    for (const { target, steps } of referencesIn(declared ?? {}, storedFields(record))) {
      wanted.push([target, 'page', validation.at('fields', ...steps)])
    }
    const held = new Set<string>()
    relinkFields(declared ?? {}, storedFields(record), {
      image(id, steps) {
        held.add(id)
        wanted.push([id, 'image', validation.at('fields', ...steps)])
      },
    })
    // Any text can have an image's address, such as Markdown or a link.
    for (const [name, value] of Object.entries(storedFields(record))) {
      for (const id of new Set(JSON.stringify(value).match(MEDIA_URL)).difference(held))
        if (isMediaId(id)) wanted.push([id, 'image', validation.at('fields', name)])
    }
    const misplaced = misplacementIn(
      site,
      record.key,
      record.template,
      parents.get(record.parentId ?? 0),
    )
    if (misplaced) validation.at('template').report(misplaced)
    if (isOutdatedPage(site, record))
      validation.at('version').report("It could not be upgraded to its template's version")
    for (const grant of record.access.filter((each) => !site.hasGrant(each)))
      validation.at('access').report(`The site has no role ${quote(grant)}`)
    return validation
  })

  const of = (kind: string): (string | number)[] => [
    ...new Set(wanted.filter((each) => each[1] === kind).map(([target]) => target)),
  ]
  const [pages, images] = await Promise.all([
    readTargets(db, of('page')),
    readMedia(db, of('image') as string[]),
  ])
  const found = new Set(
    [...pages.filter(({ isReserved }) => !isReserved), ...images].map(({ id }) => id),
  )
  for (const [target, kind, validation] of wanted) {
    if (!found.has(target))
      validation.report(
        `The ${parseFileId(String(target)) ? 'file' : kind} ${target} is referenced, but is gone`,
      )
  }
  const templates = new Map(pages.map(({ id, template }) => [id, template]))
  for (const [index, record] of records.entries()) {
    const validation = validations[index] as Validation
    // It is promised valid fields, and a page that was never shown may have been made empty.
    if (validation.issues.length === 0 && record.status !== 'unpublished')
      await validateRecord(site, record, validation)
    checkTargetTemplates(site, record, templates, validation)
  }
  await checkTranslations(db, records, validations)
  const findings = records.flatMap(({ key }, index): Finding[] =>
    (validations[index] as Validation).issues.map((issue) => ({ page: pathOf(key), ...issue })),
  )
  const { languages } = site
  const homes =
    after === '' && records.length > 0 && languages.areSeveral
      ? await readTargets(db, [languages.default.root])
      : undefined
  if (homes?.length === 0)
    findings.push({
      page: languages.default.root,
      path: 'path',
      message: 'The default language has no home page',
    })
  return { checked: records.length, findings, next: records.at(-1)?.key ?? null }
}
