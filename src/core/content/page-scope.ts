import { Anchors } from '../markup/anchors.ts'
import type { Language } from '../schema/languages.ts'
import type { PageRecord } from '../schema/record.ts'
import { storedFields } from '../schema/record.ts'
import type { Scope } from './graph.ts'
import type { Page } from './page.ts'
import type { RenderState } from './render-state.ts'
import { inVisitorsLanguage } from './translations.ts'

/** What the fields of one page are read with. */
export class PageScope implements Scope {
  readonly state: RenderState
  readonly #record: PageRecord
  #anchors: Anchors | undefined

  constructor(record: PageRecord, state: RenderState) {
    this.state = state
    this.#record = record
  }

  get #isRequestedPage(): boolean {
    return this.#record.key === this.state.resolution.key
  }

  get isGuest(): boolean {
    return !this.#isRequestedPage && !this.state.regionKeys.includes(this.#record.key)
  }

  get language(): Language {
    return this.state.language
  }

  get anchors(): Anchors {
    this.#anchors ??= new Anchors(
      () => storedFields(this.#record),
      this.#isRequestedPage ? undefined : this.#record.id,
    )
    return this.#anchors
  }

  translation(id: number): Page | undefined {
    return this.isGuest ? undefined : inVisitorsLanguage(this.state, id)
  }

  reference(id: number, allowUnpublished?: boolean): Page | undefined {
    return this.state.reference(id, allowUnpublished)
  }
}
