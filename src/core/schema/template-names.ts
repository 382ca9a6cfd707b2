/** Where a template is asked for, code passes the template itself, which brings the types of its fields. */

import type { Page } from '../content/page.ts'
import type { Fields, Values } from './field.ts'

/**
 * What stands for a template in a query or a reference. Only its name counts at run time.
 * @hidden Users pass the result of `defineTemplate`.
 */
export interface TemplateReference<F extends Fields = Fields> {
  readonly name: string
  readonly fields?: F
  /** A function has a name too. */
  readonly call?: never
}

export type OneOrMoreTemplates = TemplateReference | readonly TemplateReference[]

export type TemplateList = readonly (TemplateReference | string)[]

/**
 * A list, or a function that returns one. With a signature here, TypeScript would look into the function
 * at once, and two templates could not refer to each other.
 */
export type LazyTemplateList = TemplateList | CallableFunction

/** The templates in a list, or the one that is given. */
export type EachTemplate<Given> = Given extends readonly never[]
  ? string
  : Given extends readonly (infer Member)[]
    ? Member
    : Given

/**
 * The type of a page that has a given template, with typed `fields`. For a list of templates, it is
 * the union of their pages.
 *
 * @example
 * const byline = (page: PageOf<typeof post>) => html`<p>${page.fields.author?.title}</p>`
 */
export type PageOf<Templates> = PageWith<EachTemplate<Templates>>

type PageWith<Template> = Template extends TemplateReference<infer F> ? Page<Values<F>> : Page

export function templateNames(given: LazyTemplateList): string[] {
  const templates: TemplateList = typeof given === 'function' ? given() : given
  return [templates].flat().map((each) => {
    const name = typeof each === 'object' ? each?.name : each
    if (typeof name === 'string') return name
    throw new TypeError(
      `Expected a template, and got ${typeof each}. In a field, one that is defined further on needs templates: () => […].`,
    )
  })
}
