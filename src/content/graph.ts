import type { Site } from '../schema/site.ts'
import { pathOf } from '../url/path.ts'
import { Page } from './page.ts'
import type { LoadedRecord, PageRecord } from './record.ts'
import type { Visit } from './visit.ts'

/** What a field may consult as it turns a stored value into one for templates. */
export interface Scope {
  /** The page with this id, if it exists and may be shown. */
  reference(id: number, allowUnpublished?: boolean): Page | undefined
  /** Absent outside a render, as when a page is indexed. */
  readonly visit?: Visit
}

/** The pages that one request has loaded. */
export class PageGraph {
  readonly site: Site
  readonly #byId = new Map<number, LoadedRecord>()
  readonly #byKey = new Map<string, LoadedRecord>()
  readonly #pages = new Map<number, Page>()

  constructor(site: Site) {
    this.site = site
  }

  add(records: readonly LoadedRecord[]): void {
    for (const record of records) {
      const known = this.#byId.get(record.id)
      if (known) {
        known.blocks ??= record.blocks
        known.linked ||= record.linked
      } else {
        this.#byId.set(record.id, record)
        this.#byKey.set(record.key, record)
      }
    }
  }

  record(key: string): LoadedRecord | undefined {
    return this.#byKey.get(key)
  }

  recordById(id: number): LoadedRecord | undefined {
    return this.#byId.get(id)
  }

  /** Throws unless the pages that this one references were loaded. */
  requireLinks({ id, key }: PageRecord, field: string): void {
    if (this.#byId.get(id)?.linked) return
    throw new Error(
      `"${field}" of ${pathOf(key)} is not loaded: references are followed two deep, so use ctx.find() in load()`,
    )
  }

  page(id: number, visit: Visit): Page | undefined {
    let page = this.#pages.get(id)
    if (!page) {
      const record = this.#byId.get(id)
      if (!record) return undefined
      page = new Page(record, visit)
      this.#pages.set(id, page)
    }
    return page
  }
}
