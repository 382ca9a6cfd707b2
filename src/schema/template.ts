import type { Context } from '../content/context.ts'
import type { Page } from '../content/page.ts'
import type { Printable } from '../html/html.ts'
import { foldName } from '../url/path.ts'
import type { Routes } from '../url/routes.ts'
import type { Field, Fields, Label, Values } from './field.ts'
import { checkNames } from './names.ts'

/** A flex field that many pages show, such as the menu. */
export interface Region<Value = unknown> {
  /** The path of the page that stores it. */
  readonly path: string
  readonly template: Template
  /** Never set: it carries the type of the region's value. */
  readonly '~value'?: Value
}

export type Regions = Readonly<Record<string, Region>>

/** The `ctx` of a template that declares these regions. */
export type TemplateContext<R extends Regions = Regions> = Context & {
  readonly regions: { readonly [Name in keyof R]: R[Name] extends Region<infer V> ? V : never }
}

export interface Template<F extends Fields = Fields, R extends Regions = Regions, Data = unknown> {
  /** Stored with each page, so it must not change. */
  name: string
  title?: Label
  fields?: F
  regions?: R
  /** The URL segments that it takes: none (the default), any (`true`), or a list of routes. */
  segments?: Routes
  /** Whether URLs may end in `page2`. */
  paginated?: boolean
  /** The query parameters that `ctx.query` shows. */
  query?: readonly string[]
  /** How long caches may keep its pages between purges: a day by default, or with `false` not at all. */
  cache?: false | { seconds: number }
  /** It reads `ctx.visitor`. Its pages are then kept out of every cache, search and KV. For secrets, use `access`. */
  private?: boolean
  /** Restricts all its pages, and those below them, to visitors with one of these roles. */
  access?: readonly string[]
  /** What a visitor without access gets, with the status 403. The page has only its `teaser` fields. */
  teaser?(page: Page<Values<F>>, ctx: TemplateContext<R>): Printable
  /** Fetches what `render` needs, before the first byte. */
  load?(page: Page<Values<F>>, ctx: TemplateContext<R>): Data | Promise<Data>
  /** Without it, the template's pages hold data only and answer 404. */
  render?(page: Page<Values<F>>, ctx: TemplateContext<R>, data: Data): Printable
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
>(definition: Template<F, R, Data>): Template<F, R, Data> {
  checkNames('a template', definition.name, definition.fields)
  return definition
}

/**
 * Defines a region. It is stored as the field `content` of the page `/_name/`, whose template is
 * `_name`, and that page is never served or listed.
 *
 * @example
 * const menu = defineRegion('menu', field.flex({ renderer: menuRenderer, items: [menuLink] }))
 */
export function defineRegion<Value>(name: string, content: Field<Value>): Region<Value> {
  checkNames('a region', name, { content })
  return {
    path: `/_${foldName(name)}/`,
    template: { name: `_${name}`, title: content.settings.label ?? name, fields: { content } },
  }
}
