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

/** Pages in order, each once. Changing a list changes nothing in the store. In a string it is `1|2|3`. */
export class PageList<Member extends Page = Page> implements Iterable<Member> {
  #pages: Member[]
  readonly #scope: Scope

  /** @internal */
  constructor(pages: readonly (Member | undefined)[], scope: Scope) {
    this.#pages = pages.filter((page) => page !== undefined)
    this.#scope = scope
  }

  get length(): number {
    return this.#pages.length
  }

  [Symbol.iterator](): Iterator<Member> {
    return this.#pages.values()
  }

  first(): Member | null {
    return this.#pages[0] ?? null
  }

  last(): Member | null {
    return this.#pages.at(-1) ?? null
  }

  map<T>(transform: (page: Member, index: number) => T): T[] {
    return this.#pages.map(transform)
  }

  /**
   * A new list of the members that pass a test, or match a selector.
   *
   * @example
   * pages.filter((page) => page.is(post)).map(({ fields }) => fields.date)
   */
  filter<Kept extends Member>(test: (page: Member, index: number) => page is Kept): PageList<Kept>
  filter(test: ((page: Member, index: number) => unknown) | string | Selector): PageList<Member>
  filter(test: ((page: Member, index: number) => unknown) | string | Selector): PageList<Member> {
    return typeof test === 'function'
      ? new PageList(this.#pages.filter(test), this.#scope)
      : this.find(test)
  }

  /** For `load`: brings the blocks fields of all members, in one round trip. */
  async load(): Promise<this> {
    await this.#scope.state?.loadBlocks(this.#pages)
    return this
  }

  /** A new list of the members that match, hidden ones too. It needs no round trip. */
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

  has(wanted: Pages | string | Selector): boolean {
    const ids = this.#idsOf(wanted)
    return this.#pages.some((page) => ids.has(page.id))
  }

  /** Appends pages; one that is already there moves to the end. An id must be of a page that this request has loaded. */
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

  remove(unwanted: Pages | string | Selector): this {
    const ids = this.#idsOf(unwanted)
    this.#pages = this.#pages.filter((page) => !ids.has(page.id))
    return this
  }

  /**
   * Markup for each page. A string is markup in which the placeholders are escaped.
   *
   * @example
   * related.each('<a href="{url}">{title}</a>')
   */
  each(template: string | ((page: Member, index: number) => Printable)): Html {
    if (typeof template !== 'string') return html`${this.map(template)}`
    const parts = this.#pages.flatMap((page) =>
      filled(template, page).map((part, index) => (index % 2 ? escapeText(part) : part)),
    )
    return raw(parts.join(''))
  }

  /** Plain text: a property, or a line with placeholders, of each page that has one. */
  implode(separator: string, template = 'title'): string {
    const line = hasPlaceholder(template) ? template : `{${template}}`
    return this.map((page) => filled(line, page).join(''))
      .filter(Boolean)
      .join(separator)
  }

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
