import { type OneOrMoreTemplates, templateNames } from '../schema/template-names.ts'

/** A selector that cannot be read, or that does not fit the site's fields. */
export class SelectorError extends Error {
  override readonly name = 'SelectorError'
  /** Where in the selector, counted from 0. */
  readonly position: number

  /** @internal */
  constructor(cause: string, text: string, position: number) {
    const here =
      position < text.length ? JSON.stringify(text.slice(position, position + 24)) : 'the end'
    super(`${cause}, at character ${position + 1} of the selector (${here})`)
    this.position = position
  }
}

/** A selector that remembers which parts were interpolated. */
export class Selector {
  /** @internal */
  text = ''
  /** @internal */
  spans: [from: number, to: number][] = []
  /** @internal The names of those that a query was given before it. */
  templates?: readonly string[]

  toString(): string {
    return this.text
  }
}

/** What a query takes first. */
export type TemplatesOrSelector = OneOrMoreTemplates | string | Selector

export const areTemplates = (given: unknown): given is OneOrMoreTemplates =>
  Array.isArray(given) || typeof (given as { name?: unknown })?.name === 'string'

/** One selector for a query's first arguments: a selector, or templates and perhaps a selector. */
export function toSelector(first: TemplatesOrSelector = '', second?: unknown): string | Selector {
  if (!areTemplates(first)) return first
  return Object.assign(
    new Selector(),
    second instanceof Selector ? second : { text: second ?? '' },
    {
      templates: templateNames([first].flat()),
    },
  )
}

/** Stands for an empty list. It is no character, so it equals nothing. */
const NOTHING = '\\\uffff'

const escapeValue = (value: unknown): string =>
  (value instanceof Date ? value.toISOString() : String(value ?? '')).replace(
    /[^\p{L}\p{N}]/gu,
    '\\$&',
  )

const isList = (value: unknown): value is Iterable<unknown> =>
  typeof value === 'object' && value !== null && Symbol.iterator in value

/**
 * Builds a selector in which whatever is interpolated stays a value. A list means any of its
 * members, and another `selector` is spliced in.
 *
 * @example
 * ctx.find(selector`template=product, title%=${ctx.query.get('q')}, categories=${page.fields.categories}`)
 */
export function selector(strings: TemplateStringsArray, ...values: unknown[]): Selector {
  const result = new Selector()
  result.text = strings[0] as string
  values.forEach((value, index) => {
    const from = result.text.length
    if (value instanceof Selector) {
      result.text += value.text
      for (const [start, end] of value.spans) result.spans.push([from + start, from + end])
    } else {
      const members = isList(value) ? Array.from(value, escapeValue) : [escapeValue(value)]
      result.text += members.length > 0 ? members.join('|') : NOTHING
      result.spans.push([from, result.text.length])
    }
    result.text += strings[index + 1]
  })
  return result
}
