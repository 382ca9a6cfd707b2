/** A template's `validate`. */

import { formValues } from '../../core/schema/form-values.ts'
import { isOutdatedPage } from '../../core/schema/page-version.ts'
import { type PageRecord, storedFields } from '../../core/schema/record.ts'
import type { Site } from '../../core/schema/site.ts'
import { Validation } from '../../core/schema/validation.ts'
import { pathOf } from '../../core/url/path.ts'
import { type Issue, messageOf, refuseAny } from '../../core/utils/errors.ts'
import { isRecord, sameJson } from '../../core/utils/json.ts'
import type { Plan } from './plan.ts'
import type { PageWrite } from './planned-page.ts'

function reportErrors(errors: unknown, isField: (name: string) => boolean, page: Validation): void {
  const byName = isRecord(errors) ? Object.entries(errors) : [['', errors] as const]
  for (const [name, message] of byName.filter(([, message]) => message)) {
    if (typeof message !== 'string')
      throw new TypeError("Expected messages by field, such as { ends: 'It is too early' }")
    const isOwn = name === '' || (name === 'title' && !isField(name))
    page.at(...(isOwn ? [name || 'fields'] : ['fields', name])).report(message)
  }
}

/** A `validate` that fails lets nothing through. */
export async function validateRecord(
  site: Site,
  record: PageRecord,
  page: Validation,
): Promise<void> {
  const { definition, fields = {} } = site.templates.get(record.template) ?? {}
  if (!definition?.validate || isOutdatedPage(site, record)) return
  const { title, key } = record
  try {
    // A copy, since a field of JSON gives what is stored.
    const values = formValues(fields, structuredClone(storedFields(record)), site.languages.at(key))
    const errors = await definition.validate({ title, path: pathOf(key), fields: values })
    reportErrors(errors, (name) => Object.hasOwn(fields, name), page)
  } catch (error) {
    const what = `The validate() of the template "${record.template}" failed`
    console.error(`${what} on ${pathOf(key)}:`, error)
    page.at('template').report(`${what}: ${messageOf(error)}`)
  }
}

const contentOf = (record: PageRecord): unknown[] => [
  record.template,
  record.title,
  storedFields(record),
]

/** A page from before a rule can still be hidden, restricted or unpublished. One that was never shown may have been made empty. */
const needsValidating = ({ record, previous }: PageWrite): boolean =>
  !previous ||
  (previous.status === 'unpublished' && record.status !== 'unpublished') ||
  !sameJson(contentOf(record), contentOf(previous))

export async function checkRules({ writer, writes }: Plan): Promise<void> {
  const { site } = writer.db
  const issues: Issue[] = []
  for (const write of writes) {
    if (site.templates.get(write.record.template)?.definition.validate && needsValidating(write))
      await validateRecord(site, write.record, new Validation(issues, write.page.position))
  }
  refuseAny(issues.map((issue) => ({ ...issue, source: 'validate' })))
}
