/** The ids of link targets. Their prefix keeps them apart from the layout's ids, and from scripts' global names. */

import { Parser } from 'htmlparser2'
import { literalName } from '../url/name-from.ts'

export const ANCHOR_PREFIX = 'h-'

export const isHeading = (name: string): boolean => /^h[1-6]$/.test(name)

/** The ids in some markup, and the text of each heading that has none. */
export function targetsIn(markup: string): { ids: string[]; headings: string[] } {
  const ids: string[] = []
  const headings: string[] = []
  let isInHeading = false
  if (/<h[1-6]|\b(?:id|name)=/i.test(markup)) {
    new Parser({
      onopentag(name, { id, name: old }) {
        const given = id || (name === 'a' && old)
        if (given) ids.push(given)
        else if (isHeading(name)) isInHeading = headings.push('') > 0
      },
      ontext(text) {
        if (isInHeading) headings[headings.length - 1] += text
      },
      onclosetag(name) {
        if (isHeading(name)) isInHeading = false
      },
    }).end(markup)
  }
  return { ids, headings }
}

/** Hands out the ids of one page's content. */
export class Anchors {
  readonly #prefix: string
  readonly #stored: (() => unknown) | undefined
  readonly #taken = new Set<string>()
  readonly #counts = new Map<string, number>()
  #given: Set<string> | undefined
  #headings: Set<string> | undefined

  /** `owner` is the id of a page that is shown within another. `stored` gives the page's values. */
  constructor(stored?: () => unknown, owner?: number) {
    this.#stored = stored
    this.#prefix = owner ? `h${owner}-` : ANCHOR_PREFIX
  }

  /** A heading's own words give way to the names that are given anywhere on the page. */
  claim(name: string, isHeading = false): string {
    const first = this.#idOf(name)
    let [id, count] = [first, this.#counts.get(first) ?? 1]
    while (this.#taken.has(id) || (isHeading && this.#givenIds.has(id))) id = `${first}-${++count}`
    this.#taken.add(id)
    // Counting on from here keeps a page of equal headings linear.
    if (this.#taken.has(first)) this.#counts.set(first, count)
    return id
  }

  /** The id of the first target that is given this name anywhere in the page's content. */
  findGiven(name: string): string | undefined {
    const id = this.#idOf(name)
    return this.#givenIds.has(id) ? id : undefined
  }

  findHeading(name: string): string | undefined {
    this.#headings ??= this.#collect('headings', /<h[1-6]/i)
    const id = this.#idOf(name)
    return this.#headings.has(id) ? id : undefined
  }

  get #givenIds(): Set<string> {
    this.#given ??= this.#collect('ids', /\b(?:id|name)=/i)
    return this.#given
  }

  #idOf(name: string): string {
    return this.#prefix + literalName(name)
  }

  #collect(kind: 'ids' | 'headings', sign: RegExp): Set<string> {
    const found = new Set<string>()
    const visit = (value: unknown, key: string): void => {
      if (typeof value !== 'string')
        for (const [name, inner] of Object.entries(value ?? {})) visit(inner, name)
      else if (key === 'anchor' && kind === 'ids') found.add(this.#idOf(value))
      else if (sign.test(value))
        for (const name of targetsIn(value)[kind]) found.add(this.#idOf(name))
    }
    visit(this.#stored?.(), '')
    return found
  }
}
