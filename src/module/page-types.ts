/** The types of `ctx.pages`. */

import type { BlockList } from '../core/content/block-list.ts'
import type { Page } from '../core/content/page.ts'
import type { PageList } from '../core/content/page-list.ts'
import type { Html } from '../core/html/html.ts'
import type { MediaFile } from '../core/media/file.ts'
import type { Image } from '../core/media/image.ts'
import type { Focus } from '../core/media/names.ts'
import type { Impact, Proposal } from '../core/protocol/impact.ts'
import type { PageDocument } from '../core/protocol/pages.ts'
import type { BlockType } from '../core/schema/block-type.ts'
import type { Field, Fields } from '../core/schema/field.ts'
import type { Status } from '../core/schema/page-input.ts'
import type { TemplateReference } from '../core/schema/template-names.ts'
import type { Selector } from '../core/selector/selector.ts'
import type { SelectorFor } from '../core/selector/typed-selector.ts'
import type { Stored } from '../core/utils/json.ts'
import type { Sql } from '../core/utils/sql.ts'

/** A page by its id or by its path. */
type Target = number | string

type BlockOf<Block, Link> =
  Block extends BlockType<infer Name, infer F>
    ? { id?: string; type: Name; depth?: number; hidden?: boolean; fields?: StoredValues<F, Link> }
    : never

/** A value as it is stored, from the type that templates see. `Link` stands for a page, and is wider for writing. */
type StoredValue<Value, Link> = Value extends Html
  ? string
  : Value extends Date
    ? string | (string extends Link ? Date : never)
    : Value extends Page
      ? Link
      : Value extends PageList
        ? Link[]
        : Value extends Image
          ? { id: string; alt?: string; focus?: Focus | null }
          : Value extends MediaFile
            ? { id: string; name?: string }
            : Value extends BlockList<never, infer Block>
              ? BlockOf<Block, Link>[]
              : Value extends readonly (infer Member)[]
                ? StoredValue<Member, Link>[]
                : Value extends { key: infer Key; title: string }
                  ? Key
                  : Value

export type StoredValues<F, Link = number> = {
  -readonly [Name in keyof F]?:
    | ('~stored' extends keyof F[Name]
        ? F[Name]['~stored']
        : F[Name] extends Field<infer Value>
          ? StoredValue<Value, Link>
          : never)
    | null
}

/** A page as the API gives it. */
export type StoredPage<Values = Stored> = Omit<PageDocument, 'fields'> & { fields: Values }

export type PageVersion = Pick<PageDocument, 'id' | 'path' | 'rev'>

interface Properties<Values> {
  title: string
  status?: Status
  access?: readonly string[]
  /** With `access`: others get 404, and it is in no list or search. */
  concealed?: boolean
  fields?: Values
}

interface Placement {
  sort?: number
  published?: string | Date
  /** A page in another language that it is a translation of. Null unlinks it. */
  translationOf?: Target | null
}

export interface SaveOptions {
  /** The revision that the page must be at. Else nothing is written, and the error has the status 412. */
  rev?: number
  /** For its revision. By default the caller's name, or else the module's. */
  author?: string
  /** Statements for the same transaction, such as a row of the module's own or a job. */
  with?(page: PageVersion): readonly Sql[]
}

/** Finds, reads and writes pages. `Read` and `Written` are their fields' values. */
export interface PageStore<
  Read = Stored,
  Written = Stored,
  Kind = { template: string },
  Template = string,
> {
  /** The page with this id or path, whatever its status. */
  get(target: Target): Promise<StoredPage<Read> | null>
  /** The pages that match, 1,000 at most, with what is restricted or private too. */
  find<const S extends string | Selector = string>(
    selector?: SelectorFor<Template, S>,
  ): Promise<StoredPage<Read>[]>
  /** The same, as everyone may see them. Never save these, since they lack the rest. */
  findPublic<const S extends string | Selector = string>(
    selector?: SelectorFor<Template, S>,
  ): Promise<StoredPage<Read>[]>
  count<const S extends string | Selector = string>(
    selector?: SelectorFor<Template, S>,
  ): Promise<number>
  /** The page's other language versions, whatever their status. */
  translations(target: Target): Promise<StoredPage<Read>[]>
  /** Adds a child that is named after its title, and is unpublished unless it has a `status`. */
  create(
    page: Kind & Properties<Written> & { parent: string; name?: string },
    options?: Omit<SaveOptions, 'rev'>,
  ): Promise<StoredPage<Read>>
  /** Creates or replaces the page at a path. It is published unless it has a `status`. */
  save(
    page: Kind & Properties<Written> & Placement & { path: string },
    options?: SaveOptions,
  ): Promise<StoredPage<Read>>
  /** Changes what is named, and keeps the rest. */
  update(
    target: Target,
    changes: Partial<Properties<Written>> & Placement,
    options?: SaveOptions,
  ): Promise<StoredPage<Read>>
  /** Moves or renames a page with its descendants. The old URLs redirect. */
  move(target: Target, path: string, options?: Omit<SaveOptions, 'with'>): Promise<StoredPage<Read>>
  /** Puts a page in the trash, unless it is to go for good. One with children needs `recursive`. */
  delete(
    target: Target,
    options?: Omit<SaveOptions, 'with'> & { recursive?: boolean; permanent?: boolean },
  ): Promise<void>
}

export interface ImportOptions {
  author?: string
  /** Those of the pages that exist, as they must still be. Else nothing is written, and the error has the status 409. */
  expected?: readonly PageVersion[]
  /** The paths of pages that a later call brings, and that these may link to. */
  upcoming?: Iterable<string>
  /** Statements for the same transaction. It gets the pages that are taken, by their places in the list. */
  with?(saved: ReadonlyMap<number, PageVersion>): readonly Sql[]
}

/** For code that keeps many pages in step with something else. Each call is one transaction. */
export interface BulkPages {
  /**
   * Saves pages together, and leaves those that are unchanged alone. Gives, in their order, each page's
   * version or why it is refused. It is null for a page that was not reached: send that again.
   */
  import(
    pages: readonly unknown[],
    options?: ImportOptions,
  ): Promise<(PageVersion | { problem: string } | null)[]>
  /** The page that is now at each path, and whether it is that id as it was at that revision, with no draft. */
  compare(
    earlier: readonly { path: string; id?: number | null; rev?: number | null }[],
  ): Promise<((PageVersion & { isUntouched: boolean }) | null)[]>
  /** Puts pages in the trash, but for those with children that stay. Gives the ids of those that went. */
  prune(
    pages: readonly PageVersion[],
    options?: { author?: string; with?(ids: readonly number[]): readonly Sql[] },
  ): Promise<number[]>
}

export interface Pages extends PageStore, BulkPages {
  /**
   * What some changes would open or cut off. It writes nothing.
   *
   * @example
   * const impact = await pages.impact([{ id: 12, access: ['member'] }])
   */
  impact(changes: readonly Proposal[]): Promise<Impact[]>
  /**
   * The pages that have this template, with its fields' types.
   *
   * @example
   * await pages.of(product).update('/shop/chair/', { fields: { price: 120 } })
   */
  of<F extends Fields>(
    template: TemplateReference<F>,
  ): PageStore<StoredValues<F>, StoredValues<F, Target>, unknown, TemplateReference<F>>
}
