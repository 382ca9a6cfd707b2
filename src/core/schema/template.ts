import type { Context as HonoContext } from 'hono'
import type { BlockList } from '../content/block-list.ts'
import type { Context } from '../content/context.ts'
import type { Page } from '../content/page.ts'
import { type DeprecatedTemplateKeys, withCurrentTemplateKeys } from '../deprecated.ts'
import type { Printable } from '../html/html.ts'
import type { SelectorFor } from '../selector/typed-selector.ts'
import { foldName } from '../url/path.ts'
import type { Routes } from '../url/routes.ts'
import type { Stored } from '../utils/json.ts'
import type { Field, Fields, Label, Merged, Values } from './field.ts'
import type { FormValues } from './form-values.ts'
import { checkNames, checkVersion } from './names.ts'
import type { TemplateList } from './template-names.ts'

/** What many pages show: a blocks field such as the menu, or some fields such as the site's settings. */
export interface Region<Value = unknown> {
  /** The path of the page that stores it. */
  readonly path: string
  readonly template: Template
  /** Whether its value is all of its fields, and not the one named `content`. */
  readonly isRecord?: boolean
  /** Never set: it carries the type of the region's value. */
  readonly '~value'?: Value
}

export type Regions = Readonly<Record<string, Region>>

/** The `ctx` of a template that declares these regions. */
export type TemplateContext<R extends Regions = Regions> = Context & {
  readonly regions: { readonly [Name in keyof R]: R[Name] extends Region<infer V> ? V : never }
}

/** What an action knows besides. */
export interface Posted {
  /** Empty where the body is no form. */
  readonly form: FormData
  /** With its body still to be read. */
  readonly request: Request
  /** Hono's context, for `getContext`. */
  readonly c: HonoContext
  /** The blocks fields of the page, of its regions and of the pages that they include. */
  readonly blocks: readonly BlockList[]
  /** For the answer, such as 422 for a form with errors. By default 200. */
  setStatus(status: number): void
}

export type ActionContext<R extends Regions = Regions> = TemplateContext<R> & Posted

export interface ChildRules {
  /** The templates that its pages' children may have. The first is the default, and `[]` allows no children. */
  templates?: TemplateList
  /** Their order in place of the editors', as for a selector: `-date`, or `-date, title`. */
  sort?: string
}

/** A page that is about to be saved. */
export interface SubmittedPage<F extends Fields = Fields> {
  readonly title: string
  readonly path: string
  readonly fields: FormValues<F>
}

/** A message for each field that is wrong, or one for the page as a whole. Anything empty passes. */
export type ValidationErrors<F extends Fields = Fields> =
  | { readonly [Name in keyof F | 'title']?: string | false | null }
  | string
  | false
  | null
  | undefined

export interface Template<
  F extends Fields = Fields,
  R extends Regions = Regions,
  Data = unknown,
  Result = unknown,
> extends DeprecatedTemplateKeys<F, R> {
  /** Stored with each page, so it must not change. */
  name: string
  title?: Label
  fields?: F
  regions?: R
  children?: ChildRules
  /** The templates that its pages' parents may have. With `[]`, only the home page can have this one. */
  parents?: TemplateList
  /** Counts up from 1 when stored pages need `upgrade`. */
  version?: number
  /** Turns the stored fields of an older version into those of this one. */
  upgrade?(fields: Stored, version: number): Stored
  /** Written by `flexedge generate`, for `flexedge import`: which part of a source its pages come from, and how that is read. */
  importFrom?: Readonly<Stored>
  /** The URL segments that it takes: none (the default), any (`true`), or a list of routes. */
  segments?: Routes
  /** Whether URLs may end in `page2`. */
  paginated?: boolean
  /** The query parameters that `ctx.query` shows. */
  query?: readonly string[]
  /** How long caches may keep its pages between purges: a day by default, or with `false` not at all. */
  cache?: false | { seconds: number }
  /** It reads `ctx.visitor`. Its pages are then kept out of every cache, search and KV. For secrets, use `access`. */
  personalised?: boolean
  /** Restricts all its pages, and those below them, to visitors with one of these roles. */
  access?: readonly string[]
  /** What a visitor without access gets, with the status 403. The page has only its public fields. */
  paywall?(page: Page<Values<F>>, ctx: TemplateContext<R>): Printable
  /** Checks rules across fields before a page is saved, once each field is valid by itself. */
  validate?(page: SubmittedPage<F>): ValidationErrors<F> | Promise<ValidationErrors<F>>
  /** Takes a POST to the page, before `load`. Its result goes to `render`, unless it is a `Response`. */
  action?(
    page: Page<Values<F>>,
    ctx: ActionContext<R>,
  ): Result | Response | Promise<Result | Response>
  /** Fetches what `render` needs, before the first byte. */
  load?(page: Page<Values<F>>, ctx: TemplateContext<R>): Data | Promise<Data>
  /** Without it, the template's pages hold data only and answer 404. */
  render?(page: Page<Values<F>>, ctx: TemplateContext<R>, data: Data, result?: Result): Printable
}

/** Holds `children.sort` to the fields of `children.templates`. */
interface SortedChildren<Children, Sort extends string> {
  children?: { templates?: Children; sort?: SelectorFor<Children, Sort> }
}

/** A class, so that a spread lacks `with` in its type as it does in its value. */
declare class TemplateMethods<F extends Fields, R extends Regions, Data, Result> {
  /** A copy with some keys replaced. `fields` are added to those that it has. */
  with<
    NewFields extends Fields = Record<never, never>,
    NewRegions extends Regions = R,
    NewData = Data,
    NewResult = Result,
    const Children extends TemplateList = readonly string[],
    const Sort extends string = string,
  >(
    changes: Partial<
      Omit<Template<NoInfer<Merged<F, NewFields>>, NewRegions, NewData, NewResult>, 'fields'>
    > & { fields?: NewFields } & SortedChildren<Children, Sort>,
  ): NoInfer<DefinedTemplate<Merged<F, NewFields>, NewRegions, NewData, NewResult>>
}

/** A template as `defineTemplate` returns it. */
export interface DefinedTemplate<
  F extends Fields = Fields,
  R extends Regions = Regions,
  Data = unknown,
  Result = unknown,
> extends Template<F, R, Data, Result>,
    TemplateMethods<F, R, Data, Result> {}

function withChanges(this: Template, changes: Partial<Template>): Template {
  return checked({
    ...withCurrentTemplateKeys(this),
    ...changes,
    fields: { ...this.fields, ...changes.fields },
  })
}

function checked(definition: Template): Template {
  checkNames('a template', definition.name, definition.fields)
  checkVersion(`The template "${definition.name}"`, definition.version)
  const template = Object.assign(Object.create(Object.getPrototypeOf(definition)), definition)
  return Object.defineProperty(template, 'with', { value: withChanges })
}

/**
 * Defines a kind of page: its fields, its URLs and its layout.
 *
 * @example
 * const article = defineTemplate({
 *   name: 'article',
 *   fields: { lead: field.textarea() },
 *   render: (page) => html`<h1>${page.title}</h1><p>${page.fields.lead}</p>`,
 * })
 */
export function defineTemplate<
  F extends Fields = Record<never, never>,
  R extends Regions = Record<never, never>,
  Data = undefined,
  Result = undefined,
  const Children extends TemplateList = readonly string[],
  const Sort extends string = string,
>(
  definition: Template<F, R, Data, Result> & SortedChildren<Children, Sort>,
): DefinedTemplate<F, R, Data, Result> {
  return checked(definition as Template) as never
}

/**
 * Defines a region. It is stored in the page `/_name/`, whose template is `_name`, and that page is
 * never served or listed. A single field is stored there as `content`.
 *
 * @example
 * const menu = defineRegion('menu', field.blocks({ renderer: menuRenderer, blocks: [menuLink] }))
 * const settings = defineRegion('settings', { name: field.text(), phone: field.text() })
 */
export function defineRegion<Value>(name: string, content: Field<Value>): Region<Value>
export function defineRegion<F extends Fields>(
  name: string,
  fields: F,
  options?: Pick<Template, 'title' | 'version' | 'upgrade'>,
): Region<Values<F>>
export function defineRegion(name: string, given: Field | Fields, options = {}): Region {
  const content = typeof given.read === 'function' ? (given as Field) : undefined
  const fields = content ? { content } : (given as Fields)
  checkNames('a region', name, fields)
  return {
    path: `/_${foldName(name)}/`,
    template: { name: `_${name}`, title: content?.settings.label ?? name, ...options, fields },
    isRecord: !content,
  }
}
