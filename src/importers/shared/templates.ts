/** Finds in a site's description the templates and fields that content goes into. */

import { ParseError } from '../../core/media/decode.ts'
import type { FieldDescription, TemplateDescription } from '../../core/schema/describe.ts'
import { oneOf, quote } from '../../core/utils/errors.ts'

/** The block that holds rich text, and the name of its field. */
export function textBlockOf({
  items = [],
}: FieldDescription): [type: string, field: string] | undefined {
  const fitting = items.flatMap(({ name, fields }): [string, string][] => {
    const holder = fields.find(({ type }) => type === 'markup')
    return holder ? [[name, holder.name]] : []
  })
  return fitting.find(([name]) => name === 'text') ?? fitting[0]
}

export const bodyFieldOf = ({ fields }: TemplateDescription): FieldDescription | undefined =>
  fields.find((field) => field.type === 'markup' || textBlockOf(field))

/** The template that `flexedge generate` wrote for some part of a source. */
export const templateMadeFor = (
  templates: readonly TemplateDescription[],
  role: string,
): TemplateDescription | undefined => templates.find(({ importFrom }) => importFrom?.role === role)

/** The one of this name. Without one: what its parent takes, the one made for Markdown, `page`, or any for text. */
export function templateFor(
  templates: readonly TemplateDescription[],
  given?: unknown,
  parent?: string,
): TemplateDescription {
  const usable = templates.filter(({ region }) => !region)
  const named = (name: unknown): TemplateDescription | undefined =>
    usable.find((each) => each.name === name)
  const found =
    given === undefined
      ? (named(named(parent)?.children?.templates?.[0]) ??
        templateMadeFor(usable, 'markdown') ??
        named('page') ??
        usable.find(bodyFieldOf))
      : named(given)
  if (found) return found
  const wanted = given === undefined ? 'a template' : `the template ${quote(String(given))}`
  throw new ParseError(`needs ${wanted}: ${oneOf(usable.map((each) => each.name))}`)
}

/** The fields of a page that lists its children, or what a selector finds, where its template has a block for that. */
export function listingFields(
  template: TemplateDescription,
  selector?: string,
): Record<string, object[]> {
  const holder = template.fields.find(({ items }) =>
    items?.some(({ name }) => name === 'page-list'),
  )
  return holder ? { [holder.name]: [{ type: 'page-list', depth: 0, fields: { selector } }] } : {}
}
