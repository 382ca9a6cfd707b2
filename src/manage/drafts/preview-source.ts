import type { Content } from '../../core/protocol/pages.ts'
import { ownRules } from '../../core/schema/access.ts'
import { checkFields, referencedIds } from '../../core/schema/field.ts'
import { currentFields, unstamped, withStamp } from '../../core/schema/page-version.ts'
import {
  type LoadedRecord,
  type PageRecord,
  splitFields,
  storedFields,
} from '../../core/schema/record.ts'
import type { Site } from '../../core/schema/site.ts'
import { Validation } from '../../core/schema/validation.ts'
import type { Database } from '../../db/database.ts'
import { DatabaseSource } from '../../serve/reads/database-source.ts'
import { withLivingTargets } from './publish.ts'

/** A page as it would be if this content were published. Values that would be refused are left out. */
export async function previewRecord(
  db: Database,
  page: PageRecord,
  content: Content,
): Promise<PageRecord> {
  const declared = db.site.fieldsOf(content.template)
  const checked = checkFields(
    declared,
    unstamped(currentFields(db.site, content.template, withStamp(db.site, content).fields)),
    storedFields(page),
    new Validation(),
  )
  const { fields, template, title } = await withLivingTargets(db, { ...content, fields: checked })
  const status = page.status === 'unpublished' ? 'published' : page.status
  return {
    ...page,
    template,
    title,
    status,
    published: page.published ?? Date.now(),
    ...splitFields(declared, fields),
  }
}

/** The site's pages, with one of them replaced. */
export class PreviewSource extends DatabaseSource {
  readonly #record: LoadedRecord
  readonly #targets: number[]
  readonly #site: Site

  constructor(db: Database, record: PageRecord) {
    super(db)
    this.#site = db.site
    this.#record = { ...record, linked: true }
    this.#targets = referencedIds(db.site.fieldsOf(record.template), storedFields(record))
  }

  override async load(
    candidates: readonly string[],
    keys: readonly string[],
  ): Promise<LoadedRecord[]> {
    const { id, key } = this.#record
    // Asked for by its key, so that no redirect there takes its place.
    const pages = candidates.includes(key)
      ? super.load([], [key, ...keys])
      : super.load(candidates, keys)
    const found = await Promise.all([pages, this.around(this.#targets)])
    return found.flat().map((record) => {
      if (record.id !== id) return record
      // A draft with another template does not lift the rule of the one that is published.
      const rules = ownRules(this.#site, record)
      return { ...this.#record, formerKeys: record.formerKeys, ...(rules.length > 0 && { rules }) }
    })
  }
}
