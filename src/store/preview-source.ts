import { type LoadedRecord, type PageRecord, splitFields, storedFields } from '../content/record.ts'
import type { Content } from '../protocol/pages.ts'
import { checkFields, referencesIn } from '../schema/field.ts'
import { Place } from '../schema/place.ts'
import type { Database } from './database.ts'
import { DatabaseSource } from './database-source.ts'
import { withLivingTargets } from './publish.ts'

/** A page as it would be if this content were published. Values that would be refused are left out. */
export async function previewRecord(
  db: Database,
  page: PageRecord,
  content: Content,
): Promise<PageRecord> {
  const declared = db.site.fieldsOf(content.template)
  const checked = checkFields(declared, content.fields, storedFields(page), new Place())
  const { fields, ...others } = await withLivingTargets(db, { ...content, fields: checked })
  const status = page.status === 'unpublished' ? 'published' : page.status
  return { ...page, ...others, status, ...splitFields(declared, fields) }
}

/** The site's pages, with one of them replaced. */
export class PreviewSource extends DatabaseSource {
  readonly #record: LoadedRecord
  readonly #targets: number[]

  constructor(db: Database, record: PageRecord) {
    super(db)
    this.#record = { ...record, linked: true }
    this.#targets = referencesIn(db.site.fieldsOf(record.template), storedFields(record))
      .map(({ target }) => target)
      .filter((target) => typeof target === 'number')
  }

  override async load(
    candidates: readonly string[],
    keys: readonly string[],
  ): Promise<LoadedRecord[]> {
    const found = await Promise.all([super.load(candidates, keys), this.around(this.#targets)])
    return found.flat().map((record) => (record.id === this.#record.id ? this.#record : record))
  }
}
