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
import type { FieldNameOf, SelectorFor } from '../selector/typed-selector.ts'
import { nameOf, parentKey, pathOf, urlOf } from '../url/path.ts'
import { defineLazy } from '../utils/define-lazy.ts'
import { quote } from '../utils/errors.ts'
import { own, type Stored } from '../utils/json.ts'
import { didYouMean } from '../utils/spelling.ts'
import type { BlockList } from './block-list.ts'
import type { Scope } from './graph.ts'
import type { PageList } from './page-list.ts'
import { PageScope } from './page-scope.ts'
import { OMITTED } from './projection.ts'
import type { RenderState } from './render-state.ts'
import { translationsOf } from './translations.ts'

/**
 * A page, as templates and blocks receive it. Its `fields` are untyped: use `PageOf<typeof post>`
 * for a page of a known template.
 *
 * @example
 *
 * const linkTo = (target: Page) => html`<a href="${target.url}">${target.title}</a>`
 */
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

  /**
   * The page's numeric id. It stays the same when the page is moved or renamed.
   *
   * @example
   * const isCurrent = page.id === ctx.page.id
   */
  get id(): number {
    return this.#record.id
  }

  /**
   * The last part of the page's path.
   *
   * @example
   * page.name // 'hello' for /blog/hello/
   */
  get name(): string {
    return nameOf(this.#record.key)
  }

  /**
   * The page's path, without percent-encoding. Use `url` for links.
   *
   * @example
   * page.path // '/über-uns/'
   */
  get path(): string {
    return pathOf(this.#record.key)
  }

  /**
   * The page's path, percent-encoded for use in links.
   *
   * @example
   * page.url // '/%C3%BCber-uns/'
   */
  get url(): string {
    return urlOf(this.#record.key)
  }

  /**
   * The page's title, as plain text.
   *
   * @example
   * html`<h1>${page.title}</h1>`
   */
  get title(): string {
    return this.#record.title
  }

  /**
   * The name of the page's template.
   *
   * @example
   * html`<body class="${page.template}">`
   */
  get template(): string {
    return this.#record.template
  }

  /**
   * The page's status: `published`, `hidden` or `unpublished`.
   *
   * @example
   * const isHidden = page.status === 'hidden'
   */
  get status(): Status {
    return this.#record.status
  }

  /**
   * The page's position among its siblings, in the order that editors gave them.
   *
   * @example
   * const inEditorsOrder = [...posts].sort((a, b) => a.sort - b.sort)
   */
  get sort(): number {
    return this.#record.sort
  }

  /**
   * When the page was created.
   *
   * @example
   * ctx.formatDate(page.created)
   */
  get created(): Date {
    return new Date(this.#record.created)
  }

  /**
   * When the page was last changed.
   *
   * @example
   * html`<p>Updated on ${ctx.formatDate(page.modified)}</p>`
   */
  get modified(): Date {
    this.#state.depend(tags.at(this.#record.key))
    return new Date(this.#record.modified)
  }

  /**
   * When the page was first published, or null if it never was.
   *
   * @example
   * html`<time>${ctx.formatDate(page.published)}</time>`
   */
  get published(): Date | null {
    const { published } = this.#record
    return published === null ? null : new Date(published)
  }

  /**
   * Whether the page can be linked to. It is false if the page's URL responds with 404, for example
   * because its template has no `render`.
   *
   * @example
   * page.hasUrl ? html`<a href="${page.url}">${page.title}</a>` : page.title
   */
  get hasUrl(): boolean {
    return this.#state.site.serves(this.#record)
  }

  /**
   * Whether only some visitors may see the page. In lists and references on other pages, a
   * restricted page has only its public fields.
   *
   * @example
   * html`${page.title}${page.restricted && ' (members only)'}`
   */
  get restricted(): boolean {
    return this.#record.rules !== undefined
  }

  /**
   * The lists of roles or grants that restrict the page, including inherited ones. A visitor needs
   * one entry from each list. It is empty for a public page.
   *
   * @example
   * page.accessRules // [['member'], ['gold', 'silver']]
   */
  get accessRules(): readonly (readonly string[])[] {
    return this.#record.rules ?? []
  }

  /**
   * The code of the page's language, such as `de`.
   *
   * @example
   * html`<a href="${page.url}" hreflang="${page.language}">${page.title}</a>`
   */
  get language(): string {
    return this.#state.site.languages.at(this.#record.key).code
  }

  /**
   * The page's published translations. For any page but the one being served, call
   * `await page.load()` in `load` first.
   *
   * @example
   * page.translations.each('<a href="{url}">{title}</a>')
   */
  get translations(): PageList {
    return this.#state.listOf(translationsOf(this.#state, this as Page))
  }

  /**
   * The page's parent. It is null for the home page of each language, and if the parent is
   * unpublished.
   *
   * @example
   * page.parent && html`<a href="${page.parent.url}">Back to ${page.parent.title}</a>`
   */
  get parent(): Page | null {
    const { parentId, key } = this.#record
    return (
      (parentId !== null &&
        !this.#state.site.languages.isHome(key) &&
        this.#state.reference(parentId)) ||
      null
    )
  }

  /**
   * The page's ancestors, starting at the home page of its language. Unpublished ancestors are left
   * out.
   *
   * @example
   * html`<nav>${page.parents.each('<a href="{url}">{title}</a> › ')}${page.title}</nav>`
   */
  get parents(): PageList {
    const above = this.#state.site.languages.lineage(this.#record.key).slice(0, -1)
    return this.#state.listOf(above.map((key) => this.#state.pageAt(key)))
  }

  /**
   * Returns the page's children. Call it in `load`. It accepts the same arguments as `ctx.find()`,
   * and all of them are optional.
   *
   * Unless the selector sorts them, they are in the order of the template's `children.sort`, or
   * else in the editors' order.
   *
   * @example
   * const all = await page.children()
   * const latest = await page.children(post, 'sort=-date, limit=5')
   */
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

  /**
   * Returns the pages that reference this page. Call it in `load`. It accepts the same arguments as
   * `ctx.find()`, followed by an optional field name.
   *
   * Without a field name, a reference in any field counts. A field in a block is named like
   * `content.card.link`: the blocks field, the block type, and the block's field.
   *
   * @example
   * const all = await page.references()
   * const written = await page.references(post, 'sort=-date', 'author')
   */
  references<const T extends OneOrMoreTemplates, const S extends string | Selector = string>(
    templates: T,
    selector?: SelectorFor<T, S>,
    field?: FieldNameOf<T> | `${string}.${string}`,
  ): Promise<PageList<PageOf<T>>>
  references(selector?: string | Selector, field?: string): Promise<PageList>
  async references(
    first?: TemplatesOrSelector,
    second?: unknown,
    third?: string,
  ): Promise<PageList> {
    const field = areTemplates(first) ? third : (second as string | undefined)
    const names = this.#state.site.referenceFields
    if (field && !names.includes(field))
      this.#state.advise(
        `The site has no reference field ${quote(field)}${didYouMean(field, names)}`,
      )
    const pointsHere = linked({ kind: 'field', name: field }, columnIs('id', [this.id]))
    return this.#state.find(toSelector(first, second), pointsHere)
  }

  /**
   * Returns the pages that reference this page, grouped by the name of the field. Call it in
   * `load`. Fields with no such page are left out.
   *
   * @example
   * const { author: written, 'content.card.link': cards } = await page.referencesByField()
   */
  async referencesByField(selector: string | Selector = ''): Promise<Record<string, PageList>> {
    const names = this.#state.site.referenceFields
    const lists = await Promise.all(
      names.map(async (name) => [name, await this.references(selector, name)] as const),
    )
    return Object.fromEntries(lists.filter(([, pages]) => pages.length > 0))
  }

  /**
   * Loads the blocks fields and translations of a referenced or found page, and returns the page.
   * Call it in `load`. Calls that start together share one round trip.
   *
   * @example
   * const featured = await posts.first()?.load()
   * featured?.fields.content.render()
   */
  async load(): Promise<this> {
    await this.#state?.loadBlocks([this as Page])
    return this
  }

  /**
   * The values of the page's blocks fields, in the order of their declaration. For any page but the
   * one being served, call `await page.load()` in `load` first.
   *
   * @example
   * page.blocks.map((list) => list.render())
   */
  get blocks(): BlockList[] {
    const declared = this.#state?.site.fieldsOf(this.template) ?? {}
    return Object.keys(declared).flatMap((name) =>
      declared[name]?.type === 'flex' ? ((this.fields as Stored)[name] as BlockList) : [],
    )
  }

  /**
   * The values of the page's fields, by name.
   *
   * @example
   * html`<p>${page.fields.lead}</p><p>By ${page.fields.author?.title}</p>`
   */
  get fields(): FieldValues {
    this.#fields ??= this.#readFields()
    return this.#fields as FieldValues
  }

  /**
   * Returns whether the page has this template, and narrows the type of its `fields`.
   *
   * @example
   * for (const child of await page.children()) {
   *   if (child.is(product)) console.log(child.fields.price)
   * }
   */
  is<F extends Fields>(template: TemplateReference<F>): this is Page<Values<F>> {
    return this.#record.template === template.name
  }

  /**
   * Returns the page's id as a string, so you can interpolate a page into a selector.
   *
   * @example
   * await ctx.find(post, selector`parent=${page}`)
   */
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
