import type { Anchors } from '../markup/anchors.ts'
import { concealerFrom, rulesFrom, withPublicFields } from '../schema/access.ts'
import type { Language } from '../schema/languages.ts'
import { originalId } from '../schema/languages.ts'
import type { LoadedRecord, PageRecord } from '../schema/record.ts'
import type { Site } from '../schema/site.ts'
import { pathOf } from '../url/path.ts'
import { Page } from './page.ts'
import { lacks, NotLoaded, OMITTED, type Projection } from './projection.ts'
import type { RenderState } from './render-state.ts'

/**
 * What a field may consult as it turns a stored value into one for templates.
 *
 * @hidden Only the built-in fields read it.
 */
export interface Scope {
  /** The page with this id, if it exists and may be shown. */
  reference(id: number, allowUnpublished?: boolean): Page | undefined
  /** That page's translation into the visitor's language, if it is in another and has one. */
  translation?(id: number): Page | undefined
  /** False for a page that was too far away to be loaded, and so may well exist. */
  isLoaded?(id: number): boolean
  /** Absent outside a render, as when a page is indexed. */
  readonly state?: RenderState
  /** For the page that holds the value. */
  readonly anchors?: Anchors
  /** For defaults. */
  readonly language?: Language
  /** Whether that page is only shown within the one being served. */
  readonly isGuest?: boolean
}

/**
 * The pages that one render has loaded. A restricted page has only its public fields until it is
 * revealed.
 */
export class PageGraph {
  readonly site: Site
  /** What its reads must bring. Undefined where they leave nothing out. */
  projection: Projection | undefined
  /** Kept, since the site's code may catch it. */
  miss: NotLoaded | undefined
  readonly #byId = new Map<number, LoadedRecord>()
  readonly #byKey = new Map<string, LoadedRecord>()
  readonly #moved = new Map<string, string>()
  readonly #withheld = new Map<string, LoadedRecord>()
  readonly #pages = new Map<number, Page>()

  constructor(site: Site, projection: Projection | undefined) {
    this.site = site
    this.projection = projection
  }

  /** Takes the result of one read, which has the ancestors of each page. */
  add(records: readonly LoadedRecord[]): void {
    const rulesAt = rulesFrom(this.site, records)
    const concealerOf = concealerFrom(records)
    for (const whole of records) {
      const rules = rulesAt(whole.key)
      const shown =
        rules.length > 0
          ? { ...withPublicFields(this.site, whole), rules, concealedAt: concealerOf(whole.key) }
          : whole
      const known = this.#byId.get(shown.id)
      if (known && (known.blocks || !shown.blocks)) {
        complete(known, shown)
        continue
      }
      // A template may already hold the page.
      const record = known
        ? Object.assign(known, { rules: undefined, concealedAt: undefined }, shown)
        : shown
      this.#byId.set(record.id, record)
      this.#byKey.set(record.key, record)
      if (record.formerKeys) for (const key of record.formerKeys) this.#moved.set(key, record.key)
      if (shown !== whole) this.#withheld.set(record.key, whole)
      else if (this.#withheld.size > 0) this.#withheld.delete(record.key)
    }
  }

  /** Gives a restricted page its fields, for a visitor who may see it. Call it before the page is used. */
  reveal(key: string): void {
    const { fields, blocks } = this.#withheld.get(key) as LoadedRecord
    Object.assign(this.#byKey.get(key) as LoadedRecord, { fields, blocks })
    this.#withheld.delete(key)
  }

  isWithheld(key: string): boolean {
    return this.#withheld.has(key)
  }

  satisfies(projection: Projection | undefined): boolean {
    return !this.#byId.values().some((record) => lacks(record, projection))
  }

  /** From now on nothing is left out, for a render that cannot start again later. */
  requireAll(): void {
    if (!this.satisfies(undefined)) this.#restart(undefined)
    this.projection = undefined
  }

  /** Throws if a read has left this field out. */
  requireField({ id }: PageRecord, name: string): void {
    const record = this.#byId.get(id)
    if (!this.projection || !record?.isTrimmed || record.fields[name] !== OMITTED) return
    this.#restart({
      ...this.projection,
      fields: { ...this.projection.fields, [name]: record.hops ?? 0 },
    })
  }

  /** Whether the pages that this one references were loaded. Throws if they were left out. */
  hasLinks({ id }: PageRecord): boolean {
    const record = this.#byId.get(id)
    if (this.projection && record?.isPruned) this.#restart({ ...this.projection, references: true })
    return Boolean(record?.linked)
  }

  record(key: string): LoadedRecord | undefined {
    return this.#byKey.get(key)
  }

  /** The key of the loaded page that a key in the code means: that one, or the one that it has moved to. */
  currentKey(key: string): string | undefined {
    return this.#byKey.has(key) ? key : this.#moved.get(key)
  }

  recordById(id: number): LoadedRecord | undefined {
    return this.#byId.get(id)
  }

  /** The loaded pages that have this original, or are it. */
  versionsOf(original: number): LoadedRecord[] {
    return [...this.#byId.values()].filter((record) => originalId(record) === original)
  }

  /** Throws unless the pages that this one references were loaded. */
  requireLinks(record: PageRecord, field: string): void {
    if (this.hasLinks(record)) return
    throw new Error(
      `"${field}" of ${pathOf(record.key)} is not loaded: references are followed two deep, so use ctx.find() in load()`,
    )
  }

  page(id: number, state: RenderState): Page | undefined {
    let page = this.#pages.get(id)
    if (!page) {
      const record = this.#byId.get(id)
      if (!record) return undefined
      page = new Page(record, state)
      this.#pages.set(id, page)
    }
    return page
  }

  #restart(projection: Projection | undefined): never {
    this.miss ??= new NotLoaded(projection)
    throw this.miss
  }
}

/** Adds what a later read has brought of a page. */
function complete(known: LoadedRecord, later: LoadedRecord): void {
  known.linked ||= later.linked
  known.isPruned = !known.linked && (known.isPruned || later.isPruned)
  known.hops = Math.min(known.hops ?? 0, later.hops ?? 0)
  if (!known.isTrimmed) return
  for (const [name, value] of Object.entries(known.fields))
    if (value === OMITTED) known.fields[name] = later.fields[name]
  known.isTrimmed = later.isTrimmed
}
