import type { Context as HonoContext } from 'hono'
import type { BlockList } from '../content/block-list.ts'
import type { Context } from '../content/context.ts'
import type { Page } from '../content/page.ts'
import type { DeprecatedTemplateKeys } from '../deprecated.ts'
import type { Printable } from '../html/html.ts'
import type { Routes } from '../url/routes.ts'
import type { Stored } from '../utils/json.ts'
import type { Fields, Label, Values } from './field.ts'
import type { SubmittedValues } from './form-values.ts'
import type { TemplateList } from './template-names.ts'

/**
 * Content that many pages show, such as the menu or the site's settings. `defineRegion` returns it.
 *
 * @example
 * const phone: Region<string> = defineRegion('phone', field.text())
 */
export interface Region<Value = unknown> {
  /**
   * The path of the page that stores the region.
   *
   * @example
   * defineRegion('phone', field.text()).path // '/_phone/'
   */
  readonly path: string
  /** @hidden The template of that page, which `createWorker` registers. */
  readonly template: Template
  /** @hidden Whether its value is all of its fields, and not the one named `content`. */
  readonly isRecord?: boolean
  /** Never set: it carries the type of the region's value. */
  readonly '~value'?: Value
}

export type Regions = Readonly<Record<string, Region>>

/**
 * The `ctx` that a template's `load`, `render` and `paywall` receive. Pass it the type of your
 * regions to write a layout that several templates share.
 *
 * @example
 * const regions = { phone: defineRegion('phone', field.text()) }
 * const footer = (ctx: TemplateContext<typeof regions>) => html`<p>${ctx.regions.phone}</p>`
 */
export type TemplateContext<R extends Regions = Regions> = Context & {
  /**
   * The values of the regions that the template declares.
   *
   * @example
   * const regions = { phone: defineRegion('phone', field.text()) }
   * post.with({ regions, render: (_page, ctx) => html`<p>Call ${ctx.regions.phone}</p>` })
   */
  readonly regions: { readonly [Name in keyof R]: R[Name] extends Region<infer V> ? V : never }
}

/** What an action's `ctx` has besides the members of a template's. */
export interface Posted {
  /**
   * The submitted form, with up to 2,000 values. It is empty if the body is not a form.
   *
   * @example
   * post.with({ action: (_page, ctx) => ({ vote: ctx.form.get('vote') }) })
   */
  readonly form: FormData
  /**
   * The request, with its body still unread. The body may be up to 10 MB.
   *
   * @example
   * post.with({ action: async (_page, ctx) => Response.json(await ctx.request.json()) })
   */
  readonly request: Request
  /**
   * Hono's context. Pass it to `getContext` to write pages and tables, or to queue a mail.
   *
   * @example
   * post.with({
   *   async action(page, ctx) {
   *     const site = await getContext(ctx.c, 'open')
   *     await site.db.write([sql`INSERT INTO likes (page) VALUES (${page.id})`])
   *   },
   * })
   */
  readonly c: HonoContext
  /**
   * The blocks fields that the page shows: its own, its regions', and those of included pages.
   *
   * @example
   * post.with({ action: (_page, ctx) => ({ hasBlocks: ctx.blocks.length > 0 }) })
   */
  readonly blocks: readonly BlockList[]
  /**
   * Sets the status of the response, such as 422 for a form with errors. The default is 200.
   *
   * @example
   * post.with({ action: (_page, ctx) => ctx.setStatus(ctx.form.get('email') ? 200 : 422) })
   */
  setStatus(status: number): void
}

/**
 * The `ctx` that an action receives: a template's `ctx` plus the submitted form. An action can
 * always read `ctx.visitor`.
 *
 * @example
 * const emailOf = (ctx: ActionContext) => String(ctx.form.get('email') ?? '').trim()
 */
export type ActionContext<R extends Regions = Regions> = TemplateContext<R> & Posted

/** The value of a template's `children` option. */
export interface ChildRules {
  /**
   * The templates that child pages may have, as templates or as names. The first is the default for
   * a new page, and `[]` allows no children. By default any template is allowed.
   *
   * @example
   * defineTemplate({ name: 'blog', children: { templates: [post] } })
   */
  templates?: TemplateList
  /**
   * The order of child pages, in place of the order that editors give them. List the children's own
   * fields with commas, and put `-` before a field to sort it in descending order.
   *
   * It applies to `page.children()`, to a selector for one `parent` that has no `sort`, and to the
   * editor's tree. Sitemaps keep the order of creation. If `children.templates` holds templates
   * rather than names, the compiler checks the field names.
   *
   * @example
   * defineTemplate({ name: 'blog', children: { templates: [post], sort: '-date, title' } })
   */
  sort?: string
}

/**
 * The page that `validate` receives, as it is about to be saved.
 *
 * @example
 * product.with({ validate: ({ title }) => ({ title: title.length > 80 && 'Please shorten it.' }) })
 */
export interface SubmittedPage<F extends Fields = Fields> {
  /** The page's title. */
  readonly title: string
  /** The page's path, such as `/shop/oak-table/`. */
  readonly path: string
  /**
   * The values as `render` would see them, except that a reference is a page id or a list of ids.
   * A page that is new in the same import has a provisional, negative id. A blocks field is an
   * array of `{ id, type, depth, fields }`, without hidden blocks.
   */
  readonly fields: SubmittedValues<F>
}

/** A message for each field that is wrong, or one for the page as a whole. Anything empty passes. */
export type ValidationErrors<F extends Fields = Fields> =
  | { readonly [Name in keyof F | 'title']?: string | false | null }
  | string
  | false
  | null
  | undefined

/**
 * The options of `defineTemplate`. Only `name` is required.
 *
 * @example
 * const all: Template[] = [post, author, product]
 */
export interface Template<
  F extends Fields = Fields,
  R extends Regions = Regions,
  Data = unknown,
  Result = unknown,
> extends DeprecatedTemplateKeys<F, R> {
  /**
   * The template's name, which is stored with each page and so must not change. It starts with a
   * letter, followed by letters, digits, `-` and `_`.
   *
   * @example
   * defineTemplate({ name: 'case-study' })
   */
  name: string
  /**
   * The label that editors see for the template.
   *
   * @example
   * defineTemplate({ name: 'case-study', title: 'Case study' })
   */
  title?: Label
  /**
   * The fields that editors fill in, by name. Their values are `page.fields`. A name starts with a
   * letter, followed by letters, digits and `_`.
   *
   * @example
   * defineTemplate({ name: 'recipe', fields: { minutes: field.number(), photo: field.image() } })
   */
  fields?: F
  /**
   * The regions that the template shows, from `defineRegion`. Their values are `ctx.regions`.
   *
   * @example
   * defineTemplate({ name: 'contact', regions: { phone: defineRegion('phone', field.text()) } })
   */
  regions?: R
  /**
   * Limits the templates of the pages directly below this template's pages, and sets their order.
   *
   * @example
   * defineTemplate({ name: 'blog', children: { templates: [post], sort: '-date' } })
   */
  children?: ChildRules
  /**
   * The templates that a page's parent may have, as templates or as names. With `[]`, only the home
   * page can have this template. By default any parent is allowed.
   *
   * @example
   * defineTemplate({ name: 'chapter', parents: ['book'] })
   */
  parents?: TemplateList
  /**
   * The version of the template's fields, a whole number that is 1 by default. When you rename a
   * field or change its type, raise it and add `upgrade` in the same deploy.
   *
   * @example
   * product.with({ version: 2, upgrade: (old) => ({ ...old, price: Number(old.price) }) })
   */
  version?: number
  /**
   * Converts the stored fields of an older page to those of the current `version`. The second
   * argument is the version that the page was stored with. It is called once for a page, not once
   * for each version in between, so it has to handle every older version.
   *
   * @example
   * post.with({
   *   version: 2,
   *   upgrade: ({ subtitle, ...others }) => ({ ...others, lead: others.lead ?? subtitle }),
   * })
   */
  upgrade?(fields: Stored, version: number): Stored
  /**
   * Tells `flexedge import` which part of a source the template's pages come from, and how to read
   * it. `flexedge generate` writes this option. Keep it when you edit a generated template.
   *
   * @example
   * defineTemplate({ name: 'article', importFrom: { role: 'markdown' } })
   */
  importFrom?: Readonly<Stored>
  /**
   * The URL segments that may follow a page's path: none (the default), any (`true`), or those that
   * match one route of a list. Any other URL answers 404. Read them from `ctx.segments`.
   *
   * @example
   * defineTemplate({ name: 'shop', segments: ['feed.xml', 'sort-*', 'category='] })
   */
  segments?: Routes
  /**
   * Allows a page number at the end of the URL, as in `/blog/page2`. It is off by default.
   * `ctx.paginate` uses the number, and `ctx.pageNumber` holds it.
   *
   * @example
   * defineTemplate({ name: 'blog', paginated: true, load: (_page, ctx) => ctx.paginate(post) })
   */
  paginated?: boolean
  /**
   * The query parameters that the template reads. `ctx.query` shows only these and the ones that
   * its block types declare.
   *
   * @example
   * defineTemplate({ name: 'search', query: ['q'], render: (_page, ctx) => ctx.query.get('q') })
   */
  query?: readonly string[]
  /**
   * How long caches may keep the template's pages if nothing purges them. The default is a day.
   * With `false`, every request renders the page.
   *
   * @example
   * defineTemplate({ name: 'weather', cache: { seconds: 600 } })
   */
  cache?: false | { seconds: number }
  /**
   * Lets the template read `ctx.visitor`. Its pages are then kept out of every cache, the search
   * index and KV. Anyone can still open them, so use `access` for secrets.
   *
   * @example
   * post.with({ personalised: true, render: (_page, ctx) => html`Hello, ${ctx.visitor.name}` })
   */
  personalised?: boolean
  /**
   * Restricts the template's pages, and all pages below them, to visitors who have one of these
   * roles. Declare your own roles in the `roles` option of `createWorker`.
   *
   * @example
   * defineTemplate({ name: 'lesson', access: ['member'] })
   */
  access?: readonly string[]
  /**
   * Renders the page for a visitor without access, in place of the site's 403 page. The status is
   * still 403. The page has only its `public` fields, and the template's `load` does not run.
   *
   * @example
   * post.with({ paywall: (page) => html`<h1>${page.title}</h1><p>Join to read on.</p>` })
   */
  paywall?(page: Page<Values<F>>, ctx: TemplateContext<R>): Printable
  /**
   * Checks rules that involve several fields, before a page is saved. It runs once each field is
   * valid by itself, and may be async. Return one of these:
   *
   * - An object with a message for each wrong field, or for `title`. The editor shows each message
   *   at its field. Entries that are `false`, `null`, `undefined` or `''` pass.
   * - A string, as a message about the whole page.
   * - Nothing, if the page is valid.
   *
   * The write is refused if it returns a message or throws. It has no `ctx`, and references to
   * other pages are ids.
   *
   * @example
   * product.with({
   *   fields: { salePrice: field.number() },
   *   validate: ({ fields: { price, salePrice } }) => ({
   *     salePrice: salePrice !== null && salePrice >= (price ?? 0) && 'Enter a lower price.',
   *   }),
   * })
   */
  validate?(page: SubmittedPage<F>): ValidationErrors<F> | Promise<ValidationErrors<F>>
  /**
   * Handles a POST to the page, before `load`. What it returns becomes the fourth argument of
   * `render`. To skip rendering, return a `Response` or call `ctx.redirect(url, 303)`.
   *
   * @example
   * product.with({
   *   action: (page, ctx) => Number(ctx.form.get('count')) * (page.fields.price ?? 0),
   *   render: (_page, _ctx, _data, total) => html`<output>${total}</output>`,
   * })
   */
  action?(
    page: Page<Values<F>>,
    ctx: ActionContext<R>,
  ): Result | Response | Promise<Result | Response>
  /**
   * Fetches the data that `render` needs, before the first byte is sent. Run your queries here.
   * What it returns becomes the third argument of `render`. Write it above `render`, so that
   * TypeScript can infer that argument's type.
   *
   * @example
   * defineTemplate({
   *   name: 'home',
   *   load: (_page, ctx) => ctx.find(post, 'sort=-date, limit=3'),
   *   render: (_page, _ctx, latest) => latest.each((each) => html`<p>${each.title}</p>`),
   * })
   */
  load?(page: Page<Values<F>>, ctx: TemplateContext<R>): Data | Promise<Data>
  /**
   * Returns the body of the response, which is HTML unless you call `ctx.setContentType`. `data` is
   * what `load` returned. `result` is what `action` returned, and is `undefined` for a GET. Without
   * `render`, the template's pages only hold data, and their URLs answer 404.
   *
   * @example
   * post.with({ render: (page) => html`<h1>${page.title}</h1>${page.fields.content.render()}` })
   */
  render?(page: Page<Values<F>>, ctx: TemplateContext<R>, data: Data, result?: Result): Printable
}
