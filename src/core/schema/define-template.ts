import type { SelectorFor } from '../selector/typed-selector.ts'
import { foldName } from '../url/path.ts'
import type { Field, Fields, Merged, Values } from './field.ts'
import { checkNames, checkVersion } from './names.ts'
import type { Region, Regions, Template } from './template.ts'
import type { TemplateList } from './template-names.ts'

/** @hidden Holds `children.sort` to the fields of `children.templates`. */
interface SortedChildren<Children, Sort extends string> {
  children?: { templates?: Children; sort?: SelectorFor<Children, Sort> }
}

interface TemplateMethods<F extends Fields, R extends Regions, Data, Result> {
  /**
   * Returns a copy of the template with some options replaced. `fields` are the exception: they are
   * added to the existing ones. The original does not change, so pass the copy to `createWorker`.
   * Queries and references go by the template's name, so they can keep using the original.
   *
   * Use it when a template's `load` or `render` mentions the template itself, or another one that
   * leads back to it. TypeScript cannot infer such a template, and reports error 7022. Define the
   * name and the fields first, and add `load` and `render` with this method.
   *
   * @example
   * const article = defineTemplate({ name: 'article', fields: { date: field.date() } })
   * const articlePage = article.with({
   *   load: (_page, ctx) => ctx.find(article, 'sort=-date, limit=3'),
   *   render: (_page, _ctx, latest) => latest.each((each) => html`<p>${each.fields.date}</p>`),
   * })
   * export default createWorker({ templates: [articlePage] })
   */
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

/**
 * What `defineTemplate` returns: the template's options, and the method `with`.
 *
 * @example
 * const labelOf = (template: DefinedTemplate) => template.title ?? template.name
 */
export interface DefinedTemplate<
  F extends Fields = Fields,
  R extends Regions = Regions,
  Data = unknown,
  Result = unknown,
> extends Template<F, R, Data, Result>,
    TemplateMethods<F, R, Data, Result> {}

/** Those that `with` has added a `render` to. A site that lists one of them has likely meant the copy. */
export const renderedByCopy = /* @__PURE__ */ new WeakSet<Template>()

/** By descriptors, so that a class's methods and getters, which may be its `access`, come along. */
const copyOf = (template: Template, changes: Partial<Template> = {}): Template =>
  Object.create(Object.getPrototypeOf(template), {
    ...Object.getOwnPropertyDescriptors(template),
    ...Object.getOwnPropertyDescriptors(changes),
  })

function withChanges(this: Template, changes: Partial<Template>): Template {
  if (changes.render && !this.render && !changes.name) renderedByCopy.add(this)
  return checked(copyOf(this, { ...changes, fields: { ...this.fields, ...changes.fields } }))
}

function checked(definition: Template): Template {
  checkNames('a template', definition.name, definition.fields)
  checkVersion(`The template "${definition.name}"`, definition.version)
  if ('with' in definition) return definition
  return Object.assign(Object.isExtensible(definition) ? definition : copyOf(definition), {
    with: withChanges,
  })
}

/**
 * Defines a kind of page: its fields, its URLs and its HTML. Pass the result to `createWorker`. You
 * can also pass it to queries and reference fields, which then return typed pages.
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
 * Defines content that many pages show, such as a menu or the site's settings. Editors find it
 * under "On every page". List it in a template's `regions`, and read it from `ctx.regions`.
 *
 * With a single field, the region's value is that field's value. With an object of fields, it is an
 * object of their values, and a third argument accepts a template's `title`, `version` and
 * `upgrade`.
 *
 * @example
 * const notice = defineRegion('notice', field.richText())
 * const settings = defineRegion('settings', { name: field.text(), phone: field.text() })
 * post.with({
 *   regions: { notice, settings },
 *   render: (_page, { regions }) => html`${regions.notice}<p>${regions.settings.phone}</p>`,
 * })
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
