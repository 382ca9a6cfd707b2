import { DeprecatedPage } from '../deprecated.ts'
import { hasPageLinks } from '../markup/link.ts'
import { tags } from '../schema/cache-tags.ts'
import { type Field, type Fields, readField, type Values } from '../schema/field.ts'
import type { Status } from '../schema/page-input.ts'
import type { LoadedRecord } from '../schema/record.ts'
import type { OneOrMoreTemplates, PageOf, TemplateReference } from '../schema/template-names.ts'
import { columnIs, linked, not } from '../selector/query.ts'
import {
  areTemplates,
  type Selector,
  type TemplatesOrSelector,
  toSelector,
} from '../selector/selector.ts'
import type { SelectorFor } from '../selector/typed-selector.ts'
import { nameOf, parentKey, pathOf, urlOf } from '../url/path.ts'
import { defineLazy } from '../utils/define-lazy.ts'
import { own, type Stored } from '../utils/json.ts'
import type { BlockList } from './block-list.ts'
import type { Scope } from './graph.ts'
import type { PageList } from './page-list.ts'
import { PageScope } from './page-scope.ts'
import { OMITTED } from './projection.ts'
import type { RenderState } from './render-state.ts'
import { translationsOf } from './translations.ts'

/** A page as templates and block types see it. In a string it is its id. */
export class Page<FieldValues = Readonly<Stored>> extends DeprecatedPage {
  readonly #record: LoadedRecord
  readonly #state: RenderState
  #fields: Stored | undefined
  #scope: Scope | undefined

  /** @internal */
  constructor(record: LoadedRecord, state: RenderState) {
    super()
    this.#record = record
    this.#state = state
  }

  /** @internal */
  get record(): LoadedRecord {
    return this.#record
  }

  /** @internal For reading its values. */
  get scope(): Scope {
    this.#scope ??= new PageScope(this.#record, this.#state)
    return this.#scope
  }

  get id(): number {
    return this.#record.id
  }

  /** The last part of its path. */
  get name(): string {
    return nameOf(this.#record.key)
  }

  /** As people write it: `/über-uns/`. */
  get path(): string {
    return pathOf(this.#record.key)
  }

  /** For links: `/%C3%BCber-uns/`. */
  get url(): string {
    return urlOf(this.#record.key)
  }

  get title(): string {
    return this.#record.title
  }

  get template(): string {
    return this.#record.template
  }

  get status(): Status {
    return this.#record.status
  }

  /** Its position among its siblings. */
  get sort(): number {
    return this.#record.sort
  }

  get created(): Date {
    return new Date(this.#record.created)
  }

  get modified(): Date {
    this.#state.depend(tags.at(this.#record.key))
    return new Date(this.#record.modified)
  }

  /** When it was first published; null if it never was. */
  get published(): Date | null {
    const { published } = this.#record
    return published === null ? null : new Date(published)
  }

  /** False where its URL answers 404, as for a template without `render`. Link to it only if true. */
  get hasUrl(): boolean {
    return this.#state.site.serves(this.#record)
  }

  /** Whether some visitors may not see it. Other pages then get only its public fields. */
  get restricted(): boolean {
    return this.#record.rules !== undefined
  }

  /** The lists of grants that restrict it, inherited ones too. A visitor needs one grant from each. */
  get accessRules(): readonly (readonly string[])[] {
    return this.#record.rules ?? []
  }

  /** The code of its language, such as `de`. */
  get language(): string {
    return this.#state.site.languages.at(this.#record.key).code
  }

  /** The same page in other languages, where that is published. Another page needs `load` first. */
  get translations(): PageList {
    return this.#state.listOf(translationsOf(this.#state, this as Page))
  }

  /** Null for a language's home page, and where the parent is unpublished. */
  get parent(): Page | null {
    const { parentId, key } = this.#record
    return (
      (parentId !== null &&
        !this.#state.site.languages.isHome(key) &&
        this.#state.reference(parentId)) ||
      null
    )
  }

  /** Its ancestors from its language's home page on, without the unpublished. */
  get parents(): PageList {
    const above = this.#state.site.languages.lineage(this.#record.key).slice(0, -1)
    return this.#state.listOf(above.map((key) => this.#state.pageAt(key)))
  }

  /** For `load`: its children, in their template's or else the editors' order, unless the selector sorts. */
  children<const T extends OneOrMoreTemplates, const S extends string | Selector = string>(
    templates: T,
    selector?: SelectorFor<T, S>,
  ): Promise<PageList<PageOf<T>>>
  children(selector?: string | Selector): Promise<PageList>
  async children(first?: TemplatesOrSelector, second?: unknown): Promise<PageList> {
    const { key } = this.#record
    const { languages } = this.#state.site
    const isChild = linked({ kind: 'parent' }, columnIs('key', [key]))
    // Another language's home page begins a tree of its own.
    const homes = languages.all.flatMap(({ root }) =>
      languages.isHome(key) && parentKey(root) === key ? root : [],
    )
    return this.#state.find(
      toSelector(first, second),
      isChild,
      ...(homes.length > 0 ? [not(columnIs('key', homes))] : []),
    )
  }

  /** For `load`: the pages that reference this one, in any field or in the one named. */
  references<const T extends OneOrMoreTemplates, const S extends string | Selector = string>(
    templates: T,
    selector?: SelectorFor<T, S>,
    field?: string,
  ): Promise<PageList<PageOf<T>>>
  references(selector?: string | Selector, field?: string): Promise<PageList>
  async references(
    first?: TemplatesOrSelector,
    second?: unknown,
    third?: string,
  ): Promise<PageList> {
    const field = areTemplates(first) ? third : (second as string | undefined)
    const pointsHere = linked({ kind: 'field', name: field }, columnIs('id', [this.id]))
    return this.#state.find(toSelector(first, second), pointsHere)
  }

  /** For `load`: the same by field, such as `related`, or `content.card.link` for a block's. */
  async referencesByField(selector: string | Selector = ''): Promise<Record<string, PageList>> {
    const names = this.#state.site.referenceFields
    const lists = await Promise.all(
      names.map(async (name) => [name, await this.references(selector, name)] as const),
    )
    return Object.fromEntries(lists.filter(([, pages]) => pages.length > 0))
  }

  /**
   * For `load`: brings its translations, and its blocks fields without their protected blocks. Calls made together share a round trip.
   *
   * @example
   * load: ({ fields }) => fields.featured?.load()
   */
  async load(): Promise<this> {
    await this.#state?.loadBlocks([this as Page])
    return this
  }

  /** The values of its blocks fields, in the order of their declaration. Another page needs `load` first. */
  get blocks(): BlockList[] {
    const declared = this.#state?.site.fieldsOf(this.template) ?? {}
    return Object.keys(declared).flatMap((name) =>
      declared[name]?.type === 'flex' ? ((this.fields as Stored)[name] as BlockList) : [],
    )
  }

  get fields(): FieldValues {
    this.#fields ??= this.#readFields()
    return this.#fields as FieldValues
  }

  /** Whether it has this template, which then gives its `fields` their types. */
  is<F extends Fields>(template: TemplateReference<F>): this is Page<Values<F>> {
    return this.#record.template === template.name
  }

  override toString(): string {
    return String(this.id || '')
  }

  #readFields(): Stored {
    const values: Stored = {}
    for (const [name, field] of Object.entries(this.#state.site.fieldsOf(this.template))) {
      const stored = own(this.#record.fields, name)
      const isLinked = field.type === 'flex' || field.selectable === 'pages'
      if (
        isLinked ||
        stored === OMITTED ||
        (field.selectable === 'markup' && hasPageLinks(stored))
      ) {
        // Read on first use, since it, or the pages behind it, may not have been loaded.
        defineLazy(values, name, () => this.#readLater(name, field))
      } else {
        values[name] = readField(
          field,
          stored,
          field.selectable === 'markup' ? this.scope : this.#state,
        )
      }
    }
    return values
  }

  #readLater(name: string, field: Field): unknown {
    const record = this.#record
    const state = this.#state
    const { graph } = state.request
    if (field.type === 'flex' && !record.blocks) {
      throw new Error(
        `"${name}" of ${this.path} is not loaded: call await page.load() in load() first`,
      )
    }
    graph.requireField(record, name)
    if (field.type === 'flex' || field.selectable === 'pages') graph.requireLinks(record, name)
    const stored = own(record.fields, name) ?? own(record.blocks, name)
    if (!hasPageLinks(stored) || graph.hasLinks(record)) return readField(field, stored, this.scope)
    return readField(field, stored, {
      state,
      anchors: this.scope.anchors,
      language: state.language,
      reference: (id) => state.reference(id),
      isLoaded: (id) => graph.recordById(id) !== undefined,
    })
  }
}
