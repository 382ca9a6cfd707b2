/** The types of `ctx.pages`. */

import type { Impact, Proposal } from '../core/protocol/impact.ts'
import type { PageDocument } from '../core/protocol/pages.ts'
import type { Fields } from '../core/schema/field.ts'
import type { Status } from '../core/schema/page-input.ts'
import type { TemplateReference } from '../core/schema/template-names.ts'
import type { Selector } from '../core/selector/selector.ts'
import type { SelectorFor } from '../core/selector/typed-selector.ts'
import type { Stored } from '../core/utils/json.ts'
import type { Sql } from '../core/utils/sql.ts'
import type { StoredValues } from './stored-values.ts'

/** A page by its id or by its path. */
type Target = number | string

/**
 * A page as `ctx.pages` and the HTTP API return it.
 *
 * @example
 * const about: StoredPage | null = await ctx.pages.get('/about/')
 */
export type StoredPage<Values = Stored> = Omit<PageDocument, 'fields'> & {
  /** The fields' stored values: ids for references, ISO text for dates, and HTML as a string. */
  fields: Values
}

/**
 * The `id`, `path` and `rev` of a page, which identify one revision of it.
 *
 * @example
 * const record = ({ id, rev }: PageVersion) => [sql`INSERT INTO shop_synced VALUES (${id}, ${rev})`]
 */
export type PageVersion = Pick<PageDocument, 'id' | 'path' | 'rev'>

/** The properties that `create`, `save` and `update` accept. */
interface PageProperties<Values> {
  /**
   * The page's title.
   *
   * @example
   * await ctx.pages.update('/about/', { title: 'About us' })
   */
  title: string
  /**
   * `'published'`, `'hidden'` or `'unpublished'`. Setting `'published'` publishes the page, but not
   * its draft.
   *
   * @example
   * await ctx.pages.update('/about/', { status: 'published' })
   */
  status?: Status
  /**
   * The roles or grants of which a visitor needs one to see the page.
   *
   * @example
   * await ctx.pages.update('/club/', { access: ['member'] })
   */
  access?: readonly string[]
  /**
   * Hides a page that has an `access` from everyone else. They get a 404, and the page is in no
   * list or search.
   *
   * @example
   * await ctx.pages.update('/club/', { access: ['member'], concealed: true })
   */
  concealed?: boolean
  /**
   * The values of the page's fields, in their stored form.
   *
   * @example
   * await ctx.pages.of(post).update('/blog/oak/', { fields: { author: '/people/ada/', lead: null } })
   */
  fields?: Values
}

/** The further properties that `save` and `update` accept. */
interface PagePlacement {
  /**
   * The number by which the page is ordered among its siblings.
   *
   * @example
   * await ctx.pages.update('/about/', { sort: 2 })
   */
  sort?: number
  /**
   * The page's date of publication.
   *
   * @example
   * await ctx.pages.update('/blog/oak/', { published: new Date('2026-01-31') })
   */
  published?: string | Date
  /**
   * The id or path of the page, in another language, that this page translates. Null removes the
   * link.
   *
   * @example
   * await ctx.pages.update('/de/ueber-uns/', { translationOf: '/about/' })
   */
  translationOf?: Target | null
}

/** The options that each write of one page accepts as its last argument. */
export interface SaveOptions {
  /**
   * The revision that the page must still be at. Otherwise nothing is written, and the error has
   * the status 412. `create` does not have this option.
   *
   * @example
   * await ctx.pages.update(12, { title: 'Oak' }, { rev: 3 })
   */
  rev?: number
  /**
   * The name for the page's history. The default is the caller's name, or else the module's.
   *
   * @example
   * await ctx.pages.update(12, { title: 'Oak' }, { author: 'Stock import' })
   */
  author?: string
  /**
   * Returns more statements for the same transaction, such as a row of your own or a job. It
   * receives the page's `id`, `path` and `rev`. Only `create`, `save` and `update` have this
   * option.
   *
   * @example
   * await ctx.pages.update(12, { title: 'Oak' }, { with: ({ path }) => [ctx.queue(notify).add({ name: path })] })
   */
  with?(page: PageVersion): readonly Sql[]
}

/** Finds, reads and writes pages. `Read` and `Written` are their fields' values. */
export interface PageStore<
  Read = Stored,
  Written = Stored,
  Kind = { template: string },
  Template = string,
> {
  /**
   * Returns the page with this id or path, whatever its status, or null.
   *
   * @example
   * const about = await ctx.pages.get('/about/')
   */
  get(target: Target): Promise<StoredPage<Read> | null>
  /**
   * Returns the pages that match a selector, 1,000 at most. Restricted pages and protected blocks
   * are included whole.
   *
   * @example
   * const cheap = await ctx.pages.of(product).find('price<50, sort=price')
   */
  find<const S extends string | Selector = string>(
    selector?: SelectorFor<Template, S>,
  ): Promise<StoredPage<Read>[]>
  /**
   * Returns the matching pages as everyone may see them. It leaves out unpublished and concealed
   * pages, and protected or hidden blocks. Restricted pages have only their public fields. Never
   * save these pages, since they lack the rest.
   *
   * @example
   * const latest = await ctx.pages.of(post).findPublic('sort=-date, limit=5')
   */
  findPublic<const S extends string | Selector = string>(
    selector?: SelectorFor<Template, S>,
  ): Promise<StoredPage<Read>[]>
  /**
   * Returns the number of pages that match a selector.
   *
   * @example
   * const total = await ctx.pages.count('parent=/blog/')
   */
  count<const S extends string | Selector = string>(
    selector?: SelectorFor<Template, S>,
  ): Promise<number>
  /**
   * Returns the page in its other languages, whatever their status.
   *
   * @example
   * const others = await ctx.pages.translations('/about/')
   */
  translations(target: Target): Promise<StoredPage<Read>[]>
  /**
   * Adds a child to the page at `parent`. Without a `name`, it is named after its title. Without a
   * `status`, it is unpublished.
   *
   * @example
   * await ctx.pages.create({ parent: '/ideas/', template: 'page', title: 'A longer table' })
   */
  create(
    page: Kind & PageProperties<Written> & { parent: string; name?: string },
    options?: Omit<SaveOptions, 'rev'>,
  ): Promise<StoredPage<Read>>
  /**
   * Creates or replaces the page at a path, as the API's `PUT` does. Without a `status`, the page
   * is published.
   *
   * @example
   * await ctx.pages.of(product).save({ path: '/shop/chair/', title: 'Chair', fields: { price: 120 } })
   */
  save(
    page: Kind & PageProperties<Written> & PagePlacement & { path: string },
    options?: SaveOptions,
  ): Promise<StoredPage<Read>>
  /**
   * Changes the properties and fields that you name, and keeps the rest.
   *
   * @example
   * await ctx.pages.of(product).update('/shop/chair/', { fields: { price: 99 } })
   */
  update(
    target: Target,
    changes: Partial<PageProperties<Written>> & PagePlacement,
    options?: SaveOptions,
  ): Promise<StoredPage<Read>>
  /**
   * Moves or renames a page with its descendants. The old URLs redirect.
   *
   * @example
   * await ctx.pages.move('/shop/chair/', '/archive/chair/')
   */
  move(target: Target, path: string, options?: Omit<SaveOptions, 'with'>): Promise<StoredPage<Read>>
  /**
   * Puts a page in the trash, or deletes it for good with `permanent`. A page that has children
   * requires `recursive`.
   *
   * @example
   * await ctx.pages.delete('/archive/', { recursive: true })
   */
  delete(
    target: Target,
    options?: Omit<SaveOptions, 'with'> & { recursive?: boolean; permanent?: boolean },
  ): Promise<void>
}

/** The options of `ctx.pages.import`. */
export interface ImportOptions {
  /**
   * The name for the pages' history.
   *
   * @example
   * await ctx.pages.import([{ path: '/a/', template: 'page', title: 'A' }], { author: 'Shop' })
   */
  author?: string
  /**
   * The versions that existing pages must still be at. Otherwise nothing is written, and the error
   * has the status 409.
   *
   * @example
   * const expected = [{ id: 12, path: '/a/', rev: 3 }]
   * await ctx.pages.import([{ path: '/a/', template: 'page', title: 'A' }], { expected })
   */
  expected?: readonly PageVersion[]
  /**
   * The paths of pages that a later call will save. The pages of this call may already link to
   * them.
   *
   * @example
   * await ctx.pages.import([{ path: '/a/', template: 'page', title: 'A' }], { upcoming: ['/b/'] })
   */
  upcoming?: Iterable<string>
  /**
   * Returns more statements for the same transaction. It receives the versions of the accepted
   * pages, by their index in the list.
   *
   * @example
   * await ctx.pages.import([{ path: '/a/', template: 'page', title: 'A' }], {
   *   with: (saved) => [...saved.values()].map(({ id }) => sql`INSERT INTO shop_synced VALUES (${id})`),
   * })
   */
  with?(saved: ReadonlyMap<number, PageVersion>): readonly Sql[]
}

/** For code that keeps many pages in step with something else. Each call is one transaction. */
export interface BulkPages {
  /**
   * Saves up to 1,000 pages, given in any order, in one transaction of a few queries. Unchanged
   * pages are skipped. For each page it returns `{ id, path, rev }`, or `{ problem }` if the page
   * was refused, or null if you have to send the page again.
   *
   * @example
   * const results = await ctx.pages.import([
   *   { path: '/shop/chair/', template: 'product', title: 'Chair', fields: { price: 120 } },
   *   { path: '/shop/', template: 'page', title: 'Shop' },
   * ])
   */
  import(
    pages: readonly unknown[],
    options?: ImportOptions,
  ): Promise<(PageVersion | { problem: string } | null)[]>
  /**
   * Returns the version of the page that is now at each path, or null. `isUntouched` is true if the
   * page has that id, has not been edited since that revision, and has no draft.
   *
   * @example
   * const [now] = await ctx.pages.compare([{ path: '/shop/chair/', id: 12, rev: 3 }])
   * const mayOverwrite = now?.isUntouched
   */
  compare(
    earlier: readonly { path: string; id?: number | null; rev?: number | null }[],
  ): Promise<((PageVersion & { isUntouched: boolean }) | null)[]>
  /**
   * Puts pages in the trash in one transaction, except those with children that stay. Returns the
   * ids of the trashed pages. The option `with` receives those ids too.
   *
   * @example
   * const trashed = await ctx.pages.prune([{ id: 12, path: '/shop/chair/', rev: 3 }])
   */
  prune(
    pages: readonly PageVersion[],
    options?: { author?: string; with?(ids: readonly number[]): readonly Sql[] },
  ): Promise<number[]>
}

/**
 * The site's pages, as a module finds them in `ctx.pages`. A `target` is a page's id, as a number,
 * or its path.
 */
export interface Pages extends PageStore, BulkPages {
  /**
   * Returns the impact report for some changes, and writes nothing. The page that a write
   * returns already has this report as `impact`. Call this method before an `import`.
   *
   * @example
   * const impact = await ctx.pages.impact([{ id: 12, access: ['member'] }])
   */
  impact(changes: readonly Proposal[]): Promise<Impact[]>
  /**
   * Returns the methods for single pages and selectors, limited to one template and typed by its
   * fields. `create` and `save` then need no `template`.
   *
   * @example
   * await ctx.pages.of(product).update('/shop/chair/', { fields: { price: 120 } })
   */
  of<F extends Fields>(
    template: TemplateReference<F>,
  ): PageStore<StoredValues<F>, StoredValues<F, Target>, unknown, TemplateReference<F>>
}
