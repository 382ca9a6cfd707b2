import { escapeText, type Html, html, type Printable, raw } from '../html/html.ts'
import { fill, hasPlaceholder } from '../schema/placeholders.ts'
import type { OneOrMoreTemplates, PageOf } from '../schema/template-names.ts'
import { type Selector, type TemplatesOrSelector, toSelector } from '../selector/selector.ts'
import type { SelectorFor } from '../selector/typed-selector.ts'
import { findInList } from './filter.ts'
import type { Scope } from './graph.ts'
import { Page } from './page.ts'
import { textAt } from './value-text.ts'

const filled = (template: string, page: Page): string[] =>
  fill(template, (path) => textAt(page, path))

type Pages = Page | number | Iterable<Page | number>

const membersOf = (pages: Pages): (Page | number)[] =>
  typeof pages === 'number' || pages instanceof Page ? [pages] : [...pages]
const idOf = (page: Page | number): number => (typeof page === 'number' ? page : page.id)

/**
 * An ordered list of pages, in which each page occurs once. Queries and `field.pages` return one.
 * You can iterate over it and spread it. Changing a list never changes what is stored.
 *
 * @example
 * for (const each of posts) console.log(each.title)
 * const array = [...posts]
 */
export class PageList<Member extends Page = Page> implements Iterable<Member> {
  #pages: Member[]
  readonly #scope: Scope

  /** @internal */
  constructor(pages: readonly (Member | undefined)[], scope: Scope) {
    this.#pages = pages.filter((page) => page !== undefined)
    this.#scope = scope
  }

  /**
   * The number of pages in the list.
   *
   * @example
   * posts.length === 0 && html`<p>No posts yet.</p>`
   */
  get length(): number {
    return this.#pages.length
  }

  [Symbol.iterator](): Iterator<Member> {
    return this.#pages.values()
  }

  /**
   * Returns the first page, or null if the list is empty.
   *
   * @example
   * const newest = posts.first()
   */
  first(): Member | null {
    return this.#pages[0] ?? null
  }

  /**
   * Returns the last page, or null if the list is empty.
   *
   * @example
   * const oldest = posts.last()
   */
  last(): Member | null {
    return this.#pages.at(-1) ?? null
  }

  /**
   * Calls a function for each page, and returns an array of the results.
   *
   * @example
   * html`<ul>${posts.map(({ title }) => html`<li>${title}</li>`)}</ul>`
   */
  map<T>(transform: (page: Member, index: number) => T): T[] {
    return this.#pages.map(transform)
  }

  /**
   * Returns a new list of the pages that pass a test or match a selector. A test with `page.is()`
   * also types their fields.
   *
   * @example
   * const children = await page.children()
   * children.filter((child) => child.is(post)).map(({ fields }) => fields.date)
   * children.filter('title^=A')
   */
  filter<Kept extends Member>(test: (page: Member, index: number) => page is Kept): PageList<Kept>
  filter(test: ((page: Member, index: number) => unknown) | string | Selector): PageList<Member>
  filter(test: ((page: Member, index: number) => unknown) | string | Selector): PageList<Member> {
    return typeof test === 'function'
      ? new PageList(this.#pages.filter(test), this.#scope)
      : this.find(test)
  }

  /**
   * Loads the blocks fields and translations of all pages in one round trip, and returns the list.
   * Call it in `load`.
   *
   * @example
   * await posts.load()
   * posts.each(({ fields }) => fields.content.render())
   */
  async load(): Promise<this> {
    await this.#scope.state?.loadBlocks(this.#pages)
    return this
  }

  /**
   * Returns a new list of the pages that match a selector. It accepts the same arguments as
   * `ctx.find()`, but runs in memory, so you can call it in `render`. Hidden pages in the list
   * match too.
   *
   * @example
   * const past = posts.find(post, 'date<today, sort=-date')
   */
  find<const T extends OneOrMoreTemplates, const S extends string | Selector = string>(
    templates: T,
    selector?: SelectorFor<T, S>,
  ): PageList<PageOf<T>>
  find(selector: string | Selector): PageList<Member>
  find(first: TemplatesOrSelector, second?: unknown): PageList {
    const { state } = this.#scope
    return new PageList(
      state ? findInList(state, this.#pages, toSelector(first, second)) : [],
      this.#scope,
    )
  }

  /**
   * Returns whether the list contains a page. It accepts a page, an id, a list of those, or a
   * selector. For a list or a selector, one match is enough.
   *
   * @example
   * posts.has(ctx.page)
   * page.fields.tags.has('name=featured')
   */
  has(wanted: Pages | string | Selector): boolean {
    const ids = this.#idsOf(wanted)
    return this.#pages.some((page) => ids.has(page.id))
  }

  /**
   * Appends a page, an id or a list of those, and returns this list. A page that is already in the
   * list moves to the end. An id must belong to a page that this request has loaded.
   *
   * @example
   * const breadcrumbs = page.parents.add(page)
   */
  add(pages: Pages): this {
    const added = membersOf(pages)
      .filter(idOf)
      .map((page) => {
        const found = typeof page === 'number' ? this.#scope.reference(page) : page
        if (!found)
          throw new Error(`Page ${page} is not loaded: fetch it with ctx.find() in load()`)
        return found
      })
    this.#pages = [...new Set([...this.#pages, ...(added as Member[])].reverse())].reverse()
    return this
  }

  /**
   * Removes pages from this list, and returns the list. It accepts a page, an id, a list of those,
   * or a selector.
   *
   * @example
   * const others = posts.remove(page)
   */
  remove(unwanted: Pages | string | Selector): this {
    const ids = this.#idsOf(unwanted)
    this.#pages = this.#pages.filter((page) => !ids.has(page.id))
    return this
  }

  /**
   * Returns HTML for each page, from a function or from a string with placeholders. The string is
   * treated as HTML, and the placeholders' values are escaped.
   *
   * @example
   * posts.each('<a href="{url}">{title}</a>')
   * posts.each(({ fields }) => html`<p>${fields.lead}</p>`)
   */
  each(template: string | ((page: Member, index: number) => Printable)): Html {
    if (typeof template !== 'string') return html`${this.map(template)}`
    const parts = this.#pages.flatMap((page) =>
      filled(template, page).map((part, index) => (index % 2 ? escapeText(part) : part)),
    )
    return raw(parts.join(''))
  }

  /**
   * Joins one line of plain text for each page. The second argument is the name of a property or
   * field, `title` by default, or a string with placeholders. Empty lines are skipped.
   *
   * @example
   * page.fields.tags.implode(', ') // 'Oak, Ash'
   * posts.implode('; ', '{title} by {author.title}')
   */
  implode(separator: string, template = 'title'): string {
    const line = hasPlaceholder(template) ? template : `{${template}}`
    return this.map((page) => filled(line, page).join(''))
      .filter(Boolean)
      .join(separator)
  }

  /**
   * Returns the pages' ids, separated by `|`.
   *
   * @example
   * String(posts) // '1|2|3'
   */
  toString(): string {
    return this.#pages.join('|')
  }

  #idsOf(pages: Pages | string | Selector): Set<number> {
    const isPages =
      typeof pages === 'number' ||
      pages instanceof Page ||
      (typeof pages === 'object' && Symbol.iterator in pages)
    return new Set(membersOf(isPages ? pages : this.find(pages)).map(idOf))
  }
}
