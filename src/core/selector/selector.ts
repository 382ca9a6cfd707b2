import { type OneOrMoreTemplates, templateNames } from '../schema/template-names.ts'

/**
 * Thrown for a selector that is malformed or does not fit the site's fields. The message says what
 * is wrong and where.
 *
 * @example
 * try {
 *   await ctx.find('prise<100')
 * } catch (error) {
 *   if (error instanceof SelectorError) console.log(error.message)
 * }
 */
export class SelectorError extends Error {
  /**
   * The error's name, which is always `SelectorError`.
   *
   * @example
   * const isBadSelector = (error: Error) => error.name === 'SelectorError'
   */
  override readonly name = 'SelectorError'
  /**
   * The index in the selector at which the problem starts, counted from 0.
   *
   * @example
   * const restOf = (text: string, error: SelectorError) => text.slice(error.position)
   */
  readonly position: number

  /** @internal */
  constructor(cause: string, text: string, position: number) {
    const here =
      position < text.length ? JSON.stringify(text.slice(position, position + 24)) : 'the end'
    super(`${cause}, at character ${position + 1} of the selector (${here})`)
    this.position = position
  }
}

/**
 * What the `selector` tag returns. Every query accepts it in place of a string.
 *
 * @example
 *
 * const cheaperThan = (price: number): Selector => selector`price<${price}`
 */
export class Selector {
  /** @internal */
  text = ''
  /** @internal */
  spans: [from: number, to: number][] = []
  /** @internal The names of those that a query was given before it. */
  templates?: readonly string[]

  /**
   * Returns the selector's text, with the interpolated values escaped.
   *
   * @example
   * String(selector`title=${'a,b'}`) // title=a\,b
   */
  toString(): string {
    return this.text
  }
}

/** The first argument of a query. */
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
 * Builds a selector from values that you do not control, such as a visitor's input. An interpolated
 * value is escaped, so it cannot add conditions. A value of the wrong kind, such as text for a
 * number, matches nothing.
 *
 * An array or a page list means any of its members, and an empty one matches nothing. A page stands
 * for its id, and null for the empty value. Another `selector` is inserted as it is.
 *
 * @example
 * await ctx.find(product, selector`title%=${ctx.query.get('q')}, limit=12`)
 * await ctx.find(post, selector`tags=${page.fields.tags}, id!=${page}`)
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
